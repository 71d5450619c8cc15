import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { api, IDENTITY, json, object, recorder, ref, sdkFor, sendJson } from '../../harness/sdk.js';

const text = { type: 'string' };
const responses = { 200: json(ref('Load')), 404: json(object({ reason: text })) };
const query = (name, schema) => ({ name, in: 'query', schema });
const document = api({
  paths: {
    '/load': {
      get: { operationId: 'getLoad', responses },
      post: { operationId: 'addLoad', requestBody: json(ref('Load'), { required: true }), responses },
      patch: {
        operationId: 'tender',
        parameters: [{ name: 'Idempotency-Key', in: 'header', required: true, schema: text }],
        responses,
      },
    },
    '/closed': {
      get: { operationId: 'getClosed', responses: { 200: json(object({}, { additionalProperties: false })) } },
    },
    '/list': {
      get: {
        operationId: 'list',
        parameters: [query('cursor', text), query('offset', { type: 'integer', minimum: 0 })],
        responses: { 200: json({ type: 'object' }) },
      },
    },
  },
  components: {
    schemas: {
      Load: object({ id: text }),
      Ping: {
        ...object({ id: text, at: object({ lat: { type: 'number' }, lon: { type: 'number' } }) }),
        'x-waybill-message': true,
      },
    },
  },
});
const contract = { name: 'test', version: IDENTITY.version, digest: IDENTITY.digest };

let sdk = {};
beforeAll(async () => {
  sdk = await sdkFor(document);
});
afterEach(() => vi.useRealTimers());

/** A client of a server that gives these answers in turn, and then the last one for ever. */
async function scripted(answers, options = {}) {
  const events = [];
  const { baseUrl, seen } = await recorder((response, { length }) => {
    const answer = answers[Math.min(length, answers.length) - 1];
    if (typeof answer === 'function') answer(response);
    else sendJson(response, ...(Array.isArray(answer) ? answer : [answer, { id: 'a' }]));
  });
  const client = sdk.createClient({
    baseUrl,
    retry: { baseDelayMs: 1 },
    onEvent: (event) => events.push(event),
    ...options,
  });
  const of = (type) => events.filter((event) => event.type === type);
  return { client, seen, events, of, baseUrl };
}

const hang = () => {};
const drop = (response) => response.destroy();

describe('results', () => {
  it('hold data, a documented error, or any other failure', async () => {
    const html = (response) => response.writeHead(403, { 'content-type': 'text/html' }).end('<p>No');
    const { client } = await scripted([[200, { id: 'a', later: 1 }], [404, { reason: 'gone' }], html]);
    expect(await sdk.getLoad(client)).toMatchObject({ ok: true, status: 200, data: { id: 'a', later: 1 } });
    expect(await sdk.getLoad(client)).toMatchObject({ ok: false, status: 404, error: { reason: 'gone' } });
    expect(await sdk.getLoad(client)).toMatchObject({ ok: false, status: 403, error: '<p>No' });
  });

  it('have a throwing form', async () => {
    const { client } = await scripted([200, [404, { reason: 'gone' }]]);
    expect(await sdk.orThrow(sdk.getLoad(client))).toEqual({ id: 'a' });
    await expect(sdk.orThrow(sdk.getLoad(client))).rejects.toMatchObject({
      name: 'ApiError',
      status: 404,
      error: { reason: 'gone' },
    });
  });
});

describe('validation', () => {
  it('names the operation, the path and the raw payload, and tells the hook', async () => {
    const decisions = [];
    const { client, seen } = await scripted([[200, { id: 7 }], 200], {
      onDecision: (decision) => decisions.push(decision),
    });
    const error = await sdk.getLoad(client).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(sdk.ValidationError);
    expect(error).toMatchObject({
      message:
        "GET /load: the response does not match test@1.2.3: /id must be a string. Use `mismatch: 'report'`, or check only some `fields`",
      ...{ operation: 'GET /load', path: '/id', raw: '{"id":7}', payload: { id: 7 } },
    });
    expect(seen.length).toBe(1);
    await sdk.getLoad(client);
    const subject = {
      contract,
      source: 'response',
      operation: 'GET /load',
      schema: '/paths/~1load/get/responses/200/content/application~1json/schema',
    };
    expect(decisions).toEqual([
      { ...subject, outcome: 'invalid', errors: [{ path: '/id', message: 'must be a string' }], payload: { id: 7 } },
      { ...subject, outcome: 'valid', errors: [], payload: { id: 'a' } },
    ]);
  });

  it.each([
    ['getLoad', (response) => response.end('{"id'), 'it is not JSON'],
    ['getLoad', (response) => response.end(), 'it is empty'],
    ['getLoad', 202, 'it has the undocumented status 202'],
    ['getLoad', [404, {}], '/reason is required'],
    ['getClosed', 200, '/id is not allowed'],
  ])('%s refuses %j, unless it is off', async (id, answer, message) => {
    const { client } = await scripted([answer]);
    await expect(sdk[id](client)).rejects.toThrow(message);
    expect(await sdk[id](client, {}, { validateResponses: false })).toHaveProperty('status');
  });

  it('checks requests on demand, before they are sent', async () => {
    const { client, seen } = await scripted([200]);
    const checked = { validateRequests: true };
    await expect(sdk.addLoad(client, { body: {} }, checked)).rejects.toMatchObject({ source: 'request', path: '/id' });
    await expect(sdk.addLoad(client, {}, checked)).rejects.toMatchObject({ path: '/body' });
    await expect(sdk.list(client, { query: { offset: -1 } }, checked)).rejects.toMatchObject({ path: '/query/offset' });
    expect(seen).toEqual([]);
    expect((await sdk.addLoad(client, { body: {} })).ok).toBe(true);
  });

  it('decodes a named schema, whole or by chosen fields', () => {
    const ping = { id: 'a', at: { lat: 1, lon: 'east' } };
    expect(sdk.decodePing(ping).error.message).toContain(
      'Ping: the value does not match test@1.2.3: /at/lon must be a number. Use',
    );
    const light = sdk.decodePing.only('id', 'at.lat');
    const onDecision = vi.fn();
    expect(light(ping, { onDecision })).toEqual({ ok: true, data: ping });
    expect(onDecision.mock.calls).toMatchObject([
      [{ source: 'decode', schema: '/components/schemas/Ping', fields: ['id', 'at.lat'], outcome: 'valid' }],
    ]);
    expect(
      [{ id: 'a', at: {} }, { id: 'a', at: null }, { at: ping.at }, null].map((value) => light(value).error.path),
    ).toEqual(['/at/lat', '/at', '/id', '']);
    expect(() => sdk.decodePing.only('at.alt')).toThrow('There is no field "alt". Choose from: lat, lon');
  });
});

describe('retries', () => {
  it('back off with full jitter up to a cap', async () => {
    const retry = { attempts: 5, baseDelayMs: 4, maxDelayMs: 10, random: () => 0.5 };
    const { client, of } = await scripted([503, drop, 500, 429, 200], { retry });
    expect((await sdk.getLoad(client)).ok).toBe(true);
    expect(of('retry').map(({ delayMs }) => delayMs)).toEqual([2, 4, 5, 5]);
  });

  it('give the last answer when they run out, and leave other failures alone', async () => {
    const { client, seen } = await scripted([503, 503, 503, 400]);
    expect([(await sdk.getLoad(client)).status, seen.length]).toEqual([503, 3]);
    expect([(await sdk.getLoad(client)).status, seen.length]).toEqual([400, 4]);
  });

  it.each([
    ['7', 7000],
    ['Mon, 02 Mar 2026 14:00:09 GMT', 9000],
    ['soon', 0],
  ])('honour Retry-After: %s, and stop waiting on abort', async (header, delayMs) => {
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-03-02T14:00:00Z') });
    const controller = new AbortController();
    const onEvent = (event) => event.type === 'retry' && controller.abort(event);
    const { client } = await scripted([[429, {}, { 'retry-after': header }]], { onEvent, retry: { random: () => 0 } });
    await expect(sdk.getLoad(client, {}, { signal: controller.signal })).rejects.toMatchObject({ delayMs });
  });

  it('do not wait out a very long Retry-After', async () => {
    const { client, seen } = await scripted([[429, {}, { 'retry-after': '3600' }]]);
    expect([(await sdk.getLoad(client)).status, seen.length]).toEqual([429, 1]);
  });

  it('never repeat a POST that has no key', async () => {
    const { client, seen } = await scripted([503, drop, 503, 200]);
    const args = { body: { id: 'a' } };
    expect((await sdk.addLoad(client, args)).status).toBe(503);
    await expect(sdk.addLoad(client, args)).rejects.toMatchObject({ name: 'TransportError', reason: 'network' });
    expect((await sdk.addLoad(client, args, { idempotencyKey: 'k' })).ok).toBe(true);
    expect(seen.map(({ headers, body }) => [headers['idempotency-key'], body])).toEqual(
      [undefined, undefined, 'k', 'k'].map((key) => [key, '{"id":"a"}']),
    );
  });

  it('make one key for each call, keep it across tries, and hand it back on failure', async () => {
    const { client, seen } = await scripted([drop, 503, 200, drop], { breaker: false });
    await sdk.tender(client);
    const error = await sdk.tender(client).catch((thrown) => thrown);
    const keys = seen.map(({ headers }) => headers['idempotency-key']);
    expect(keys).toEqual([keys[0], keys[0], keys[0], ...Array(3).fill(error.idempotencyKey)]);
    expect(keys[0]).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(keys[0]).not.toBe(keys[3]);
  });

  it('never take a key from the headers that all calls share', async () => {
    const { client, seen } = await scripted([200], { headers: { 'Idempotency-Key': 'same', 'X-Team': 'a' } });
    await sdk.tender(client, {}, { headers: { 'X-Team': 'b' } });
    expect(seen[0].headers).toMatchObject({ 'idempotency-key': expect.not.stringMatching('same'), 'x-team': 'b' });
  });
});

describe('time-outs and aborts', () => {
  it.each([
    ['the headers', hang],
    ['the body', (response) => response.writeHead(200).write('{')],
  ])('end a wait for %s', async (_, answer) => {
    const { client } = await scripted([answer], { timeoutMs: 50, retry: false });
    await expect(sdk.getLoad(client)).rejects.toMatchObject({
      name: 'TransportError',
      reason: 'timeout',
      operation: 'GET /load',
    });
  });

  it('end a fetch that ignores its signal', async () => {
    const { client } = await scripted([], { timeoutMs: 5, fetch: () => new Promise(hang) });
    await expect(sdk.getLoad(client)).rejects.toMatchObject({ reason: 'timeout' });
  });

  it("pass on the caller's reason, and try no more", async () => {
    const controller = new AbortController();
    const { client, seen } = await scripted([() => controller.abort('enough')]);
    await expect(sdk.getLoad(client, {}, { signal: controller.signal })).rejects.toBe('enough');
    await expect(sdk.getLoad(client, {}, { signal: controller.signal })).rejects.toBe('enough');
    expect(seen.length).toBe(1);
  });
});

describe('the circuit breaker', () => {
  it('opens, lets one probe through after the cool-down, and closes', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { client, seen, of } = await scripted([500, [404, { reason: '' }], 500, 429, 500, 200], {
      retry: false,
      breaker: { failures: 2, coolDownMs: 1000 },
    });
    const outcome = () =>
      sdk.getLoad(client).then(
        ({ status }) => status,
        ({ reason }) => reason,
      );
    for (const expected of [500, 404, 500, 429, 'circuit-open']) expect(await outcome()).toBe(expected);
    for (const probe of [500, 200]) {
      vi.setSystemTime(Date.now() + 1000);
      expect(await Promise.all([outcome(), outcome()])).toEqual([probe, 'circuit-open']);
    }
    expect([await outcome(), seen.length]).toEqual([200, 7]);
    expect(of('circuit').map(({ state }) => state)).toEqual(['open', 'half-open', 'open', 'half-open', 'closed']);
  });

  it('does not say "not sent" of a call that was sent', async () => {
    const { client } = await scripted([drop], { breaker: { failures: 1 } });
    await expect(sdk.tender(client)).rejects.toMatchObject({ reason: 'network' });
  });
});

describe('hooks', () => {
  it('wrap each try in middleware, first outermost, around the injected fetch', async () => {
    const order = [];
    const layer =
      (name) =>
      async (request, next, { attempt }) => {
        request.headers.append('x-via', name);
        const response = await next(request);
        order.push(`${name}${attempt}`);
        return response;
      };
    const injected = vi.fn(fetch);
    const { client, seen, events } = await scripted([503, 200], {
      middleware: [layer('a'), layer('b')],
      fetch: injected,
    });
    await sdk.getLoad(client);
    expect([order, seen[1].headers['x-via'], injected.mock.calls.length]).toEqual([
      ['b1', 'a1', 'b2', 'a2'],
      'a, b',
      2,
    ]);
    expect(events.map(({ type }) => type)).toEqual(['request', 'response', 'retry', 'request', 'response']);
  });

  it('survive a broken listener, and do not retry a broken middleware', async () => {
    const broken = vi.fn(() => {
      throw new Error('bug');
    });
    expect((await sdk.getLoad((await scripted([200], { onEvent: broken })).client)).ok).toBe(true);
    broken.mockClear();
    await expect(sdk.getLoad((await scripted([200], { middleware: [broken] })).client)).rejects.toThrow('bug');
    expect(broken).toHaveBeenCalledOnce();
  });
});

describe('pagination', () => {
  const items = (page) => page.items;
  const page = (list, rest = {}, link = '') => [200, { items: list, ...rest }, { link }];
  async function collect(iterator) {
    const all = [];
    for await (const item of iterator) all.push(item);
    return all;
  }
  const byCursor = (client) =>
    sdk.paginateByCursor((cursor) => sdk.list(client, { query: { cursor } }), { items, next: ({ next }) => next });
  const byLink = (client) => sdk.paginateByLink((url) => sdk.list(client, {}, { url }), { items });

  it('follows cursors past an empty page, and stops on a repeated one', async () => {
    const { client, seen } = await scripted([
      page([1], { next: 'a' }),
      page([], { next: 'b' }),
      page([2], { next: 'a' }),
    ]);
    expect(await collect(byCursor(client))).toEqual([1, 2]);
    expect(seen.map(({ url }) => url)).toEqual(['/list', '/list?cursor=a', '/list?cursor=b']);
  });

  it('fetches no page before it is wanted, and throws on a failed one', async () => {
    const { client, seen } = await scripted([page([1], { next: 'a' }), 403]);
    const iterator = byCursor(client);
    expect([(await iterator.next()).value, seen.length]).toEqual([1, 1]);
    await expect(iterator.next()).rejects.toMatchObject({ name: 'ApiError', status: 403 });
  });

  it.each([
    ['an empty page', [page([1, 2]), page([3]), page([])], [0, 2, 3]],
    ['the total', [page([1, 2], { total: 3 }), page([3], { total: 3 })], [0, 2]],
    ['a server that ignores the offset', [page([1, 2, 3])], [0, 3]],
  ])('counts offsets until %s', async (_, answers, offsets) => {
    const { client, seen } = await scripted(answers);
    const all = sdk.paginateByOffset((offset) => sdk.list(client, { query: { offset } }), {
      items,
      total: ({ total }) => total,
    });
    expect(await collect(all)).toEqual([1, 2, 3]);
    expect(seen.map(({ url }) => url)).toEqual(offsets.map((offset) => `/list?offset=${offset}`));
  });

  it('follows Link headers, and stops on a repeated one', async () => {
    const first = '</list?p=0>; title="a, rel=next"; rel=prev, <?p=1,2>; REL="last next"';
    const { client, seen } = await scripted([
      page([1], {}, first),
      page([2], {}, '</list?p=3>; rel=next'),
      page([3], {}, first),
    ]);
    expect(await collect(byLink(client))).toEqual([1, 2, 3]);
    expect(seen.map(({ url }) => url)).toEqual(['/list', '/list?p=1,2', '/list?p=3']);
  });

  it('follows no link to another origin', async () => {
    const other = await recorder();
    const { client } = await scripted([page([1], {}, `<${other.baseUrl}/list>; rel="next"`)]);
    await expect(collect(byLink(client))).rejects.toThrow('refusing to go from');
    expect(other.seen).toEqual([]);
  });
});
