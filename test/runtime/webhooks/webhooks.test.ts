import { createHmac, generateKeyPairSync, sign, verify } from 'node:crypto';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import IoRedis from 'ioredis';
import { createClient as createRedis } from 'redis';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { api, canRun, json, listen, load, object, sdkFor, startRedis, writeSdk } from '../../harness/sdk.js';

const text = { type: 'string' };
const hook = (properties) => ({ post: { requestBody: json(object(properties)) } });
const event = (type, state) =>
  hook({ type: { const: type }, load: text, sequence: { type: 'integer' }, state: { enum: [state] } });
const document = api({
  webhooks: { moved: event('load.moved', 'enroute'), delivered: event('load.delivered', 'done') },
});
const moved = { type: 'load.moved', load: 'é1', sequence: 1, state: 'enroute' };
const delivered = { type: 'load.delivered', load: 'é1', sequence: 2, state: 'done' };

const KEY = Buffer.from('a secret for the tests alone');
const SECRET = `whsec_${KEY.toString('base64')}`;
const URL = 'http://127.0.0.1/hooks';

let sdk = {};
beforeAll(async () => {
  sdk = await sdkFor(document);
});
afterEach(() => vi.useRealTimers());

/** Signed by Node's crypto as Standard Webhooks describes, and spaced so that only the raw bytes match. */
function signed(payload, { id = crypto.randomUUID(), key = KEY, age = 0 } = {}) {
  const body = typeof payload === 'string' ? payload : JSON.stringify(payload, null, 3);
  const timestamp = Math.floor(Date.now() / 1000) - age;
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': `${timestamp}`,
    'webhook-signature': `v1a,other v1,${signature}`,
  };
  return { method: 'POST', body, headers: { ...headers, 'content-type': 'application/json' } };
}

function receiver(options = {}, from = sdk) {
  const handle = vi.fn();
  const reports = [];
  const onReport = (report) => reports.push(report);
  const handler = from.createWebhookReceiver({
    secrets: [SECRET],
    handlers: { moved: handle, delivered: handle },
    onReport,
    ...options,
  });
  const deliver = async (init, url = URL) => (await handler(new Request(url, init))).status;
  return { handler, handle, deliver, reports, events: () => handle.mock.calls.map(([each]) => each) };
}

describe('signatures', () => {
  it('let a delivery through to the handler of its type', async () => {
    const onDecision = vi.fn();
    const { deliver, events } = receiver({ onDecision });
    expect([await deliver(signed(moved, { id: 'e1' })), await deliver(signed(delivered))]).toEqual([200, 200]);
    expect(events()).toMatchObject([{ name: 'moved', id: 'e1', payload: moved, stale: false }, { name: 'delivered' }]);
    expect(onDecision.mock.calls[0]).toMatchObject([
      { source: 'webhook', operation: 'webhook POST moved', outcome: 'valid' },
    ]);
  });

  const withHeader = (name, value) => (init) => ({ ...init, headers: { ...init.headers, [name]: value } });
  it.each([
    ['a changed body', (init) => ({ ...init, body: `${init.body} ` }), 401],
    ['a changed id', withHeader('webhook-id', 'other'), 401],
    ['no signature', withHeader('webhook-signature', ''), 401],
    [
      'a cut signature',
      (init) => withHeader('webhook-signature', init.headers['webhook-signature'].slice(0, -4))(init),
      401,
    ],
    ['another secret', () => signed(moved, { key: 'other' }), 401],
    ['an old delivery', () => signed(moved, { age: 400 }), 401],
    ['a delivery from the future', () => signed(moved, { age: -400 }), 401],
    ['a payload that breaks its schema', () => signed({ ...moved, state: 'lost' }), 400],
    ['a payload with no type', () => signed({ load: 'a' }), 400],
    ['a body that is not JSON', () => signed('{'), 400],
    ['a huge body', () => signed('x'.repeat(2 << 20)), 413],
    ['another method', () => ({ method: 'GET' }), 405],
    ['an event of an unknown type', () => signed({ type: 'load.weighed' }), 202],
  ])('keep %s from the handlers', async (_, change, status) => {
    const { deliver, handle } = receiver();
    expect(await deliver(change(signed(moved)))).toBe(status);
    expect(handle).not.toHaveBeenCalled();
  });

  it('rotate', async () => {
    const secrets = ['new', SECRET];
    const { deliver } = receiver({ secrets: async () => secrets });
    expect([await deliver(signed(moved)), await deliver(signed(moved, { key: 'new' }))]).toEqual([200, 200]);
    secrets.pop();
    expect(await deliver(signed(moved))).toBe(401);
  });

  it.each([[[]], [[undefined]], [['']], [['whsec_']], [['whsec_!']], ['text']])(
    'refuse the secrets %j at the start',
    (secrets) => {
      expect(() => receiver({ secrets })).toThrow(/secret/);
    },
  );

  it('can be plain sha256=, with a window from the payload', async () => {
    const { deliver, reports } = receiver({
      secrets: ['plain'],
      signature: { scheme: 'sha256' },
      sentAt: ({ payload }) => payload.at,
    });
    const plain = (payload, key = 'plain') => {
      const body = JSON.stringify(payload);
      return {
        method: 'POST',
        body,
        headers: { 'x-hub-signature-256': `sha256=${createHmac('sha256', key).update(body).digest('hex')}` },
      };
    };
    const fresh = { ...moved, at: new Date().toISOString() };
    for (const init of [
      plain(fresh),
      plain(fresh),
      plain(fresh, 'other'),
      plain({ ...moved, at: '2020-01-01T00:00:00Z' }),
    ])
      await deliver(init);
    expect(reports.map(({ outcome }) => outcome)).toEqual(['handled', 'duplicate', 'rejected', 'rejected']);
  });

  it.each(['', 'a.1'])('are not made for the id %j', async (id) => {
    await expect(sdk.signWebhook('{}', { secrets: [SECRET], id })).rejects.toThrow('full stop');
  });

  it('are made as they are checked', async () => {
    const { body, headers } = signed(moved, { id: 'e1' });
    const sentAt = new Date(headers['webhook-timestamp'] * 1000);
    const made = await sdk.signWebhook(body, { secrets: ['new', SECRET], id: 'e1', sentAt });
    expect(made['webhook-signature'].split(' ')[1]).toBe(headers['webhook-signature'].split(' ')[1]);
    expect(await receiver({ secrets: ['new'] }).deliver({ method: 'POST', body, headers: made })).toBe(200);
  });
});

describe('Ed25519 signatures', () => {
  function pair() {
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    const [seed, point] = ['d', 'x'].map((name) =>
      Buffer.from(privateKey.export({ format: 'jwk' })[name], 'base64url'),
    );
    const written = (prefix, ...parts) => prefix + Buffer.concat(parts).toString('base64');
    const secrets = [written('whsk_', seed), written('whsk_', seed, point)];
    return { privateKey, publicKey, secrets, whpk: written('whpk_', point), point };
  }
  const [ours, theirs] = [pair(), pair()];
  const contentOf = ({ headers, body }) =>
    Buffer.from(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`);
  function signedBy({ privateKey }) {
    const init = signed(moved);
    init.headers['webhook-signature'] += ` v1a,${sign(null, contentOf(init), privateKey).toString('base64')}`;
    return init;
  }

  it('are checked with the public key, which is never taken for a shared secret', async () => {
    const { deliver } = receiver({ secrets: [ours.whpk] });
    const changed = { ...signedBy(ours), body: JSON.stringify(delivered) };
    const shared = [ours.whpk, ours.point].map((key) => signed(moved, { key }));
    const statuses = [signedBy(ours), signedBy(theirs), changed, ...shared].map((init) => deliver(init));
    expect(await Promise.all(statuses)).toEqual([200, 401, 401, 401, 401]);
  });

  it.each([0, 1])('are made with the private key, in form %i', async (form) => {
    const headers = await sdk.signWebhook('{}', { secrets: [ours.secrets[form]] });
    const [label, signature] = headers['webhook-signature'].split(',');
    const holds = verify(null, contentOf({ headers, body: '{}' }), ours.publicKey, Buffer.from(signature, 'base64'));
    expect([label, holds]).toEqual(['v1a', true]);
  });

  it('refuse the wrong half of a pair, and the plain scheme', async () => {
    expect(() => receiver({ secrets: [ours.secrets[0]] })).toThrow('must be "whpk_"');
    expect(() => receiver({ secrets: ['whpk_AAAA'] })).toThrow('32 bytes');
    expect(() => receiver({ secrets: [ours.whpk], signature: { scheme: 'sha256' } })).toThrow('standard');
    await expect(sdk.signWebhook('{}', { secrets: [ours.whpk] })).rejects.toThrow('must be "whsk_"');
  });
});

it('acknowledges with the status that the contract gives', async () => {
  const answering = ({ post }, ...statuses) => ({
    post: { ...post, responses: Object.fromEntries(statuses.map((status) => [status, { description: '' }])) },
  });
  const { moved: first, delivered: second } = document.webhooks;
  const other = await sdkFor(
    api({ webhooks: { moved: answering(first, 204, 400), delivered: answering(second, 202) } }),
  );
  const { deliver } = receiver({}, other);
  const deliveries = [
    signed(moved, { id: 'e1' }),
    signed(moved, { id: 'e1' }),
    signed(delivered),
    signed({ type: 'x' }),
  ];
  expect(await Promise.all(deliveries.map((init) => deliver(init)))).toEqual([204, 204, 202, 204]);
});

describe('telling webhooks apart', () => {
  it('ignores those outside the slice', async () => {
    const { deliver, events } = receiver(
      {},
      await sdkFor(document, { slice: { webhooks: ['delivered'], fields: { delivered: ['load'] } } }),
    );
    expect([await deliver(signed(moved)), await deliver(signed({ ...delivered, sequence: 'unused' }))]).toEqual([
      202, 200,
    ]);
    expect(events()).toMatchObject([{ name: 'delivered' }]);
  });

  it.each([undefined, { webhooks: ['moved'] }])(
    'never guesses between lookalikes, with the slice %j',
    async (slice) => {
      const { folder, warnings } = await writeSdk(
        api({ webhooks: { moved: hook({ load: text }), delivered: hook({ load: text }) } }),
        { slice },
      );
      expect(warnings).toEqual([expect.stringContaining('`identify`')]);
      const alike = await load(folder);
      const { deliver, reports, events } = receiver({}, alike);
      expect([await deliver(signed(moved)), await deliver(signed(moved), `${URL}/moved`)]).toEqual([500, 200]);
      expect([reports[0].error.message, events().length]).toEqual([expect.stringContaining('`identify`'), 1]);
      const told = receiver({ identify: (_, payload) => payload.type.slice('load.'.length) }, alike);
      expect([await told.deliver(signed(moved)), told.events()[0].name]).toEqual([200, 'moved']);
    },
  );
});

const hasRedis = canRun('redis-server', ['--version']);
describe.each(['memory', 'redis', 'ioredis'])('with a store in %s', (kind) => {
  const test = it.skipIf(kind !== 'memory' && !hasRedis);
  const connection = { store: undefined, close() {} };
  beforeAll(async () => {
    if (kind === 'memory') connection.store = sdk.memoryStore();
    else if (hasRedis) {
      const url = await startRedis();
      const redis = kind === 'redis' ? await createRedis({ url }).connect() : new IoRedis(url);
      connection.store = sdk.redisStore((command) =>
        kind === 'redis' ? redis.sendCommand(command) : redis.call(...command),
      );
      connection.close = () => redis.quit();
    }
  });
  afterAll(() => connection.close());
  const order = ({ payload }) => ({ key: payload.load, position: payload.sequence });
  const shared = (options) => receiver({ store: connection.store, ...options });

  test('one of many duplicates is handled, across receivers', async () => {
    const receivers = [shared(), shared()];
    for (const { handle } of receivers) handle.mockImplementation(() => new Promise((done) => setTimeout(done, 20)));
    const init = signed(moved);
    const statuses = await Promise.all(Array.from({ length: 12 }, (_, index) => receivers[index % 2].deliver(init)));
    expect([new Set(statuses), receivers.flatMap(({ events }) => events()).length]).toEqual([new Set([200]), 1]);
  });

  test('an event whose handler threw is not seen, and does not move the order', async () => {
    const { deliver, handle, reports, events } = shared({ order, namespace: 'threw' });
    handle.mockRejectedValueOnce(new Error('database down'));
    const init = signed(delivered);
    for (const each of [init, signed(moved), init, init]) await deliver(each);
    expect(reports.map(({ outcome, status }) => `${outcome} ${status}`)).toEqual([
      'failed 500',
      'handled 200',
      'handled 200',
      'duplicate 200',
    ]);
    expect(events().map(({ stale }) => stale)).toEqual([false, false, false]);
  });

  test('an event that comes after a later one is stale', async () => {
    const { deliver, events } = shared({ order });
    for (const payload of [delivered, moved, { ...moved, load: 'other' }, moved]) await deliver(signed(payload));
    expect(events().map(({ stale }) => stale)).toEqual([false, true, false, true]);
  });

  test('a duplicate is not acknowledged while the first may still fail', async () => {
    const { deliver, handle } = shared({ waitMs: 0 });
    const init = signed(moved);
    const during = [];
    handle.mockImplementation(async () => during.push(await deliver(init)));
    expect([await deliver(init), during]).toEqual([200, [409]]);
  });

  test('values expire, and swap only from what is expected', async () => {
    const { store } = connection;
    expect([
      await store.swap('k', undefined, 'a', 60_000),
      await store.swap('k', undefined, 'b', 60_000),
      await store.swap('k', 'b', undefined, 1),
    ]).toEqual([true, false, false]);
    expect([await store.get('k'), await store.swap('k', 'a', 'c', 1)]).toEqual(['a', true]);
    await expect.poll(() => store.get('k')).toBeUndefined();
  });
});

it('keeps the lock of a slow handler, and fails a delivery when the store is down', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] });
  const { deliver, handle } = receiver({ waitMs: 0 });
  const during = [];
  handle.mockImplementationOnce(async () => {
    await vi.advanceTimersByTimeAsync(120_000);
    during.push(await deliver(signed(moved, { id: 'slow' })));
  });
  expect([await deliver(signed(moved, { id: 'slow' })), during]).toEqual([200, [409]]);
  const down = receiver({ store: sdk.redisStore(() => Promise.reject(new Error('down'))) });
  expect([await down.deliver(signed(moved)), down.events()]).toEqual([500, []]);
});

describe('adapters', () => {
  const hosts = {
    'node:http': (handler) => listen(sdk.toNodeListener(handler)),
    Express: (handler) => listen(express().post('/hooks', sdk.toExpress(handler)).use(express.json())),
    'Express after express.raw': (handler) =>
      listen(
        express()
          .use(express.raw({ type: '*/*', limit: '9mb' }))
          .use('/hooks', sdk.toExpress(handler)),
      ),
    async Fastify(handler) {
      const app = Fastify().register(sdk.toFastify(handler, '/hooks'));
      await app.post('/parsed', async ({ body }) => body.load).ready();
      expect((await app.inject({ method: 'POST', url: '/parsed', payload: moved })).body).toBe('é1');
      return listen(app.routing);
    },
    Hono: (handler) =>
      listen(sdk.toNodeListener(new Hono().post('/hooks', (context) => handler(context.req.raw)).fetch)),
  };

  it.each(Object.keys(hosts))('%s hands on the raw body', async (name) => {
    const { handler, events } = receiver({ maxBodyBytes: 1000 });
    const url = `${await hosts[name](handler)}/hooks`;
    expect(await (await fetch(url, signed(moved))).json()).toEqual({ outcome: 'handled' });
    expect((await fetch(url, signed(moved, { key: 'other' }))).headers.get('content-type')).toBe(
      'application/problem+json',
    );
    expect(
      (await fetch(url, { ...signed(moved), body: new Blob(['x'.repeat(5000)]).stream(), duplex: 'half' })).status,
    ).toBe(413);
    expect(events()).toMatchObject([{ payload: moved }]);
  });

  it('Express says so when a parser has taken the body', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const url = await listen(express().use(express.json()).use(sdk.toExpress(receiver().handler)));
    expect((await fetch(url, signed(moved))).status).toBe(500);
    expect(logged.mock.calls[0][0].message).toContain('before express.json()');
    logged.mockRestore();
  });
});
