import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, narrow, startMock } from '../../src/index.js';
import { callbackAddress } from '../../src/testing/mock/callback-address.js';
import { PROJECT, writeFiles } from '../harness/cli.js';
import { consumerIn } from '../harness/consumer.js';
import { provider } from '../harness/registry.js';
import { api, compile, json, listen, load, object, recorder, ref, writeSdk } from '../harness/sdk.js';

const text = { type: 'string' };
const done = { 204: { description: '' } };
const callback = (schema) => ({
  '{$request.body#/url}/{$response.body#/id}': { post: { requestBody: json(schema), responses: done } },
});
const contract = (weight = { type: 'integer' }) =>
  api({
    paths: {
      '/other': { get: { operationId: 'other', responses: done } },
      '/quotes': {
        post: {
          operationId: 'quote',
          requestBody: json({ type: 'object', properties: { url: text } }),
          responses: { 202: json(object({ id: { const: 'q 1' } })) },
          callbacks: { priced: callback(ref('Priced')), failed: { $ref: '#/components/callbacks/Failed' } },
        },
      },
    },
    components: {
      schemas: { Priced: object({ type: { const: 'priced' }, id: text, weight }) },
      callbacks: { Failed: callback(object({ type: { const: 'failed' }, reason: text })) },
    },
  });

const USE = (folder) => `import { quoteReceiver } from './${folder}/callbacks.js';
quoteReceiver({ secrets: ['s'], handlers: { priced: ({ payload }) => payload.weight + 1, failed: ({ payload }) => payload.reason.length } });
// @ts-expect-error
quoteReceiver({ secrets: ['s'], handlers: { priced() {} } });`;

test.each(['strict', 'tolerant'])('the callbacks of the mock reach their handlers in a %s slice', async (readers) => {
  const slice = { operations: ['quote'], fields: { quote: [] }, readers };
  const { folder } = await writeSdk(contract(), { slice });
  writeFiles(folder, { 'use.ts': USE('sdk') });
  expect(await compile(folder)).toBe('');
  const [sdk, { quoteReceiver, toNodeListener }] = [await load(folder), await load(folder, 'callbacks')];
  const [events, handled, schemas] = [[], [], []];
  const mock = await startMock({ document: contract() }, { port: 0, onEvent: (event) => events.push(event) });
  const note = ({ name, payload }) => handled.push([name, payload.id]);
  const onDecision = ({ schema }) => schemas.push(schema);
  const receive = quoteReceiver({
    secrets: [mock.webhookSecret],
    handlers: { priced: note, failed: note },
    onDecision,
  });
  await sdk.quote(sdk.createClient({ baseUrl: mock.url }), { body: { url: await listen(toNodeListener(receive)) } });
  await mock.settled();
  await mock.close();
  expect(handled).toEqual([
    ['priced', 'q 1'],
    ['failed', undefined],
  ]);
  expect(schemas[1]).toMatch(/^\/components\/callbacks\/Failed\//);
  expect(events.filter(({ callbackOf }) => callbackOf === 'POST /quotes').map(({ status }) => status)).toEqual([
    204, 204,
  ]);
});

test.each([
  ['loopback', {}, ['/q%201', '/q%201']],
  ['loopback', { prefer: 'code=500' }, []],
  ['none', {}, []],
])('with %s and the headers %j, the mock calls %j and follows no redirect', async (to, headers, urls) => {
  const { baseUrl, seen } = await recorder((response) => response.writeHead(307, { location: '/next' }).end());
  const mock = await startMock({ document: contract() }, { port: 0, callbacks: { to } });
  const body = JSON.stringify({ url: baseUrl });
  await fetch(`${mock.url}/quotes`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });
  await mock.settled();
  await mock.close();
  expect(seen.map(({ url }) => url)).toEqual(urls);
});

// This only works out addresses, and sends nothing.
test.each([
  ['{$request.body#/url}', 'http://[::1]:1/a', 'loopback', 'http://[::1]:1/a'],
  ['$request.query.to', '', 'loopback', 'http://127.0.0.1:1/'],
  ['http://{$request.body#/url}/a?m={$method}', 'localhost:1', 'loopback', 'http://localhost:1/a?m=GET'],
  ['{$request.body#/url}', 'https://app.example/', 'any', 'https://app.example/'],
  ['{$request.body#/url}', 'https://app.example/', 'loopback', 'not a loopback'],
  ['{$request.body#/url}', 'http://127.0.0.1.example/', 'loopback', 'not a loopback'],
  ['{$request.body#/url}', 'file:///a', 'any', 'not an http'],
  ['{$request.body#/url}.example', 'http://localhost', 'any', 'another host'],
  ['http://127.0.0.1:1/{$request.body#/url}', 'a', 'any', 'does not come from the request'],
  ['{$response.body#/url}', 'a', 'any', 'does not come from the request'],
  ['{$request.body#/url}/{$response.body#/id}', 'http://localhost', 'any', 'has no text'],
  ['{$request.body#/other}', 'a', 'any', 'not asked for'],
])('%s with %j, for %s: %s', (template, url, reach, expected) => {
  const request = new Request('http://127.0.0.1/?to=http://127.0.0.1:1');
  const address = callbackAddress(
    template,
    { request, args: { body: { url } }, response: new Response(), body: {} },
    reach,
  );
  expect(address?.url?.href ?? address?.refusal ?? 'not asked for').toContain(expected);
});

test.each([
  ['only receives', ''],
  [
    'also calls',
    "import { createClient, quote } from './generated/fleet/index.js';\nawait quote(createClient({ baseUrl: '' }), {});",
  ],
])(
  'narrow keeps the operation of code that %s, and check sees its callback break',
  async (_, more) => {
    const team = await provider();
    await team.publish('fleet', contract());
    const { cwd } = await consumerIn(team, 'tms', {}, { 'use.ts': `${USE('generated/fleet')}\n${more}` });
    symlinkSync(join(PROJECT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    expect((await narrow({ folder: cwd }))[0].slice.operations).toEqual(['quote']);
    await team.publish('fleet', contract(text));
    expect((await check({ folder: cwd })).verdict).toBe('fail');
  },
  120_000,
);
