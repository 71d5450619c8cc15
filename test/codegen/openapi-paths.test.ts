// The target openapi-typescript, held to the real openapi-fetch.
import { text as bodyOf } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { writeFiles } from '../harness/cli.js';
import { api, compile, json, listen, load, object, ref, sendJson, writeSdk } from '../harness/sdk.js';

const text = { type: 'string' };
const options = { client: false, targets: ['openapi-typescript'] };
const form = { 'multipart/form-data': { schema: object({ scan: { ...text, format: 'binary' } }) } };
const document = api({
  paths: {
    '/loads': {
      get: { operationId: 'listLoads', responses: { 200: json({ type: 'array', items: ref('Load') }) } },
      post: {
        operationId: 'createLoad',
        requestBody: { required: true, content: json(ref('Load')).content },
        responses: { 201: json(ref('Load')), '4XX': json(object({ reason: text })) },
      },
    },
    '/loads/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: text }],
      get: {
        operationId: 'getLoad',
        parameters: [{ name: 'unit', in: 'query', schema: { enum: ['kg', 'lb'] } }],
        responses: { 200: json(ref('Load')) },
      },
      put: { operationId: 'scanLoad', requestBody: { content: form }, responses: { 204: { description: 'Kept' } } },
    },
  },
  components: {
    schemas: { Load: object({ id: { ...text, readOnly: true }, weight: { type: 'integer' }, dock: text }) },
  },
});

const CALLER = `import createClient from 'openapi-fetch';
import type { components, operations, paths } from './paths.js';

export async function call(baseUrl: string) {
  const client = createClient<paths>({ baseUrl });
  const created = await client.POST('/loads', { body: { weight: 7, dock: 'A' } });
  const load: components['schemas']['Load'] | undefined = created.data;
  const refused = await client.POST('/loads', { body: { weight: 0, dock: 'A' } });
  const query: operations['getLoad']['parameters']['query'] = { unit: 'kg' };
  const { data } = await client.GET('/loads/{id}', { params: { path: { id: 'a/1' }, query } });
  const results: [string | undefined, string | undefined, number | undefined] = [load?.id, refused.error?.reason, data?.weight];
  return results;
}

export async function neverCalled() {
  const client = createClient<paths>();
  const params = { path: { id: '1' } };
  await client.PUT('/loads/{id}', { params, body: { scan: new Blob() } });
  // @ts-expect-error The operation is outside the slice.
  await client.GET('/loads');
  // @ts-expect-error The path parameter is missing.
  await client.GET('/loads/{id}');
  // @ts-expect-error The weight is no text.
  await client.POST('/loads', { body: { weight: '7', dock: 'A' } });
  // @ts-expect-error The field is outside the slice.
  return (await client.GET('/loads/{id}', { params })).data?.dock;
}
`;

test('openapi-fetch compiles against the slice alone, and calls a server', async () => {
  const slice = { operations: ['createLoad', 'getLoad', 'scanLoad'], fields: { getLoad: ['weight'] } };
  const { folder, files } = await writeSdk(document, { ...options, slice });
  expect([...files.keys()]).toEqual(['paths.ts']);
  writeFiles(folder, { 'sdk/caller.ts': CALLER });
  expect([await compile(folder), await compile(folder, {}, 'typescript')]).toEqual(['', '']);

  const urls = [];
  const baseUrl = await listen(async (request, response) => {
    urls.push(request.url);
    if (request.method === 'GET') return sendJson(response, 200, { weight: 7 });
    const sent = JSON.parse(await bodyOf(request));
    if (sent.weight > 0) sendJson(response, 201, { id: 'a/1', ...sent });
    else sendJson(response, 422, { reason: 'empty' });
  });
  expect(await (await load(folder, 'caller')).call(baseUrl)).toEqual(['a/1', 'empty', 7]);
  expect(urls.at(-1)).toBe('/loads/a%2F1?unit=kg');
});

test('odd paths and operationIds compile, and a method that it has no place for is named', async () => {
  const get = (operationId) => ({ get: { operationId, responses: { 200: json(text) } } });
  const ids = ['same', 'same', 'a#b', '100%', '007', 'repos/get', 'a~1b', 'constructor'];
  const paths = Object.fromEntries(ids.map((id, index) => [`/${index}%`, get(id)]));
  const { folder, files, warnings } = await writeSdk(
    api({ paths: { ...paths, '/search': { query: get('q').get } } }, '3.2.0'),
    options,
  );
  expect(files.get('paths.ts')).toContain('"/0%": {');
  expect(warnings).toEqual([expect.stringContaining('QUERY /search is left out')]);
  expect(await compile(folder)).toBe('');
});
