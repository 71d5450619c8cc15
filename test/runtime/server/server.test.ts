import { beforeAll, describe, expect, it, vi } from 'vitest';
import { api, json, listen, object, ref, sdkFor } from '../../harness/sdk.js';

const text = { type: 'string' };
const open = (operationId) => ({ get: { operationId, security: [], responses: { 200: json(text) } } });
const document = api({
  security: [{ token: ['loads'] }],
  paths: {
    '/loads': {
      post: {
        operationId: 'addLoad',
        parameters: [
          { name: 'Idempotency-Key', in: 'header', schema: text },
          { name: 'limit', in: 'query', schema: { type: 'integer', maximum: 9 } },
        ],
        requestBody: json(ref('Load'), { required: true }),
        responses: {
          201: json(ref('Load'), { headers: { Location: { required: true, schema: text } } }),
          401: json(object({ code: text })),
          503: { description: '' },
        },
      },
    },
    '/loads/{id}': open('byId'),
    '/loads/{name}.{format}': open('asFile'),
    '/loads/latest': open('latest'),
  },
  components: {
    securitySchemes: { token: { type: 'oauth2', flows: {} } },
    schemas: { Load: object({ id: { ...text, readOnly: true }, weight: { type: 'number' } }) },
  },
});

let sdk = {};
beforeAll(async () => {
  sdk = await sdkFor(document, { targets: ['server'] });
});

async function serve(options = {}) {
  let count = 0;
  const addLoad = vi.fn(async ({ body }) => {
    await new Promise((done) => setTimeout(done, 10));
    return { status: 201, body: { ...body, id: `L${++count}` }, headers: { Location: `/loads/L${count}` } };
  });
  const echo =
    (name) =>
    ({ path }) => ({ status: 200, body: [name, ...Object.values(path)].join(' ') });
  const errors = [];
  const handler = sdk.createServer({
    handlers: { addLoad, byId: echo('byId'), asFile: echo('asFile'), latest: echo('latest') },
    authenticate: ({ credentials, scopes }) =>
      credentials.token === 'reader'
        ? new Response(scopes.join(), { status: 403 })
        : { a: 'ann', b: 'bob' }[credentials.token],
    onError: (error) => errors.push(error.message),
    ...options,
  });
  const url = await listen(sdk.toNodeListener(handler));
  const post = (headers = {}, body = '{"weight":1}', query = '') =>
    fetch(`${url}/loads${query}`, {
      method: 'POST',
      body,
      headers: { authorization: 'Bearer a', 'content-type': 'application/json', ...headers },
    });
  return { url, post, addLoad, errors };
}

describe('the router', () => {
  it('serves the generated client', async () => {
    const { url, addLoad } = await serve({ basePath: '/v1/' });
    const client = sdk.createClient({ baseUrl: `${url}/v1`, auth: { token: 'a' } });
    const { data, response } = await sdk.addLoad(client, { query: { limit: 3 }, body: { weight: 2 } });
    expect([data, response.headers.get('location')]).toEqual([{ id: 'L1', weight: 2 }, '/loads/L1']);
    expect(addLoad.mock.calls[0]).toMatchObject([{ query: { limit: 3 } }, { caller: 'ann' }]);
    expect((await fetch(`${url}/v1x/loads/a`)).status).toBe(404);
  });

  it('prefers the most literal path', async () => {
    const { url } = await serve();
    const answers = await Promise.all(
      ['latest', 'a%2Fb', 'a.b.csv'].map(async (end) => (await fetch(`${url}/loads/${end}`)).json()),
    );
    expect(answers).toEqual(['latest', 'byId a/b', 'asFile a.b csv']);
    expect((await fetch(`${url}/loads/a`, { method: 'HEAD' })).status).toBe(200);
    expect((await fetch(`${url}/loads/`)).status).toBe(404);
    expect((await fetch(`${url}/loads`)).headers.get('allow')).toBe('POST');
    expect((await fetch(`${url}/loads/a`, { method: 'PUT' })).headers.get('allow')).toBe('GET, HEAD');
  });

  it('answers a bad request with a problem that lists each fault', async () => {
    const { post } = await serve();
    const response = await post({}, '{"weight":"1"}', '?limit=10');
    expect(response.headers.get('content-type')).toBe('application/problem+json');
    expect(await response.json()).toEqual({
      ...{ type: 'about:blank', title: 'Bad Request', status: 400 },
      detail: '/query/limit must be at most 9; /body/weight must be a number',
      errors: [
        { path: '/query/limit', message: 'must be at most 9' },
        { path: '/body/weight', message: 'must be a number' },
      ],
    });
  });

  it.each([
    [400, {}, ''],
    [400, {}, '{'],
    [400, {}, Buffer.from('{"weight":1,"a":"\xff"}', 'latin1')],
    [400, {}, undefined, '?limit=%E0'],
    [400, {}, undefined, '?limit='],
    [400, {}, undefined, '?limit=1&limit=2'],
    [401, { authorization: '' }],
    [401, { authorization: 'Bearer wrong' }],
    [403, { authorization: 'bearer reader' }],
    [413, {}, ' '.repeat(200)],
    [415, { 'content-type': 'text/plain' }],
  ])('answers %i to %j %j %j without the handler', async (status, ...request) => {
    const { post, addLoad, errors } = await serve({ maxBodyBytes: 100 });
    expect([(await post(...request)).status, addLoad.mock.calls, errors]).toEqual([status, [], []]);
  });

  const headers = { location: '/' };
  it.each([
    [{ status: 201, body: { weight: 1 }, headers }, '/id is required'],
    [{ status: 201, body: { id: 'a', weight: Number.NaN }, headers }, '/weight must be a number'],
    [{ status: 201, body: { id: 'a', weight: 1 } }, '/headers/Location is required'],
    [{ status: 201, headers }, 'it has no body'],
    [{ status: 200 }, 'undocumented status 200'],
    [new Error('secret detail'), 'secret detail'],
  ])('turns the answer %j into a 500 that tells the caller nothing', async (reply, message) => {
    const { post, addLoad, errors } = await serve();
    addLoad.mockImplementation(() => (reply instanceof Error ? Promise.reject(reply) : reply));
    expect(await (await post()).json()).toMatchObject({ status: 500, detail: 'The server could not answer.' });
    expect(errors).toEqual([expect.stringContaining(message)]);
  });

  it("puts its own refusals in the contract's words on request, and checks those too", async () => {
    const refusal = ({ status, title }, id) =>
      status === 415 ? undefined : { status, body: { code: `${id} ${title}` } };
    const { url, post, errors } = await serve({ refusal });
    const { error, response } = await sdk.addLoad(sdk.createClient({ baseUrl: url }), { body: { weight: 1 } });
    expect([error, response.headers.get('www-authenticate')]).toEqual([{ code: 'addLoad Unauthorized' }, 'Bearer']);
    expect((await (await post({ 'content-type': 'text/plain' })).json()).title).toBe('Unsupported Media Type');
    expect((await (await post({}, '{')).json()).title).toBe('Bad Request');
    expect(errors).toEqual([expect.stringContaining('undocumented status 400')]);
  });

  it('does not start without a handler, or without a check of credentials', async () => {
    await expect(serve({ handlers: {} })).rejects.toThrow('The operation addLoad has no handler');
    await expect(serve({ authenticate: undefined })).rejects.toThrow('set `authenticate`');
  });
});

describe('Idempotency-Key', () => {
  const key = { 'idempotency-key': 'k' };

  it('gives concurrent duplicates the one answer, on servers that share a store', async () => {
    const idempotency = { store: sdk.memoryStore() };
    const servers = [await serve({ idempotency }), await serve({ idempotency })];
    const responses = await Promise.all(Array.from({ length: 10 }, (_, index) => servers[index % 2].post(key)));
    const answers = await Promise.all(
      responses.map(async (each) => `${each.status} ${each.headers.get('location')} ${await each.text()}`),
    );
    expect(new Set(answers)).toEqual(new Set(['201 /loads/L1 {"weight":1,"id":"L1"}']));
    expect(responses.filter((each) => each.headers.has('idempotent-replayed')).length).toBe(9);
    expect(servers.flatMap(({ addLoad }) => addLoad.mock.calls).length).toBe(1);
  });

  it('belongs to one caller and one request', async () => {
    const { post } = await serve();
    await post(key);
    expect((await post(key, '{"weight":2}')).status).toBe(422);
    expect((await (await post({ ...key, authorization: 'Bearer b' })).json()).id).toBe('L2');
    expect((await (await post()).json()).id).toBe('L3');
  });

  it('lets a failed request be tried again, but not one whose handler acted', async () => {
    const { post, addLoad } = await serve();
    addLoad
      .mockRejectedValueOnce(new Error('down'))
      .mockResolvedValueOnce({ status: 503 })
      .mockResolvedValueOnce({ status: 201 });
    for (const status of [500, 503, 500, 500]) expect((await post(key)).status).toBe(status);
    expect(addLoad).toHaveBeenCalledTimes(3);
  });

  it('makes a call that timed out act once', async () => {
    const { url, addLoad } = await serve({ idempotency: { waitMs: 0 } });
    let release = () => {};
    const work = addLoad.getMockImplementation();
    addLoad.mockImplementation((args) => new Promise((done) => (release = done)).then(() => work(args)));
    const onEvent = ({ status }) => status === 409 && release();
    const client = sdk.createClient({
      baseUrl: url,
      auth: { token: 'a' },
      timeoutMs: 200,
      retry: { attempts: 20, baseDelayMs: 1 },
      breaker: false,
      onEvent,
    });
    expect((await sdk.addLoad(client, { body: { weight: 1 } })).data.id).toBe('L1');
    expect(addLoad).toHaveBeenCalledOnce();
  });
});
