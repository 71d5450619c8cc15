import { textOf } from '../../json/value.js';
import { serverOf } from '../../openapi/servers.js';
import type { Described } from '../../openapi/wire/description.js';
import type { SecurityScheme } from '../../runtime/wire/operation.js';
import { acceptChoices, argumentsType, objectType, resultType } from './operation-types.js';
import type { Project } from './project.js';
import { commentText, docComment, literal, typeKey } from './text.js';

/** The comment of a function or a handler. Its last tag gives tools the label of the operation. */
export function operationComment({ operation }: Described, shape?: string): string {
  const { summary, description, deprecated } = operation.value;
  const label = commentText(operation.label).replaceAll('\n', ' ');
  const prose = [summary, description].map((text) => commentText(textOf(text) ?? ''));
  return docComment([...new Set(prose), shape, `${deprecated === true ? '@deprecated\n' : ''}@operation ${label}`]);
}

/** The members of a type that holds a secret for each security scheme in use. */
export function credentialMembers(project: Project, wrap: (secret: string) => string): string[] {
  const schemes = project.operations.flatMap(({ description }) => description.security?.flat() ?? []);
  const byName = new Map<string, SecurityScheme>(schemes.map((scheme) => [scheme.scheme, scheme]));
  return [...byName].map(
    ([name, { prefix }]) => `${typeKey(name)}?: ${wrap(prefix === 'Basic' ? 'BasicCredential' : 'string')};`,
  );
}

/** A type without its comments, with one short line for each member or alternative. */
function outlineOf(type: string): string {
  return type
    .replace(/\n *\/?\*.*/g, '')
    .replace(/\n(?: {3,}| {2}(?=[})]))/g, ' ')
    .replaceAll(' | undefined;', ';')
    .replace(/^(.{160}).+/gmu, '$1…');
}

/** An editor shows the types of a call by their names alone, so its comment spells them out. */
function shapeComment(args: string | false, result: string): string {
  const types = [args ? `type Args = ${args}` : [], `type Result =${result}`].flat();
  return commentText(['```ts', ...types.map(outlineOf), '```'].join('\n'));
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
  const accept = generic && `${args.isEmpty ? '' : `$types.${argsName} & `}{ accept?: $Accept }`;
  const code = `${operationComment(described, shapeComment(!args.isEmpty && args.code, result))}export function ${description.id}${generic}(
  client: $Client,
  args${args.required ? '' : '?'}: ${accept || `$types.${argsName}`},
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
import type * as $types from './types.js';
`;
  return {
    client,
    operations: [imports, ...functions.map(({ code }) => code)].join('\n'),
    needingArgs: new Set(functions.filter(({ needsArgs }) => needsArgs).map(({ id }) => id)),
  };
}
