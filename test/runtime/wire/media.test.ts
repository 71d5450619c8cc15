// Media types, encodings and spellings that are easy to misread.
import { describe, expect, it } from 'vitest';
import { api, listen, load, object, recorder, writeSdk } from '../../harness/sdk.js';

const [text, integer] = [{ type: 'string' }, { type: 'integer' }];
const list = { type: 'array', items: integer };
const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data'];

function contract(operation, openapi = '3.1.0', path = '/a', method = 'post') {
  const own = { operationId: 'send', responses: { 204: { description: '' } }, ...operation };
  const securitySchemes = { key: { type: 'apiKey', in: 'header', name: 'X-Key' } };
  return api({ paths: { [path]: { [method]: own } }, components: { securitySchemes } }, openapi);
}

const taking = (content, openapi = '3.1.0') => contract({ requestBody: { content } }, openapi);
const withField = (type, a, encoding, openapi = '3.1.0') =>
  taking({ [type]: { schema: object({ a }, { additionalProperties: false }), encoding: { a: encoding } } }, openapi);
const withParameter = (parameter) => contract({ parameters: [{ name: 'a', ...parameter }] }, '3.2.0');

/** `send` calls a plain server and then the router. `post` calls the router without the client. */
async function served(document) {
  const sdk = await load((await writeSdk(document, { targets: ['server'] })).folder);
  const [{ baseUrl, seen }, read] = [await recorder(), []];
  const handlers = { send: (args) => read.push(args) && { status: 204 } };
  const url = await listen(sdk.toNodeListener(sdk.createServer({ handlers, authenticate: () => 'anyone' })));
  return {
    async send(args, options = {}) {
      await sdk.send(sdk.createClient({ baseUrl, ...options }), args);
      const { status } = await sdk.send(sdk.createClient({ baseUrl: url, ...options }), args);
      return { ...seen.at(-1), status, read: read.at(-1) };
    },
    post: async (path, headers = {}, body = undefined) =>
      (await fetch(url + path, { method: 'POST', headers, body })).status,
  };
}

describe('the client', () => {
  it('leaves a text/plain cookie as it is', async () => {
    const { send } = await served(withParameter({ in: 'cookie', content: { 'text/plain': { schema: text } } }));
    const cookies = { a: 'a+b/c%41==' };
    expect(await send({ cookies })).toMatchObject({ headers: { cookie: 'a=a+b/c%41==' }, read: { cookies } });
  });

  it.each([
    ['3.0.3', 'name="a"\r\nContent-Type: application/json\r\n\r\n{"b":1}'],
    ['3.1.0', 'name="b"\r\n\r\n1'],
  ])('applies the style of a part as OpenAPI %s says', async (openapi, part) => {
    const encoding = { contentType: 'application/json', style: 'form' };
    const { send } = await served(withField(MULTIPART, object({ b: integer }), encoding, openapi));
    const body = { a: { b: 1 } };
    expect(await send({ body })).toMatchObject({ body: expect.stringContaining(part), read: { body } });
  });

  it.each([
    ['application/json, text/plain', 'application/json\r\n\r\n"b"'],
    ['text/plain, application/json', 'text/plain\r\n\r\nb'],
  ])('writes a part of %s in the type that it names', async (contentType, part) => {
    const { send } = await served(withField(MULTIPART, text, { contentType }));
    const body = { a: 'b' };
    expect(await send({ body })).toMatchObject({ body: expect.stringContaining(part), read: { body } });
  });

  it('ignores a contentMediaType that contradicts a JSON body', async () => {
    const { send } = await served(
      taking({ 'application/json': { schema: { ...text, contentMediaType: 'text/html' } } }),
    );
    expect((await send({ body: '<p>' })).body).toBe('"<p>"');
  });

  it('finds a security scheme by its URI', async () => {
    const scheme = '#/components/securitySchemes/key';
    const { send, post } = await served(contract({ security: [{ [scheme]: [] }] }, '3.2.0'));
    expect((await send({}, { auth: { [scheme]: 'k' } })).headers['x-key']).toBe('k');
    expect(await post('/a')).toBe(401);
  });
});

describe('the router', () => {
  it('tells media types apart by their parameters, however they are spelled', async () => {
    const { post } = await served(
      taking({
        'application/json; v=1': { schema: text },
        'application/json; v=2': { schema: integer },
        'application/json': { schema: list },
      }),
    );
    const statusOf = (type, body) => post('/a', { 'content-type': `application/json${type}` }, body);
    expect([
      await statusOf(';charset=utf-8;V="2"', '5'),
      await statusOf(';v=2', '"a"'),
      await statusOf(';v=1', '"a"'),
      await statusOf(';v=12', '[1]'),
    ]).toEqual([204, 400, 204, 204]);
  });

  it('takes a media type by its suffix', async () => {
    const { post } = await served(taking({ 'application/*+json': { schema: integer } }));
    expect(await post('/a', { 'content-type': 'application/vnd.load+json' }, '5')).toBe(204);
    expect(await post('/a', { 'content-type': 'application/vnd.load+xml' }, '5')).toBe(415);
  });

  it('matches a path however it is percent-encoded', async () => {
    const { post } = await served(contract({}, '3.1.0', '/~é/a'));
    expect([await post('/%7E%c3%a9/%61'), await post('/~é%2Fa')]).toEqual([204, 404]);
  });

  it('decodes the name of a cookie', async () => {
    const { send, post } = await served(withParameter({ name: '$a', in: 'cookie', required: true, schema: text }));
    expect((await send({ cookies: { $a: 'b' } })).status).toBe(204);
    expect(await post('/a', { cookie: '100%=other; $a=b' })).toBe(204);
  });

  it('allows spaces on both sides of the commas in a header', async () => {
    const { post } = await served(withParameter({ in: 'header', schema: list }));
    expect(await post('/a', { a: '1 , 2,\t3' })).toBe(204);
  });

  it('gives the members of an exploded map to that field alone', async () => {
    const { send } = await served(
      withField(FORM, { type: 'object', additionalProperties: integer }, { explode: true }),
    );
    const body = { a: { b: 1 } };
    expect(await send({ body })).toMatchObject({ body: 'b=1', status: 204, read: { body } });
  });

  it('measures a file in bytes', async () => {
    const { send } = await served(withField(MULTIPART, { ...text, format: 'binary', minLength: 5, maxLength: 6 }, {}));
    const statusOf = async (bytes) => (await send({ body: { a: new Blob([bytes]) } })).status;
    expect([await statusOf('1234'), await statusOf('12345'), await statusOf('1234567')]).toEqual([400, 204, 400]);
  });
});

it.each([
  ['"a" is not sent as application/xml', withField(MULTIPART, object({}), { contentType: 'application/xml' })],
  ['"a" is not sent as text/csv', withParameter({ in: 'query', content: { 'text/csv': { schema: list } } })],
  ['"a" cannot have the style simple', withParameter({ in: 'query', style: 'simple', schema: list })],
  ['ignores the style of "a"', withField(MULTIPART, list, { explode: false }, '3.0.3')],
  ['"a" holds lists', withParameter({ in: 'query', schema: { type: 'array', items: list } })],
  [
    'encoding of "a" is not applied',
    withParameter({ in: 'querystring', content: { [FORM]: { encoding: { b: { explode: false } } } } }),
  ],
  ['fetch cannot send TRACE', contract({}, '3.1.0', '/a', 'trace')],
])('warns: %s', async (warning, document) => {
  expect((await writeSdk(document)).warnings).toEqual([expect.stringContaining(warning)]);
});
