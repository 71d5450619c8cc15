import { beforeAll, describe, expect, it } from 'vitest';
import { api, json, listen, object, recorder, sdkFor } from '../../harness/sdk.js';

const text = { type: 'string' };
const integer = { type: 'integer' };
const file = { type: 'string', format: 'binary' };
const empty = { 204: { description: '' } };
const VALUES = { string: 'blue', array: ['blue', 'black', 'brown'], object: { R: 100, G: 200, B: 150 } };
const SCHEMAS = {
  string: text,
  array: { type: 'array', items: text },
  object: object({ R: integer, G: integer, B: integer }),
};

// The table "Style Examples" of OpenAPI 3.2.0: place, style, explode, then a string, an array and an object.
const TABLE = [
  ['path', 'matrix', false, ';color=blue', ';color=blue,black,brown', ';color=R,100,G,200,B,150'],
  ['path', 'matrix', true, ';color=blue', ';color=blue;color=black;color=brown', ';R=100;G=200;B=150'],
  ['path', 'label', false, '.blue', '.blue,black,brown', '.R,100,G,200,B,150'],
  ['path', 'label', true, '.blue', '.blue.black.brown', '.R=100.G=200.B=150'],
  ['path', 'simple', false, 'blue', 'blue,black,brown', 'R,100,G,200,B,150'],
  ['path', 'simple', true, 'blue', 'blue,black,brown', 'R=100,G=200,B=150'],
  ['header', 'simple', false, 'blue', 'blue,black,brown', 'R,100,G,200,B,150'],
  ['header', 'simple', true, 'blue', 'blue,black,brown', 'R=100,G=200,B=150'],
  ['query', 'form', false, 'color=blue', 'color=blue,black,brown', 'color=R,100,G,200,B,150'],
  ['query', 'form', true, 'color=blue', 'color=blue&color=black&color=brown', 'R=100&G=200&B=150'],
  ['query', 'spaceDelimited', false, undefined, 'color=blue%20black%20brown', 'color=R%20100%20G%20200%20B%20150'],
  ['query', 'pipeDelimited', false, undefined, 'color=blue%7Cblack%7Cbrown', 'color=R%7C100%7CG%7C200%7CB%7C150'],
  ['query', 'deepObject', true, undefined, undefined, 'color%5BR%5D=100&color%5BG%5D=200&color%5BB%5D=150'],
  ['cookie', 'form', false, 'color=blue', 'color=blue,black,brown', 'color=R,100,G,200,B,150'],
  ['cookie', 'cookie', false, 'color=blue', 'color=blue,black,brown', 'color=R,100,G,200,B,150'],
  ['cookie', 'cookie', true, 'color=blue', 'color=blue; color=black; color=brown', 'R=100; G=200; B=150'],
];
const CELLS = TABLE.flatMap(([place, style, explode, ...wires]) =>
  Object.keys(VALUES).map((kind, index) => ({ place, style, explode, kind, wire: wires[index] })),
)
  .filter(({ wire }) => wire)
  .map((cell, index) => ({ ...cell, id: `cell${index}` }));

const post = (operationId, content) => ({
  post: { operationId, requestBody: { required: true, content }, responses: empty },
});
const answering = (operationId, content) => ({
  get: { operationId, responses: { 200: { description: '', content } } },
});
const secured = (operationId, ...security) => ({ get: { operationId, security, responses: empty } });
const lines = { type: 'array', items: object({ sku: text, count: integer }) };

const document = api(
  {
    paths: {
      ...Object.fromEntries(
        CELLS.map(({ id, place, style, explode, kind }) => [
          place === 'path' ? `/${id}/{color}` : `/${id}`,
          {
            get: {
              operationId: id,
              parameters: [{ name: 'color', in: place, style, explode, schema: SCHEMAS[kind] }],
              responses: empty,
            },
          },
        ]),
      ),
      '/odd/{name}': {
        get: {
          operationId: 'odd',
          parameters: [
            { name: 'name', in: 'path', schema: text },
            { name: 'a b', in: 'query', explode: false, schema: SCHEMAS.array },
            { name: 'raw', in: 'query', allowReserved: true, schema: text },
            { name: 'filter', in: 'query', content: { 'application/json': { schema: { type: 'object' } } } },
            { name: 'zero', in: 'query', schema: integer },
            { name: 'no', in: 'query', schema: { type: 'boolean' } },
            { name: 'X-Note', in: 'header', schema: text },
            { name: 'session', in: 'cookie', schema: text },
          ],
          responses: empty,
        },
      },
      '/kept/é {name}': {
        get: {
          operationId: 'kept',
          parameters: [
            { name: 'name', in: 'path', allowReserved: true, schema: text },
            { name: 'pick', in: 'cookie', allowReserved: true, schema: text },
            { name: 'size', in: 'query', allowEmptyValue: true, schema: integer },
            { name: 'note', in: 'query', allowEmptyValue: true, schema: text },
          ],
          responses: empty,
        },
      },
      '/bare/{name}': {
        get: {
          operationId: 'bare',
          parameters: [{ name: 'name', in: 'path', allowReserved: true, schema: text }],
          responses: empty,
        },
      },
      '/search': {
        get: {
          operationId: 'search',
          parameters: [
            {
              name: 'all',
              in: 'querystring',
              content: {
                'application/x-www-form-urlencoded': {
                  schema: object({ tags: SCHEMAS.array, ids: SCHEMAS.array, lines }),
                },
              },
            },
          ],
          responses: empty,
        },
      },
      '/latin': post('sendLatin', { 'text/plain; charset=iso-8859-1': { schema: text } }),
      '/form': post('sendForm', {
        'application/x-www-form-urlencoded': {
          schema: object({ note: text, tags: SCHEMAS.array, where: object({ x: integer }), lines }),
          encoding: { lines: { style: 'deepObject', explode: true } },
        },
      }),
      '/upload': post('upload', {
        'multipart/form-data': {
          schema: object({
            scan: file,
            pages: { type: 'array', items: file },
            count: integer,
            meta: object({ x: integer }),
          }),
        },
      }),
      '/either': post('either', {
        'text/plain': { schema: text },
        'application/json': { schema: text },
        'image/*': {},
      }),
      '/report': answering('report', {
        'text/csv': {},
        'application/pdf': {},
        'application/json': { schema: SCHEMAS.array },
      }),
      '/spring': answering('spring', { '*/*': { schema: object({ id: integer }) } }),
      '/events': answering('events', { 'text/event-stream': {} }),
      '/head': { head: { operationId: 'probe', responses: { 200: json(SCHEMAS.object) } } },
      '/any': secured('anyOne', { bearer: [] }, { basic: [] }),
      '/all': secured('allKeys', { inHeader: [], inQuery: [], inCookie: [] }),
    },
    components: {
      securitySchemes: {
        bearer: { type: 'oauth2', flows: {} },
        basic: { type: 'http', scheme: 'basic' },
        inHeader: { type: 'apiKey', in: 'header', name: 'X-Key' },
        inQuery: { type: 'apiKey', in: 'query', name: 'key' },
        inCookie: { type: 'apiKey', in: 'cookie', name: 'sid' },
      },
    },
  },
  '3.2.0',
);

const state = {};
beforeAll(async () => {
  const sdk = await sdkFor(document, { targets: ['server'] });
  const received = [];
  const keep = (args) => received.push(args) && { status: 204 };
  const router = sdk.createServer({ handlers: new Proxy({}, { get: () => keep }), authenticate: () => 'anyone' });
  Object.assign(state, { sdk, received, routerUrl: await listen(sdk.toNodeListener(router)), ...(await recorder()) });
});

/** The request as a plain HTTP server sees it, and the arguments as the generated router reads them back. */
async function send(id, args, options = {}) {
  const { sdk, baseUrl, routerUrl, seen, received } = state;
  for (const url of [baseUrl, routerUrl]) {
    const result = await sdk[id](sdk.createClient({ baseUrl: url, validateRequests: true, ...options }), args);
    expect([result.status, result.error ?? result.data]).toEqual([204, undefined]);
  }
  return { ...seen.at(-1), read: received.at(-1) };
}

describe('parameters', () => {
  it.each(CELLS)('$place $style explode=$explode $kind is $wire', async ({ id, place, kind, wire }) => {
    const args = { [{ header: 'headers', cookie: 'cookies' }[place] ?? place]: { color: VALUES[kind] } };
    const { url, headers, read } = await send(id, args);
    expect(
      { path: url.split('/')[2], query: url.split('?')[1], header: headers.color, cookie: headers.cookie }[place],
    ).toBe(wire);
    expect(read).toMatchObject(args);
  });

  it('keep awkward text as it is', async () => {
    const args = {
      path: { name: 'a/b?c#d %2F é(' },
      query: { 'a b': ['1,2', '&=+'], raw: 'a/b:c&d#e+', filter: { n: [1] }, zero: 0, no: false },
      headers: { 'X-Note': 'a, b%20' },
      cookies: { session: 'x; y=z' },
    };
    const { url, headers, read } = await send('odd', args);
    expect(url).toBe(
      '/odd/a%2Fb%3Fc%23d%20%252F%20%C3%A9%28?a%20b=1%2C2,%26%3D%2B&raw=a/b:c%26d%23e%2B&filter=%7B%22n%22%3A%5B1%5D%7D&zero=0&no=false',
    );
    expect([headers['x-note'], headers.cookie]).toEqual(['a, b%20', 'session=x%3B%20y%3Dz']);
    expect(read).toEqual(args);
  });

  it('keep reserved characters in a path and a cookie, but none that would end the value', async () => {
    const args = { path: { name: 'a:b@c/d?e' }, cookies: { pick: 'a/b=c; d' } };
    const { url, headers, read } = await send('kept', args);
    expect([url, headers.cookie]).toEqual(['/kept/%C3%A9%20a:b@c%2Fd%3Fe', 'pick=a/b=c%3B%20d']);
    expect(read).toMatchObject(args);
    await expect(send('bare', { path: { name: '%2E%2e' } })).rejects.toMatchObject({ path: '/path/name' });
  });

  it('count as unused when they are empty and the contract allows that', async () => {
    const statusOf = async (query) => (await fetch(`${state.routerUrl}/kept/é a?${query}`)).status;
    expect([await statusOf('size=x'), await statusOf('size=&note=')]).toEqual([400, 204]);
    expect(state.received.at(-1).query).toEqual({ note: '' });
  });

  it('repeat the name of a list in a whole query string', async () => {
    const query = { all: { tags: ['a', '[b'], ids: ['1'], lines: [{ sku: 's', count: 1 }] } };
    const { url, read } = await send('search', { query });
    expect(decodeURIComponent(url)).toBe('/search?tags=a&tags=[b&ids=1&lines={"sku":"s","count":1}');
    expect(read.query).toEqual(query);
  });

  it.each(['', '.', '..', undefined])('never let the path value %j name another resource', async (name) => {
    const { sdk, baseUrl, seen } = state;
    const before = seen.length;
    await expect(sdk.odd(sdk.createClient({ baseUrl }), { path: { name } })).rejects.toMatchObject({
      name: 'ValidationError',
      path: '/path/name',
    });
    expect(seen.length).toBe(before);
  });
});

describe('request bodies', () => {
  it('as a form', async () => {
    const body = { note: 'a b&c', tags: ['x', 'y'], where: { x: 1 }, lines: [{ sku: '007', count: 2 }] };
    const sent = await send('sendForm', { body });
    expect(sent.headers['content-type']).toBe('application/x-www-form-urlencoded');
    expect(sent.body).toBe(
      'note=a%20b%26c&tags=x&tags=y&where=%7B%22x%22%3A1%7D&lines%5B0%5D%5Bsku%5D=007&lines%5B0%5D%5Bcount%5D=2',
    );
    expect(sent.read.body).toEqual(body);
  });

  it('as multipart, with Blobs as files', async () => {
    const scan = new File([new Uint8Array([0, 255, 13, 10])], 'bill "1".png', { type: 'image/png' });
    const { bytes, headers, body, read } = await send('upload', {
      body: { scan, pages: [new Blob(['p'])], count: 2, meta: { x: 1 } },
    });
    const form = await new Response(bytes, { headers }).formData();
    expect([form.get('scan').name, form.get('scan').type, form.get('count')]).toEqual([
      'bill "1".png',
      'image/png',
      '2',
    ]);
    expect(body).toContain('name="meta"\r\nContent-Type: application/json\r\n\r\n{"x":1}\r\n');
    expect(read.body).toMatchObject({ count: 2, meta: { x: 1 }, pages: [expect.any(Blob)] });
    expect([...new Uint8Array(await read.body.scan.arrayBuffer())]).toEqual([0, 255, 13, 10]);
  });

  it('as text, labelled with the charset that it has', async () => {
    expect(await send('sendLatin', { body: 'é' })).toMatchObject({
      headers: { 'content-type': 'text/plain; charset=utf-8' },
      read: { body: 'é' },
    });
  });

  it('as JSON by default, or as the media type that is chosen', async () => {
    expect(await send('either', { body: 'hi' })).toMatchObject({
      body: '"hi"',
      headers: { 'content-type': 'application/json' },
    });
    expect(await send('either', { body: 'hi', contentType: 'text/plain' })).toMatchObject({
      body: 'hi',
      read: { body: 'hi' },
    });
    const { bytes, read } = await send('either', { body: new Uint8Array([1, 200]), contentType: 'image/png' });
    expect([[...bytes], read.body.type]).toEqual([[1, 200], 'image/png']);
  });
});

describe('response bodies', () => {
  async function clientOf(answer) {
    return state.sdk.createClient({ baseUrl: (await recorder(answer)).baseUrl, timeoutMs: 5000 });
  }

  it('come as the media type that was asked for', async () => {
    const client = await clientOf((response, seen) =>
      response.writeHead(200, { 'content-type': seen.at(-1).headers.accept }).end('["a"]'),
    );
    const read = async (accept) => (await state.sdk.report(client, { accept })).data;
    expect([await read(), await read('text/csv'), await read('application/pdf')]).toEqual([
      ['a'],
      '["a"]',
      expect.any(Blob),
    ]);
  });

  it.each([
    ['ISO-8859-1', 'latin1'],
    ['unheard-of', 'utf8'],
  ])('are text in the charset %s', async (charset, encoding) => {
    const headers = { 'content-type': `text/csv; charset=${charset}` };
    const client = await clientOf((response) =>
      response.writeHead(200, headers).end(Buffer.from('Montréal', encoding)),
    );
    expect((await state.sdk.report(client, { accept: 'text/csv' })).data).toBe('Montréal');
  });

  it('are refused in another media type', async () => {
    const client = await clientOf((response) => response.writeHead(200, { 'content-type': 'text/csv' }).end('a'));
    await expect(state.sdk.report(client)).rejects.toThrow('it is text/csv, not application/json');
  });

  it('are JSON under */*, and absent for HEAD', async () => {
    const client = await clientOf((response) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end('{"id":1}'),
    );
    expect((await state.sdk.spring(client)).data).toEqual({ id: 1 });
    expect(await state.sdk.probe(client)).toMatchObject({ ok: true, data: undefined });
  });

  it('stream until the caller aborts', async () => {
    const client = await clientOf((response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n'),
    );
    const controller = new AbortController();
    const reader = (await state.sdk.events(client, {}, { signal: controller.signal })).data.getReader();
    expect(new TextDecoder().decode((await reader.read()).value)).toBe('data: 1\n\n');
    controller.abort();
    await expect(reader.read()).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('credentials', () => {
  it('go by the first alternative that the client can meet, and only where they are asked for', async () => {
    const basic = { username: 'zoë', password: 'a:b' };
    expect((await send('anyOne', {}, { auth: { basic, bearer: async () => 't' } })).headers.authorization).toBe(
      'Bearer t',
    );
    expect((await send('anyOne', {}, { auth: { basic } })).headers.authorization).toBe(
      `Basic ${Buffer.from('zoë:a:b').toString('base64')}`,
    );
    const { url, headers } = await send(
      'allKeys',
      {},
      { auth: { basic, inHeader: 'h', inQuery: 'q&', inCookie: 'c' } },
    );
    expect([url, headers['x-key'], headers.cookie, headers.authorization]).toEqual([
      '/all?key=q%26',
      'h',
      'sid=c',
      undefined,
    ]);
  });
});
