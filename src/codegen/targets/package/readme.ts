// The package's README. Its calls are the contract's own, with arguments that the contract accepts.
import { MessageSampler } from '../../../openapi/message-samples.js';
import { serverOf } from '../../../openapi/servers.js';
import { type Described, UNSENDABLE_METHOD } from '../../../openapi/wire/description.js';
import { GROUPS, idempotencyHeaderOf } from '../../../runtime/wire/operation.js';
import { Schema } from '../../../schema/normal-form.js';
import { Random } from '../../../schema/samples/random.js';
import { identityOf, type SdkInput } from '../../sdk.js';
import { dataCode } from '../../typescript/descriptions.js';
import type { Project } from '../../typescript/project.js';
import { literal, objectKey } from '../../typescript/text.js';

const PATH_VALUE = new Schema({ minLength: 1 });
const MAX_EXAMPLE_LENGTH = 1500;

/** The required arguments as code. Undefined where they are long, or hold a file or something else that is not data. */
function argumentsCode(messages: MessageSampler, described: Described): string | undefined {
  const { operation, description } = described;
  const random = new Random(operation.label);
  const groups: Record<string, [string, unknown][]> = {};
  for (const { name, in: place, required, validate } of description.parameters ?? []) {
    if (!required || (place === 'header' && name === idempotencyHeaderOf(description))) continue;
    const source = operation.parameters.find(({ value }) => value.in === place && value.name === name);
    const schemas = [validate ?? new Schema({ type: ['string'] }), ...(place === 'path' ? [PATH_VALUE] : [])];
    const answer = messages.sampler.sample(schemas, 'example', random, [...messages.examplesOf(source).values()]);
    if (answer.is !== 'found') return undefined;
    groups[GROUPS[place]] = [...(groups[GROUPS[place]] ?? []), [name, answer.value]];
  }
  const args: [string, unknown][] = Object.entries(groups).map(([group, all]) => [group, Object.fromEntries(all)]);
  const [content] = description.body?.content ?? [];
  if (content) {
    const schema = messages.mediaOf(described, content)?.schema;
    const validate = schema && messages.readers.request.read(schema);
    if (content.kind !== 'json' && content.kind !== 'form') return undefined;
    const body = messages.body(described, { ...content, validate }, { random });
    if (body.is !== 'found') return undefined;
    args.push(['body', body.value]);
  }
  const code = args.length > 0 ? `, ${dataCode(Object.fromEntries(args), content ? 2 : 0)}` : '';
  return code.length > MAX_EXAMPLE_LENGTH ? undefined : code;
}

interface Call {
  described: Described;
  args: string;
}

/** Samples are JSON, so they cannot show a bigint or a Date. */
function needsNativeValues({ natives, conversions }: Project, { description }: Described): boolean {
  const given = [
    ...(description.parameters ?? []).filter(({ required }) => required),
    ...(description.body?.content ?? []),
  ];
  return natives.isUsed && given.some(({ validate }) => validate && conversions.converts(validate));
}

/** One call that reads and one that writes, where the contract has them. */
function exampleCalls(project: Project): Call[] {
  const messages = new MessageSampler(project.document);
  const usable = project.operations
    .filter(({ operation }) => operation.value.deprecated !== true && !UNSENDABLE_METHOD.test(operation.method))
    // Where the slice limits what is sent, an example could hold more than the types allow.
    .filter(({ operation }) => !project.usage.get(operation.label)?.sends)
    .filter((described) => !needsNativeValues(project, described))
    // The example needs these names for itself.
    .filter(({ description }) => !['client', 'console'].includes(description.id));
  const firstOf = (methods: RegExp): Call[] => {
    for (const described of usable.filter(({ operation }) => methods.test(operation.method))) {
      const args = argumentsCode(messages, described);
      if (args !== undefined) return [{ described, args }];
    }
    return [];
  };
  const calls = [...firstOf(/^GET$/), ...firstOf(/^(POST|PUT|PATCH)$/)];
  return calls.length > 0 ? calls : firstOf(/./);
}

function clientOptionsCode(project: Project, calls: Call[]): string {
  const schemes = calls.flatMap(({ described }) => described.description.security?.find((all) => all.length > 0) ?? []);
  const secrets = schemes.map(
    ({ scheme, prefix }) =>
      `${objectKey(scheme)}: ${prefix === 'Basic' ? '{ username: "<name>", password: "<password>" }' : '"<secret>"'}`,
  );
  const baseUrl = `baseUrl: ${literal(serverOf(project.document.servers) ?? 'https://api.example.com')}`;
  return secrets.length > 0
    ? `{\n  ${baseUrl},\n  auth: { ${[...new Set(secrets)].join(', ')} },\n}`
    : `{ ${baseUrl} }`;
}

/** Users' text is only in string literals, so no line of it can end the block. */
function codeBlock(language: string, code: string): string {
  return `\`\`\`${language}\n${code}\n\`\`\``;
}

function callsSection(project: Project, name: string): string[] {
  if (project.operations.length === 0) return [];
  const calls = exampleCalls(project);
  const statements = calls.map(({ described: { description }, args }) => {
    const result = `${description.id}Result`;
    return `const ${result} = await ${description.id}(client${args});
if (${result}.ok) console.log(${result}.data);
else console.error(${result}.status, ${result}.error);`;
  });
  const ids = calls.map(({ described }) => described.description.id);
  const imports = `import { ${['createClient', ...ids].join(', ')} } from ${literal(name)};`;
  const client = `const client = createClient(${clientOptionsCode(project, calls)});`;
  return [
    '## Calls',
    codeBlock('js', [imports, client, ...statements].join('\n\n')),
    `Each operation is a function of a client and its arguments: \`path\`, \`query\`, \`headers\`, \`cookies\` and \`body\`.
Test \`ok\` or \`status\` on the result. A call throws \`TransportError\` when no answer comes, and \`ValidationError\` when
the answer breaks the contract. Calls that are safe to repeat are retried.`,
  ];
}

function listSection(title: string, items: string[]): string[] {
  return items.length > 0 ? [`## ${title}`, codeBlock('text', items.join('\n'))] : [];
}

export function printReadme(project: Project, input: SdkInput, name: string, subpaths: string[]): string {
  const operations = project.operations.map(
    ({ operation, description }) => `${description.id}: ${literal(operation.label).slice(1, -1)}`,
  );
  const parts = [
    `# ${name}`,
    `A typed client with no dependency, for \`import\` and \`require\`. Waybill generated it from\n\`${identityOf(input)}\`.`,
    codeBlock('sh', `npm install ${name}`),
    ...callsSection(project, name),
    ...listSection('Operations', operations),
    ...listSection(
      'Webhooks that `createWebhookReceiver` takes',
      project.webhooks.map(({ description }) => literal(description.id)),
    ),
    ...listSection(
      'Other modules',
      subpaths.map((module) => `${name}/${module}`),
    ),
  ];
  return `${parts.join('\n\n')}\n`;
}
