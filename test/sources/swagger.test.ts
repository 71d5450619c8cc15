// What Swagger 2.0 says must survive the upgrade: in the diff, in the client and in the router.
import { describe, expect, it } from 'vitest';
import { verdicts } from '../diff/support.js';
import { listen, recorder, sdkFor } from '../harness/sdk.js';
import { load } from './support.js';

const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data'];
const text = { type: 'string' };
const listOf = (collectionFormat, items = text) => ({ type: 'array', items, collectionFormat });
const field = (name, more = {}) => ({ name, in: 'formData', ...text, ...more });

function swagger(post, more = {}, shared = undefined, path = '/a') {
  const own = { operationId: 'send', responses: { 204: { description: 'Done' } }, ...post };
  const paths = { [path]: { parameters: shared, post: own } };
  return { swagger: '2.0', info: { title: 'Loads', version: '1' }, paths, ...more };
}

const upgraded = async (api) => (await load({ api })).document;
const operationOf = async (api) => (await upgraded(api)).paths['/a'].post;
const changes = async (older, newer) => verdicts(await upgraded(older), await upgraded(newer));

function withList(place, format, items = text) {
  const list = listOf(format, items);
  if (place === 'response') return swagger({ responses: { 204: { description: 'Done', headers: { ids: list } } } });
  if (place.includes('/')) return swagger({ consumes: [place], parameters: [field('ids', list)] });
  return swagger(
    { parameters: [{ name: 'ids', in: place, ...list }] },
    {},
    undefined,
    place === 'path' ? '/{ids}' : '/a',
  );
}

describe('collectionFormat', () => {
  it.each(['query', 'path', 'header', 'response', FORM, MULTIPART])('breaks when it changes in %s', async (place) => {
    const formats = ['csv', 'ssv', 'tsv', 'pipes', ...(/query|\//.test(place) ? ['multi'] : [])];
    const documents = await Promise.all(formats.map((format) => upgraded(withList(place, format))));
    for (const older of documents) {
      for (const newer of documents) {
        expect(await verdicts(older, newer)).toEqual(older === newer ? [] : ['breaking serialization-changed']);
      }
    }
    expect(await changes(withList(place), withList(place, 'csv'))).toEqual([]);
  });

  it('breaks when it changes for an inner list', async () => {
    const nested = (format) => withList('query', 'pipes', listOf(format));
    expect(await changes(nested('csv'), nested('ssv'))).toEqual(['breaking serialization-changed']);
    expect(await changes(nested('csv'), nested())).toEqual([]);
  });

  it.each([
    ['query', 'tsv', '/a?ids=x%09y'],
    ['path', 'pipes', '/x%7Cy'],
    ['header', 'ssv', '"ids":"x y"'],
    [FORM, 'tsv', 'ids=x%09y'],
    [MULTIPART, undefined, '\\r\\n\\r\\nx,y\\r\\n'],
    [MULTIPART, 'pipes', '\\r\\n\\r\\nx|y\\r\\n'],
  ])('in %s as %s is written and read', async (place, format, wire) => {
    const sdk = await sdkFor(await upgraded(withList(place, format)), { targets: ['server'] });
    const args = { [place.includes('/') ? 'body' : place.replace('header', 'headers')]: { ids: ['x', 'y'] } };
    const [{ baseUrl, seen }, read] = [await recorder(), []];
    const router = sdk.createServer({ handlers: { send: (given) => read.push(given) && { status: 204 } } });
    for (const url of [baseUrl, await listen(sdk.toNodeListener(router))]) {
      await sdk.send(sdk.createClient({ baseUrl: url }), args);
    }
    expect(JSON.stringify(seen)).toContain(wire);
    expect(read).toMatchObject([args]);
  });
});

describe('a body', () => {
  it('is inherited by an operation that has no parameters', async () => {
    const taking = (schema) => swagger({}, {}, [{ name: 'load', in: 'body', required: true, schema }]);
    expect(await changes(taking(text), taking({ type: 'integer' }))).toEqual(['breaking type-changed']);
  });

  it('has the inherited fields that the operation does not override', async () => {
    const { requestBody } = await operationOf(
      swagger({ parameters: [{ $ref: '#/parameters/B' }] }, { parameters: { B: field('b', { maxLength: 1 }) } }, [
        field('a'),
        field('b', { required: true }),
      ]),
    );
    const schema = { type: 'object', properties: { a: text, b: { ...text, maxLength: 1 } } };
    expect(requestBody).toEqual({ content: { [FORM]: { schema } } });
  });

  it('stays where a reference names it by its position', async () => {
    const body = { name: 'load', in: 'body', schema: { type: 'integer' } };
    const responses = { 200: { description: 'Done', schema: { $ref: '#/paths/~1a/post/parameters/0/schema' } } };
    const api = swagger({ parameters: [body, { name: 'b', in: 'query', ...text }], responses });
    const plain = swagger({ ...api.paths['/a'].post, responses: { 200: { ...responses[200], schema: body.schema } } });
    expect(await changes(plain, api)).toEqual([]);
  });

  it('is required when any field is', async () => {
    const { requestBody } = await operationOf(swagger({ parameters: [field('a'), field('b', { required: true })] }));
    expect(requestBody.required).toBe(true);
  });

  it.each([
    [[FORM, MULTIPART], text, [FORM, MULTIPART]],
    [['application/json', `${MULTIPART}; charset=utf-8`], text, [`${MULTIPART}; charset=utf-8`]],
    [['application/json'], text, [FORM]],
    [undefined, { type: 'file' }, [MULTIPART]],
    [[FORM, MULTIPART], { type: 'file' }, [MULTIPART]],
  ])('that consumes %j, with a field %j, is %j', async (consumes, type, expected) => {
    const { requestBody } = await operationOf(swagger({ consumes, parameters: [field('a', type)] }));
    expect(Object.keys(requestBody.content)).toEqual(expected);
  });
});

it('gives a shared response the media types of its operation', async () => {
  const producing = (type) =>
    swagger(
      { produces: [type], responses: { 200: { $ref: '#/responses/Report' } } },
      { produces: ['application/json'], responses: { Report: { description: 'Done', schema: text } } },
    );
  expect(await changes(producing('text/csv'), producing('text/html'))).toContain('breaking media-type-removed');
});

it('keeps the schema for a media type that only an example names', async () => {
  const responses = { 200: { description: 'Done', schema: text, examples: { 'application/json': 'a' } } };
  expect((await operationOf(swagger({ responses }))).responses[200].content['application/json'].schema).toEqual(text);
});

it("calls an operation by its own schemes, and not by the document's first", async () => {
  const top = { host: 'loads.example', basePath: '/v1', schemes: ['http', 'https'] };
  expect((await operationOf(swagger({ schemes: ['https'] }, top))).servers).toEqual([
    { url: 'https://loads.example/v1' },
  ]);
});

describe('an Authorization parameter, which OpenAPI 3 would ignore', () => {
  const parameters = (required) => [{ name: 'authorization', in: 'header', required, ...text }];

  it('breaks when it becomes required', async () => {
    const [optional, required] = [false, true].map((flag) => swagger({ parameters: parameters(flag) }));
    expect(await changes(swagger({}), optional)).toEqual([]);
    expect(await changes(optional, required)).toEqual(['breaking security-tightened']);
  });

  it('is sent', async () => {
    const [sdk, { baseUrl, seen }] = [
      await sdkFor(await upgraded(swagger({}, {}, parameters(true)))),
      await recorder(),
    ];
    await sdk.send(sdk.createClient({ baseUrl, auth: { Authorization: 'Token a' } }));
    expect(seen[0].headers.authorization).toBe('Token a');
  });

  it('adds nothing to a scheme that uses the header', async () => {
    const top = {
      security: [{ basic: [] }, { key: [] }],
      securityDefinitions: { basic: { type: 'basic' }, key: { type: 'apiKey', in: 'query', name: 'key' } },
    };
    expect((await operationOf(swagger({ parameters: parameters(true) }, top))).security).toEqual([
      { basic: [] },
      { key: [], Authorization: [] },
    ]);
  });
});
