import type { Described } from '../../openapi/wire/description.js';
import type { Project } from '../typescript/project.js';
import { literal } from '../typescript/text.js';

/** query.ts: plain option objects, which TanStack Query takes for React, Vue, Svelte, Solid and Angular alike. */
export function printQueryOptions(project: Project, needingArgs: Set<string>): string {
  const isQuery = ({ description }: Described) => /^(GET|HEAD|QUERY)$/.test(description.method);
  const hasBigints = project.natives.hasBigints && project.operations.some(isQuery);
  const imports = `import type { ApiClient } from './client.js';
import * as $operations from './operations.js';
import type { CallOptions } from './runtime/client.js';
import { orThrow } from './runtime/${project.isTolerant ? 'tolerant-call' : 'result'}.js';
${hasBigints ? "import { hashable as $hashable } from './runtime/native-values.js';\n" : ''}import type * as $types from './types.js';

// Each sets \`retry: false\`, because the client has already retried what is safe to retry.
// A query with an empty answer gives null, because TanStack Query takes undefined for a fault.
`;
  const factories = project.operations.map((described) => {
    const { id } = described.description;
    const args = `$types.${project.typeName(described, 'Args')}`;
    const key = `client.contract.name, options?.baseUrl ?? client.options.baseUrl, ${literal(id)}`;
    if (isQuery(described)) {
      return `export function ${id}Query(client: ApiClient, args: ${args}${needingArgs.has(id) ? '' : ' = {}'}, options?: CallOptions) {
  return {
    queryKey: [${key}, ${hasBigints ? '$hashable(args)' : 'args'}] as const,
    queryFn: ({ signal }: { signal: AbortSignal }) =>
      orThrow($operations.${id}(client, args, { ...options, signal })).then((data) => data ?? null),
    retry: false as const,
  };
}
`;
    }
    return `export function ${id}Mutation(client: ApiClient, options?: CallOptions) {
  return {
    mutationKey: [${key}] as const,
    mutationFn: (args: ${args}) => orThrow($operations.${id}(client, args, options)),
    retry: false as const,
  };
}
`;
  });
  return [imports, ...factories].join('\n');
}
