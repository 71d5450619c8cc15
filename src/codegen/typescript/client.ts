import { textOf } from '../../json/value.js';
import { serverOf } from '../../openapi/servers.js';
import type { Described } from '../../openapi/wire/description.js';
import type { SecurityScheme } from '../../runtime/wire/operation.js';
import { acceptChoices, argumentsType, objectType, resultType } from './operation-types.js';
import type { Project } from './project.js';
import { commentText, docComment, literal, typeKey } from './text.js';

/** The comment of a function or a handler. Its last tag gives tools the label of the operation. */
export function operationComment({ operation }: Described, answers?: string): string {
  const { summary, description, deprecated } = operation.value;
  const label = commentText(operation.label).replaceAll('\n', ' ');
  const prose = [summary, description].map((text) => commentText(textOf(text) ?? ''));
  return docComment([...new Set(prose), answers, `${deprecated === true ? '@deprecated\n' : ''}@operation ${label}`]);
}

/** The members of a type that holds a secret for each security scheme in use. */
export function credentialMembers(project: Project, wrap: (secret: string) => string): string[] {
  const schemes = project.operations.flatMap(({ description }) => description.security?.flat() ?? []);
  const byName = new Map<string, SecurityScheme>(schemes.map((scheme) => [scheme.scheme, scheme]));
  return [...byName].map(
    ([name, { prefix }]) => `${typeKey(name)}?: ${wrap(prefix === 'Basic' ? 'BasicCredential' : 'string')};`,
  );
}

/** An editor shows the type of a result by its name alone, so the comment lists its answers, each on one short line. */
function answersComment(result: string): string {
  const lines = result.split(/^ {2}\| /m).flatMap((answer) => {
    const code = answer.replace(/^ *\/?\*.*/gm, '').replace(/\s+/g, ' ');
    return code.trim() ? commentText(`| ${code.trim().replace(/^(.{120}).+/u, '$1…')}`) : [];
  });
  return ['```ts', ...lines, '```'].join('\n');
}

function printFunction(project: Project, described: Described): { code: string; needsArgs: boolean } {
  const { description } = described;
  const [argsName, resultName] = [project.typeName(described, 'Args'), project.typeName(described, 'Result')];
  const args = argumentsType(project.types, described, 'writer', project.usage.get(described.operation.label));
  const choices = acceptChoices(description).map(literal);
  const generic = choices.length > 0 ? `<$Accept extends ${choices.join(' | ')} = ${choices[0]}>` : '';
  const result = resultType(project.types, project.asCalled(described).description, project.isTolerant);
  // An answer with no body is the same in each media type, and only an underscore lets a parameter go unused.
  const parameter = result.includes('$Accept extends') ? generic : generic.replace('$', '_');
  project.declarations.push(
    `export type ${argsName} = ${args.code};\n`,
    `export type ${resultName}${parameter} =${result};\n`,
  );
  const shown = `$Expanded<$types.${argsName}>`;
  const accept = generic && `${args.isEmpty ? '' : `${shown} & `}{ accept?: $Accept }`;
  const code = `${operationComment(described, answersComment(result))}export function ${description.id}${generic}(
  client: $Client,
  args${args.required ? '' : '?'}: ${accept || shown},
  options?: $Options,
): Promise<$types.${resultName}${generic && '<$Accept>'}> {
  return $call(client, $described.${description.id}, args, options);
}
`;
  return { code, needsArgs: args.required };
}

/** client.ts and operations.ts, and the ids of the operations that cannot be called without arguments. */
export function printClient(project: Project): { client: string; operations: string; needingArgs: Set<string> } {
  const auth = objectType(credentialMembers(project, (secret) => `AuthValue<${secret}> | undefined`));
  project.declarations.push(`/** Secrets by the name of their security scheme. */\nexport type ApiAuth = ${auth};\n`);
  const server = serverOf(project.document.servers);
  const hasDefault = server !== undefined || project.operations.every(({ description }) => description.server);
  const client = `import { contract } from './contract.js';
import * as runtime from './runtime/client.js';
import type { ApiAuth } from './types.js';

export type ApiClient = runtime.ApiClient<typeof contract.name>;
export type ApiClientOptions = runtime.ApiClientOptions<ApiAuth>${hasDefault ? '' : ' & { baseUrl: string }'};

/** The first argument of every operation. It holds the circuit breaker, so make one for each server and keep it. */
export function createClient(options: ApiClientOptions${hasDefault ? ' = {}' : ''}): ApiClient {
  return runtime.makeClient(contract, options${server === undefined ? '' : `, ${literal(server)}`});
}
`;
  const functions = project.operations.map((described) => ({
    id: described.description.id,
    ...printFunction(project, described),
  }));
  const imports = `import type { ApiClient as $Client } from './client.js';
import * as $described from './descriptions.js';
import { call as $call } from './runtime/${project.isTolerant ? 'tolerant-call' : 'call'}.js';
import type { CallOptions as $Options } from './runtime/client.js';
import type { Expanded as $Expanded } from './runtime/type-helpers.js';
import type * as $types from './types.js';
`;
  return {
    client,
    operations: [imports, ...functions.map(({ code }) => code)].join('\n'),
    needingArgs: new Set(functions.filter(({ needsArgs }) => needsArgs).map(({ id }) => id)),
  };
}
