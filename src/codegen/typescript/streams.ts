// streams.ts: a second function for each operation whose answer can be read bit by bit. The entry point does not pass
// these on, since a contract may have an operation of the same name.

import type { Described } from '../../openapi/wire/description.js';
import { asDownload } from '../../runtime/client/download.js';
import { mapSuccesses } from '../../runtime/client/open-stream.js';
import { asStream } from '../../runtime/client/stream-messages.js';
import { hasNoBody } from '../../runtime/wire/operation.js';
import { isSuccessKey } from '../../runtime/wire/statuses.js';
import { operationComment } from './client.js';
import type { STREAM_SUFFIXES } from './names.js';
import { argumentsType, bodyType, messageType, resultType } from './operation-types.js';
import type { Project } from './project.js';
import { literal } from './text.js';

type Description = Described['description'];

/** The contents of each success that has a body. */
function successesOf(description: Description) {
  const { method, responses } = mapSuccesses(description, (contents) => contents);
  return Object.entries(responses).flatMap(([key, { content }]) =>
    isSuccessKey(key) && !hasNoBody(method, Number(key)) ? [content] : [],
  );
}

/** A GET that describes no body may well give a file, as after a redirect. */
function isDownload(description: Description): boolean {
  const successes = successesOf(description);
  const contents = successes.flat();
  if (contents.length === 0) return description.method === 'GET' && successes.length > 0;
  return contents.some(({ kind }) => kind === 'binary' || kind === 'text');
}

interface Variant {
  suffix: (typeof STREAM_SUFFIXES)[number];
  result: string;
  /** The media types that a caller can choose among. */
  choices: string[];
}

function streamVariant(project: Project, described: Described): Variant | undefined {
  const { description } = project.asCalled(described);
  const streams = successesOf(description).flatMap((contents) => contents.filter(({ messages }) => messages));
  if (streams.length === 0) return undefined;
  const { types } = project;
  const message = project.typeName(described, 'Message');
  const union = [...new Set(streams.map((content) => messageType(types, content)))].join(' | ');
  project.declarations.push(`export type ${message} = ${union};\n`);
  const preferred = mapSuccesses(asStream(description), (contents) =>
    contents.filter(({ kind }) => kind === contents[0]?.kind),
  );
  const successes = successesOf(preferred).flat();
  const result = resultType(types, preferred, project.isTolerant, (content) =>
    content.messages && successes.includes(content)
      ? `globalThis.AsyncGenerator<${message}, void>`
      : bodyType(types, content, 'reader'),
  );
  return { suffix: 'Stream', result, choices: streams.map(({ mediaType }) => mediaType) };
}

function downloadVariant(project: Project, described: Described): Variant | undefined {
  const { description } = project.asCalled(described);
  if (!isDownload(description)) return undefined;
  const choices = successesOf(description).flatMap((contents) => contents.map(({ mediaType }) => mediaType));
  return {
    suffix: 'Download',
    result: resultType(project.types, asDownload(description), project.isTolerant),
    choices,
  };
}

function printFunction(project: Project, described: Described, variant: Variant): string {
  const { id } = described.description;
  const { required, isEmpty } = argumentsType(
    project.types,
    described,
    'writer',
    project.usage.get(described.operation.label),
  );
  const { suffix, result } = variant;
  const resultName = project.typeName(described, `${suffix}Result`);
  project.declarations.push(`export type ${resultName} =${result};\n`);
  const choices = [...new Set(variant.choices)].map(literal);
  const args = `$types.${project.typeName(described, 'Args')}`;
  const withAccept = `${isEmpty ? '' : `${args} & `}{ accept?: ${choices.join(' | ')} }`;
  return `${operationComment(described)}export function ${id}${suffix}(
  client: $Client,
  args${required ? '' : '?'}: ${choices.length > 1 ? withAccept : args},
  options?: ${suffix}Options,
): Promise<$types.${resultName}> {
  return $${suffix.toLowerCase()}($call, client, $described.${id}, args, options);
}
`;
}

const RUNTIME = {
  Stream: `import { type StreamOptions, streamMessages as $stream } from './runtime/stream-messages.js';\n`,
  Download: `import { download as $download, type DownloadOptions } from './runtime/download.js';\n`,
};

/** Undefined when no operation streams. */
export function printStreams(project: Project): string | undefined {
  const suffixes = new Set<Variant['suffix']>();
  const functions = project.operations.flatMap((described) =>
    [streamVariant(project, described), downloadVariant(project, described)].flatMap((variant) => {
      if (!variant) return [];
      suffixes.add(variant.suffix);
      return printFunction(project, described, variant);
    }),
  );
  if (functions.length === 0) return undefined;
  const imports = `import type { ApiClient as $Client } from './client.js';
import * as $described from './descriptions.js';
import { call as $call } from './runtime/${project.isTolerant ? 'tolerant-call' : 'call'}.js';
${[...suffixes].map((suffix) => RUNTIME[suffix]).join('')}import type * as $types from './types.js';

export type { ${[...suffixes].map((suffix) => `${suffix}Options`).join(', ')} };
`;
  return [imports, ...functions].join('\n');
}
