import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { startMock } from '../../../src/testing/mock/index.js';
import { api, object } from '../../harness/sdk.js';
import { collect, EVENTS, streaming, streamingSdk } from '../../harness/streams.js';

async function mockOf(document, options = {}) {
  const mock = await startMock(sourceFromDocument('api', JSON.stringify(document)), { port: 0, ...options });
  onTestFinished(() => mock.close());
  return mock;
}

async function answerTo(response, headers = {}) {
  const paths = { '/it': { get: { responses: { 200: { description: '', ...response } } } } };
  return fetch(`${(await mockOf(api({ paths }, '3.2.0'))).url}/it`, { headers });
}

const textOf = async (type, media, headers) => (await answerTo({ content: { [type]: media } }, headers)).text();

describe('a mocked stream', () => {
  let sdk;
  beforeAll(async () => {
    sdk = await streamingSdk();
  });

  it('is valid to the generated client, with any seed', async () => {
    const client = sdk.createClient({ baseUrl: (await mockOf(streaming)).url });
    for (const name of ['lines', 'list', 'records', 'payloads', 'wrapped', 'mixed', 'chat']) {
      for (const prefer of [undefined, 'seed=1', 'seed=2', 'seed=3', 'seed=4']) {
        const messages = await sdk.orThrow(sdk[`${name}Stream`](client, {}, { headers: { prefer } }));
        expect(await collect(messages), `${name} ${prefer}`).toHaveLength(name === 'list' ? 2 : 3);
      }
    }
  });

  it('goes on after Last-Event-ID, with what the scenario asks for', async () => {
    const { url } = await mockOf(streaming, { scenario: { rules: [{ operation: 'payloads', with: { speed: 77 } }] } });
    const messages = await sdk.orThrow(
      sdk.payloadsStream(sdk.createClient({ baseUrl: url }), {}, { lastEventId: '2' }),
    );
    expect(await collect(messages)).toMatchObject([{ id: '3', data: { speed: 77 } }]);
  });

  it.each(['list', 'payloads'])('of %s is malformed when the scenario says so', async (name) => {
    const { url } = await mockOf(streaming, { scenario: { rules: [{ fault: 'malformed' }] } });
    const messages = await sdk.orThrow(sdk[`${name}Stream`](sdk.createClient({ baseUrl: url })));
    await expect(collect(messages)).rejects.toMatchObject({ name: 'ValidationError' });
  });

  const item = object({ n: { const: 1 } });
  const event = object({ data: { type: 'string', contentMediaType: 'application/json', contentSchema: item } });
  it.each([
    ['application/jsonl', { itemSchema: item, example: '{"n": 1}\n' }, '{"n": 1}\n'],
    ['application/jsonl', { itemSchema: item, example: '{"n": 2}\n' }, '{"n":1}\n'.repeat(3)],
    ['application/json-seq', { itemSchema: item, examples: { a: { dataValue: [{ n: 1 }] } } }, '\x1e{"n":1}\n'],
    ['application/jsonl', { schema: { type: 'array', items: item, minItems: 4 } }, '{"n":1}\n'.repeat(4)],
    [EVENTS, { schema: item, example: { n: 1 } }, 'id: 1\ndata: {"n":1}\n\n'],
    [EVENTS, { itemSchema: event, example: 'data: {"n":1}\n' }, 'data: {"n":1}\n\n'],
    [EVENTS, { itemSchema: event, example: [{ data: '{"n":1}' }] }, 'data: {"n":1}\n\n'],
  ])('of %s uses an example only if it is valid: %j', async (type, media, expected) => {
    expect(await textOf(type, media)).toBe(expected);
  });
});

const DATED = 'seven; Expires=Wed, 09 Jun 2027 10:18:14 GMT';
it.each([
  { explode: true, schema: object({ depot: { const: 'north' }, lane: { const: DATED } }) },
  { schema: { type: 'array', items: { pattern: '^\\w+=' }, const: ['depot=north', `lane=${DATED}`] } },
  { content: { 'text/plain': { schema: { type: 'string' }, example: `depot=north\nlane=${DATED}\n` } } },
])('each cookie has a line of its own: %j', async (header) => {
  const response = await answerTo({ headers: { 'Set-Cookie': { required: true, ...header } } });
  expect(response.headers.getSetCookie()).toEqual(['depot=north', `lane=${DATED}`]);
});

const node = (value, nodeType, xml = {}) => ({ const: value, xml: { nodeType, ...xml } });
it.each([
  [{ unit: node('kg', 'attribute'), amount: node('1<2', 'text') }, '<a unit="kg">1&#60;2</a>'],
  [{ page: node('<b>]]>', 'cdata') }, '<a><![CDATA[<b>]]]]><![CDATA[>]]></a>'],
  [
    { group: object({ id: node(1, 'attribute'), b: { const: 2 } }, { xml: { nodeType: 'none' } }) },
    '<a id="1"><b>2</b></a>',
  ],
  [
    {
      parts: {
        type: 'array',
        minItems: 2,
        maxItems: 2,
        prefixItems: [node('x', 'text'), node('y', 'element', { name: 'b' })],
      },
    },
    '<a>x<b>y</b></a>',
  ],
  [{ list: node([1], 'element', { name: 'b' }) }, '<a><b><b>1</b></b></a>'],
  [{ id: node(1, 'attribute', { prefix: 'p', namespace: 'urn:p' }) }, '<a xmlns:p="urn:p" p:id="1"></a>'],
  [
    { id: node(null, 'attribute'), b: node(null, 'element') },
    '<a><b xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"></b></a>',
  ],
])('XML follows the node types: %j', async (properties, expected) => {
  const text = await textOf('application/xml', { schema: object(properties, { xml: { name: 'a' } }) });
  expect(text.split('\n')[1]).toBe(expected);
});
