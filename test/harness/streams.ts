import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { api, json, object, ref, writeSdk } from './sdk.js';

export const EVENTS = 'text/event-stream';
const text = { type: 'string' };
const holding = (contentSchema) => ({ type: 'string', contentMediaType: 'application/json', contentSchema });

const route = (operationId, content, method = 'get') => ({
  [`/${operationId}`]: {
    [method]: { operationId, responses: { 200: { description: '', content }, 404: json(object({ code: text })) } },
  },
});

/** One operation for each way to describe a stream. */
export const streaming = api(
  {
    paths: {
      ...route('lines', { 'application/jsonl': { itemSchema: ref('Reading') } }),
      ...route('list', { 'application/x-ndjson': { schema: { type: 'array', items: ref('Reading'), maxItems: 2 } } }),
      ...route('records', { 'application/json-seq': { itemSchema: ref('Reading') } }),
      ...route('payloads', { [EVENTS]: { schema: ref('Reading') } }),
      ...route('wrapped', { [EVENTS]: { schema: object({ event: { const: 'moved' }, data: ref('Reading') }) } }),
      ...route('plain', { [EVENTS]: {} }),
      ...route('mixed', {
        [EVENTS]: {
          itemSchema: {
            ...ref('Event'),
            required: ['event'],
            oneOf: [
              { properties: { event: { const: 'reading' }, data: holding(ref('Reading')) } },
              { properties: { event: { const: 'note' } } },
            ],
          },
        },
      }),
      ...route('chat', { 'application/json': { schema: text }, [EVENTS]: { schema: ref('Reading') } }, 'post'),
      ...route('file', { 'application/json': { schema: ref('Reading') }, 'application/zip': {} }),
    },
    components: {
      schemas: {
        Reading: object({ speed: { type: 'integer' }, state: { enum: ['parked', 'moving'] } }, { required: ['speed'] }),
        Event: object({ event: text, data: text, id: text, retry: { type: 'integer' } }, { required: ['data'] }),
      },
    },
  },
  '3.2.0',
);

/** The exports of index.ts and streams.ts from one bundle, so that they share their classes. */
export async function streamingSdk(document = streaming, options = {}) {
  const { folder } = await writeSdk(document, options);
  const outfile = join(folder, 'both.cjs');
  const contents = "export * from './sdk/index.js'; export * from './sdk/streams.js';";
  await build({ stdin: { contents, resolveDir: folder }, bundle: true, format: 'cjs', outfile });
  return createRequire(import.meta.url)(outfile);
}

export async function collect(messages, into = []) {
  for await (const message of messages) into.push(message);
  return into;
}
