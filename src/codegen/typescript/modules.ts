// Lays out the TypeScript side of a generated folder.
import type { OpenApiDocument } from '../../json/value.js';
import { usageOf } from '../../openapi/slices/slice.js';
import { identityOf, type Sdk, type SdkInput } from '../sdk.js';
import { printEnums } from '../targets/enums.js';
import { printJsonSchemas } from '../targets/json-schema.js';
import { printQueryOptions, printQueryTypes } from '../targets/tanstack-query.js';
import { printZod } from '../targets/zod.js';
import { printCallbacks } from './callbacks.js';
import { printClient } from './client.js';
import { printOAuth, printServers } from './connection.js';
import { printDecoders } from './decoders.js';
import { printDescriptions } from './descriptions.js';
import { printServer, printWebhooks } from './handlers.js';
import { printMigrations } from './migrations.js';
import { Project } from './project.js';
import { LOCAL_IMPORT, runtimeFiles } from './runtime-files.js';
import { printStreams } from './streams.js';
import { banner, literal } from './text.js';
import { printTypes } from './types-module.js';

const COMMON_EXPORTS = `export { contract } from './contract.js';
export type { Decode, Decoded, Decoder, MessageEnvelope } from './runtime/decode.js';
export { type ValidationDecision, ValidationError, type ValidationIssue } from './runtime/validation.js';
export * from './types.js';
`;

const STRICT_HELPERS = `export { paginateByCursor, paginateByLink, paginateByOffset } from './runtime/paginate.js';
export { ApiError, type ApiFailure, type ApiResult, type ApiSuccess, orThrow, TransportError } from './runtime/result.js';`;

const TOLERANT_HELPERS = `export { orThrow, paginateByCursor, paginateByLink, paginateByOffset } from './runtime/tolerant-call.js';
export { ApiError, type ApiFailure, type ApiResult, type ApiSuccess, TransportError } from './runtime/result.js';`;

function clientExports({ isTolerant }: Project): string {
  return `export type { BreakerOptions, CircuitState } from './runtime/breaker.js';
export type { AuthValue, CallOptions, ClientEvent, ClientMiddleware } from './runtime/client.js';
${isTolerant ? TOLERANT_HELPERS : STRICT_HELPERS}
export type { RetryOptions } from './runtime/retry.js';
export type { BasicCredential } from './runtime/write-request.js';
`;
}

const UNKNOWN_EXPORTS = `export { membersOf } from './runtime/unknown.js';
export type { Known, UnknownNumber, UnknownObject, UnknownString } from './runtime/unknown.js';
`;

const UNDOCUMENTED_EXPORTS = `export { type UndocumentedSuccess, UndocumentedSuccessError } from './runtime/tolerant-call.js';
`;

const AUDIT_EXPORTS = `export type { Envelope as DsseEnvelope } from './runtime/dsse.js';
export { createEnvelopeSigner, createEnvelopeVerifier, type ExternalKey, type OpenedEnvelope } from './runtime/envelope.js';
export { openValidationLog, type ValidationLog, type ValidationLogOptions } from './runtime/validation-log.js';
`;

const JSON_EXPORTS = `export { parseExactJson as parseJson } from './runtime/exact-json.js';
export { stringifyJson } from './runtime/json-text.js';
`;

/** The modules that the entry point passes on. The others need a dependency, or are not for users. */
const PUBLIC_MODULES = ['client', 'decoders', 'operations', 'server', 'webhooks'];

/** The msw handlers are the server's router, with examples for answers. */
function hasServer({ targets = [] }: SdkInput): boolean {
  return targets.includes('server') || targets.includes('msw');
}

async function printModules(project: Project, input: SdkInput): Promise<Map<string, string>> {
  const { contract: name, version, digest, targets = [] } = input;
  const modules = new Map<string, string>();
  modules.set(
    'contract',
    `/** What this SDK was generated from. */
export const contract = {
  name: ${literal(name)},
  version: ${literal(version)},
  digest: ${literal(digest)},${project.isTolerant ? '\n  readers: "tolerant",' : ''}
} as const;
`,
  );
  if (project.operations.length > 0) {
    const { client, operations, needingArgs } = printClient(project);
    modules.set('client', client).set('operations', operations);
    if (hasServer(input)) modules.set('server', printServer(project));
    if (targets.includes('tanstack-query')) {
      modules.set('query', printQueryOptions(project, needingArgs)).set('query-types', printQueryTypes(project));
    }
    const [oauth, servers] = [printOAuth(project), printServers(project)];
    if (oauth) modules.set('oauth', oauth);
    if (servers) modules.set('servers', servers);
  } else {
    for (const target of targets.filter((each) => ['server', 'tanstack-query', 'msw'].includes(each))) {
      project.warnings.add(`The target ${target} is left out, since there is no operation to make it from.`);
    }
  }
  if (project.webhooks.length > 0) modules.set('webhooks', printWebhooks(project));
  if (project.operations.length + project.webhooks.length > 0) {
    const called = project.operations.map((described) => project.asCalled(described));
    modules.set('descriptions', printDescriptions(project, called, project.webhooks));
  }
  if (project.isTolerant) {
    modules.set('tolerant', UNKNOWN_EXPORTS + (modules.has('client') ? UNDOCUMENTED_EXPORTS : ''));
    if (modules.has('server')) modules.set('server-descriptions', printDescriptions(project, project.operations));
  }
  if (project.definitions.components.length > 0) {
    modules.set('decoders', printDecoders(project));
  }
  for (const [module, code] of printMigrations(project, input)) modules.set(module, code);
  if (targets.includes('audit')) modules.set('audit', AUDIT_EXPORTS);
  if (targets.includes('enums')) modules.set('enums', printEnums(project));
  if (project.natives.hasBigints) modules.set('json', JSON_EXPORTS);
  if (targets.includes('zod')) modules.set('zod', printZod(project));
  if (targets.includes('fixtures') || targets.includes('msw')) {
    const { printFixtures, printMsw } = await import('../targets/fixtures.js');
    const { MessageSampler } = await import('../../openapi/message-samples.js');
    const messages = new MessageSampler(project.document);
    if (targets.includes('fixtures')) modules.set('fixtures', printFixtures(project, messages));
    if (targets.includes('msw') && modules.has('server')) modules.set('msw', printMsw(project, messages));
  }
  for (const [module, code] of printCallbacks(project)) modules.set(module, code);
  // Late, so that the names of its types give way to all others.
  const streams = printStreams(project);
  if (streams) modules.set('streams', streams);
  // Last, because the modules above name the types and the validators that they need.
  modules.set('types', printTypes(project)).set('validators', project.validators.print());
  const passedOn = PUBLIC_MODULES.filter((module) => modules.has(module)).map(
    (module) => `export * from './${module}.js';\n`,
  );
  return modules.set(
    'index',
    COMMON_EXPORTS + passedOn.join('') + (modules.has('client') ? clientExports(project) : ''),
  );
}

export async function printTypeScript(input: SdkInput, sliced: OpenApiDocument): Promise<Sdk & { project: Project }> {
  const project = new Project(sliced, input.document, {
    hasServer: hasServer(input),
    usage: usageOf(input.document, { sends: input.slice?.sends }),
    isTolerant: input.slice?.readers === 'tolerant',
    valueTypes: input,
  });
  const modules = await printModules(project, input);
  const generated = Array.from(modules, ([module, code]) => [`${module}.ts`, code] as const);
  const extension = input.importExtension === 'none' ? '' : `.${input.importExtension ?? 'js'}`;
  const files = new Map<string, string>();
  for (const [path, code] of [...generated, ...(await runtimeFiles(modules.values()))]) {
    // Only the entry point names the version, so that an update touches only the files whose code changes.
    const head = banner(path === 'index.ts' ? identityOf(input) : undefined);
    files.set(path, head + (extension === '.js' ? code : code.replace(LOCAL_IMPORT, `$1'$2$3${extension}';`)));
  }
  if (input.targets?.includes('json-schema'))
    for (const [path, text] of printJsonSchemas(project)) files.set(path, text);
  return { files, warnings: [...project.warnings], project };
}
