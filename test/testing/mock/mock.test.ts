import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import {
  createWebhookReceiver,
  decodeShipmentPage,
  decodeTender,
  toNodeListener,
} from '../../../generated/freight/index.js';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { startMock } from '../../../src/testing/mock/index.js';
import { PROJECT, scratch, waybill, waybillServer } from '../../harness/cli.js';
import { api, json, listen, object, recorder, ref } from '../../harness/sdk.js';

const FREIGHT = join(PROJECT, 'generated/openapi/freight-2.0.0.json');
const freight = JSON.parse(readFileSync(FREIGHT, 'utf8'));
const [TENDER] = freight.components.schemas.TenderRequest.examples;
const SECRET = `whsec_${btoa('a secret for these tests')}`;

const running = [];
afterAll(() => Promise.all(running.map((mock) => mock.close())));

function caller(url) {
  const call = (path, { headers, ...init } = {}) =>
    fetch(url + path, { ...init, headers: { authorization: 'Bearer any', ...headers } });
  const tender = (key, body = TENDER, init = {}) =>
    call('/tenders', {
      method: 'POST',
      body: JSON.stringify(body),
      ...init,
      headers: { 'idempotency-key': key, 'content-type': 'application/json', ...init.headers },
    });
  return { call, tender };
}

async function mockOf(document, options = {}) {
  const events = [];
  const onEvent = (event) => events.push(event);
  const mock = await startMock(sourceFromDocument('api.json', document), { onEvent, ...options });
  running.push(mock);
  return { ...mock, ...caller(mock.url), events };
}

/** The generated receiver, which checks each signature and payload. */
async function receiver() {
  const [handled, outcomes] = [[], []];
  const handlers = { shipmentEvent: ({ payload }) => handled.push(payload) };
  const onReport = ({ outcome }) => outcomes.push(outcome);
  const url = await listen(toNodeListener(createWebhookReceiver({ secrets: [SECRET], handlers, onReport })));
  return { url, handled, outcomes };
}

const getting = (responses, more = {}) => api({ paths: { '/it': { get: { responses, ...more } } } });

describe('answers', () => {
  test('are valid, repeat what was asked, and depend on the seed alone', async () => {
    const [one, other] = [await mockOf(freight), await mockOf(freight)];
    expect(decodeTender(await (await one.call('/tenders/tnd_abcdefgh1')).json())).toMatchObject({
      ok: true,
      data: { id: 'tnd_abcdefgh1' },
    });
    const created = await one.tender('key-00001', { ...TENDER, reference: 'mine' });
    expect([created.status, (await created.json()).reference]).toEqual([201, 'mine']);
    const page = async (mock, seed) => (await mock.call('/shipments', { headers: { prefer: `seed=${seed}` } })).json();
    const pages = await Promise.all([1, 2, 3, 4, 5].map((seed) => page(one, seed)));
    expect(pages.map((each) => decodeShipmentPage(each).ok)).not.toContain(false);
    expect(new Set(pages.map((each) => JSON.stringify(each))).size).toBeGreaterThan(2);
    expect(await page(other, 3)).toEqual(pages[2]);
  });

  test('follow Prefer and Accept', async () => {
    const examples = { broken: { value: { n: 'x' } }, seven: { value: { n: 7 } }, eight: { value: { n: 8 } } };
    const schema = object({ n: { type: 'integer', xml: { attribute: true } } }, { xml: { name: 'it' } });
    const content = { 'application/json': { schema, examples }, 'application/xml': { schema, example: { n: 3 } } };
    const { call } = await mockOf(getting({ 200: { description: '', content }, '4xx': json({ const: 'no' }) }));
    const ask = async (headers) => {
      const response = await call('/it', { headers });
      return `${response.status} ${await response.text()}`;
    };
    expect(await ask({})).toBe('200 {"n":7}');
    expect(await ask({ prefer: 'respond-async, example="eight"' })).toBe('200 {"n":8}');
    expect(await ask({ prefer: 'code=418' })).toBe('418 "no"');
    expect(await ask({ accept: 'application/json;q=0.1, application/xml' })).toMatch(
      /^200 <\?xml.*\n<it n="3"><\/it>$/,
    );
    expect(await ask({ prefer: 'code=500' })).toMatch(/^400 .*does not document the status 500.*200, 4XX/);
    expect(await ask({ prefer: 'code=abc' })).toMatch(/^400 .*not a status/);
    expect(await ask({ prefer: 'example=broken' })).toMatch(
      /^501 .*example \\"broken\\" is not valid: \/n must be integer/,
    );
    expect(await ask({ prefer: 'example=nine' })).toMatch(/no example \\"nine\\", only broken, seven, eight/);
  });

  test('give each thing that is made an id of its own', async () => {
    const { tender } = await mockOf(freight);
    const idFor = async (key) => (await (await tender(key)).json()).id;
    expect(await idFor('key-00001')).not.toBe(await idFor('key-00002'));
  });

  test.each(['/pet', '/cat'])('to %s name a subtype by its discriminator, and round no number', async (path) => {
    const mapping = { cat: '#/components/schemas/Cat' };
    const Pet = object({ kind: { type: 'string' } }, { discriminator: { propertyName: 'kind', mapping } });
    const Cat = {
      allOf: [ref('Pet'), object({ lives: { type: 'integer', format: 'int64', example: 2n ** 63n - 1n } })],
    };
    const get = (name) => ({ get: { responses: { 200: json(ref(name)) } } });
    const { call } = await mockOf(
      api({ paths: { '/pet': get('Pet'), '/cat': get('Cat') }, components: { schemas: { Pet, Cat } } }),
    );
    const { kind, lives } = await (await call(path)).json();
    expect([kind, Number.isSafeInteger(lives)]).toEqual(['cat', true]);
  });

  test('are never invalid: where no value exists, it says so', async () => {
    const { call } = await mockOf(getting({ 200: json(object({ n: { type: 'integer', minimum: 2, maximum: 1 } })) }));
    const response = await call('/it');
    expect(response.status).toBe(501);
    expect((await response.json()).detail).toMatch(
      /^cannot build a value for the 200 of GET \/it: its schema accepts no/,
    );
  });

  test("come under the server's path too, and tell operations on one path apart", async () => {
    const action = (name) => ({
      post: {
        parameters: [{ name: 'X-Action', in: 'header', required: true, schema: { const: name } }],
        responses: { 200: json({ const: name }) },
      },
    });
    const servers = [{ url: 'https://example.com/{v}/', variables: { v: { default: 'v1' } } }];
    const { call } = await mockOf(api({ servers, paths: { '/do#a': action('a'), '/do#b': action('b') } }));
    const ask = async (path, name) => (await call(path, { method: 'POST', headers: { 'x-action': name } })).json();
    expect([await ask('/v1/do', 'b'), await ask('/do', 'a')]).toEqual(['b', 'a']);
    expect((await call('/do')).headers.get('allow')).toBe('POST');
    expect((await call('/other')).status).toBe(404);
  });
});

describe('requests', () => {
  test("that break the contract are refused in the contract's words, with the reason in a header", async () => {
    const { call, tender, url, events } = await mockOf(freight);
    const refused = await tender('key-00001', { ...TENDER, weightKg: 'heavy' });
    expect([refused.status, (await refused.json()).code]).toEqual([400, 'invalid_request']);
    expect(refused.headers.get('waybill-note')).toMatch(/^\/body\/weightKg must be/);
    expect((await call('/shipments?limit=101')).status).toBe(400);
    expect((await call('/tenders/%E0%A4%A')).status).toBe(400);
    expect((await fetch(`${url}/shipments`)).status).toBe(401);
    expect(events[0]).toMatchObject({
      operation: 'POST /tenders',
      status: 400,
      note: expect.stringMatching(/weightKg/),
    });
    expect((await fetch(`${(await mockOf(freight, { anonymous: true })).url}/shipments`)).status).toBe(200);
  });

  test('may encode the commas of a list, as URLSearchParams does', async () => {
    const ids = { name: 'ids', in: 'query', explode: false, schema: { type: 'array', items: { type: 'integer' } } };
    const { call, events } = await mockOf(getting({ 204: { description: '' } }, { parameters: [ids] }));
    await call(`/it?${new URLSearchParams({ ids: '1,2' })}`);
    expect(events).toMatchObject([{ status: 204, args: { query: { ids: [1, 2] } } }]);
  });

  test('with one Idempotency-Key get one answer', async () => {
    const { tender } = await mockOf(freight);
    const first = await (await tender('key-00001', TENDER, { headers: { prefer: 'seed=9' } })).text();
    const again = await tender('key-00001');
    expect([again.headers.get('idempotent-replayed'), await again.text()]).toEqual(['true', first]);
    expect((await tender('key-00001', { ...TENDER, reference: 'other' })).status).toBe(409);
  });

  test('may come from a page on another origin', async () => {
    const { call } = await mockOf(freight);
    const origin = 'https://app.example';
    const asking = { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'prefer' };
    const preflight = await call('/tenders', { method: 'OPTIONS', headers: asking });
    expect([preflight.status, Object.fromEntries(preflight.headers)]).toMatchObject([
      204,
      { 'access-control-allow-origin': origin, 'access-control-allow-headers': 'prefer' },
    ]);
    const limited = await call('/shipments', { headers: { origin, prefer: 'code=429' } });
    expect(limited.headers.get('access-control-expose-headers')).toContain('retry-after');
    const control = await call('/__waybill/webhooks', { method: 'POST', headers: { origin }, body: '{}' });
    expect(control.status).toBe(403);
  });
});

describe('a scenario', () => {
  test('injects statuses and a malformed body, in turn', async () => {
    const rules = [
      { operation: 'listShipments', after: 1, times: 2, status: 429, retryAfter: 7 },
      { operation: 'GET /shipments', after: 1, times: 1, status: 503 },
      { after: 1, times: 1, fault: 'malformed' },
    ];
    const { call } = await mockOf(freight, { scenario: { rules } });
    const seen = [];
    for (let turn = 0; turn < 6; turn++) {
      const response = await call('/shipments');
      const body = await response.json().catch(() => ({ code: 'not JSON' }));
      seen.push([response.status, response.headers.get('retry-after'), body.code].filter(Boolean).join(' '));
    }
    expect(seen).toEqual(['200', '429 7 rate_limited', '429 7 rate_limited', '503', '200 not JSON', '200']);
  });

  test('delays an answer past that of a later request', async () => {
    const rules = [{ operation: 'listShipments', delayMs: 60_000 }];
    const { call } = await mockOf(freight, { scenario: { rules } });
    const slow = call('/shipments').catch(() => 'closed');
    const first = await Promise.race([slow, call('/tenders/tnd_abcdefgh1')]);
    expect(first.url).toContain('/tenders/');
  });

  test('times out after accepting: the webhook comes, and a retry gets the stored answer', async () => {
    const { url, handled } = await receiver();
    const webhooks = [{ name: 'shipmentEvent', with: { type: 'accepted' } }];
    const rules = [{ operation: 'createTender', times: 1, fault: 'timeout', with: { status: 'accepted' }, webhooks }];
    const { tender, settled } = await mockOf(freight, { scenario: { rules }, webhooks: { url, secret: SECRET } });
    const giveUp = new AbortController();
    const waiting = tender('key-00001', TENDER, { signal: giveUp.signal });
    await expect.poll(() => handled, { timeout: 60_000 }).toHaveLength(1);
    giveUp.abort();
    await expect(waiting).rejects.toThrow(/aborted/);
    const retry = await tender('key-00001');
    expect(retry.headers.get('idempotent-replayed')).toBe('true');
    await settled();
    expect(handled).toMatchObject([{ type: 'accepted', shipmentId: (await retry.json()).shipmentId }]);
  });

  test('sends webhooks for each new request, and none for a repeated or a refused one', async () => {
    const { url, handled } = await receiver();
    const rules = [{ operation: 'createTender', times: 3, webhooks: [{ name: 'shipmentEvent' }] }];
    const { tender, settled } = await mockOf(freight, { scenario: { rules }, webhooks: { url, secret: SECRET } });
    await tender('key-00000', TENDER, { headers: { prefer: 'code=400' } });
    for (const key of ['key-00001', 'key-00001', 'key-00002']) await tender(key);
    await settled();
    expect(new Set(handled.map(({ eventId }) => eventId)).size).toBe(2);
    expect(handled).toHaveLength(2);
  });

  test('from a file sends duplicate and out-of-order webhooks, through the CLI', async () => {
    const { url, handled, outcomes } = await receiver();
    const cwd = scratch({
      'faults.yaml': `rules:
  - operation: createTender
    order: reversed
    webhooks:
      - { name: shipmentEvent, with: { type: enroute, sequence: 3 }, copies: 2 }
      - { name: shipmentEvent, with: { type: delivered, sequence: 4 } }
`,
    });
    const args = ['mock', FREIGHT, '--scenario', 'faults.yaml', '--webhook-url', url];
    const mock = await waybillServer(args, { cwd, env: { WAYBILL_WEBHOOK_SECRET: SECRET } });
    expect(mock.webhookSecret).toBeUndefined();
    await caller(mock.url).tender('key-00001');
    await expect.poll(() => outcomes, { timeout: 60_000 }).toEqual(['handled', 'handled', 'duplicate']);
    expect(handled.map(({ type }) => type)).toEqual(['delivered', 'enroute']);

    const body = JSON.stringify({ name: 'shipmentEvent', with: { type: 'dispatched' } });
    const sent = await (await fetch(`${mock.url}/__waybill/webhooks`, { method: 'POST', body })).json();
    expect(sent.deliveries).toMatchObject([{ status: 204, payload: { type: 'dispatched' } }]);
    await expect
      .poll(mock.log, { timeout: 60_000 })
      .toMatch(/^POST \/tenders -> 201$[\s\S]*^webhook shipmentEvent msg_/m);
  });

  test.each([
    [
      '- operation: createTendr',
      /faults.yaml:2: the contract has no operation "createTendr"\nDid you mean "createTender"/,
    ],
    ['- delayMs: 5\n  - status: 503', /faults.yaml:3: no request can reach this rule/],
    ['- delay: 5', /faults.yaml:2: "rules.0.delay" is not a known field. Did you mean "delayMs"/],
    [
      '- { operation: getTender, status: 418 }',
      /faults.yaml:2: GET \/tenders\/{tenderId} does not document the status 418/,
    ],
    ['- { operation: getTender, with: { status: lost } }', /faults.yaml:2: .*no valid value has {"status":"lost"}/],
    ['- webhooks: [{ name: shipmentEvent }]', /faults.yaml:2: there is no address.*\nGive --webhook-url/],
  ])('that cannot be played is refused at the start: %s', async (rule, message) => {
    const cwd = scratch({ 'faults.yaml': `rules:\n  ${rule}\n` });
    const { code, stderr } = await waybill(['mock', FREIGHT, '--port', '0', '--scenario', 'faults.yaml'], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

test('a webhook goes to the given address alone, and a failed delivery is reported', async () => {
  const elsewhere = await recorder();
  const target = await recorder((response) => response.writeHead(307, { location: elsewhere.baseUrl }).end());
  const document = api({
    webhooks: {
      ping: {
        post: {
          parameters: [{ name: 'X-Site', in: 'header', required: true, schema: { const: 'a' } }],
          requestBody: json(ref('Ping')),
        },
      },
    },
    components: { schemas: { Ping: object({ n: { const: 1 } }) } },
  });
  const mock = await mockOf(document, { webhooks: { url: target.baseUrl, signature: { scheme: 'sha256' } } });
  expect(await mock.sendWebhook({ name: 'ping' })).toMatchObject([{ status: 307 }]);
  expect(target.seen).toMatchObject([
    { body: '{"n":1}', headers: { 'x-site': 'a', 'x-hub-signature-256': expect.stringMatching(/^sha256=/) } },
  ]);
  expect(elsewhere.seen).toEqual([]);
  const hangingUp = await recorder((response) => response.destroy());
  const unheard = await mockOf(document, { webhooks: { url: hangingUp.baseUrl } });
  expect(await unheard.sendWebhook({ name: 'ping' })).toMatchObject([{ error: expect.any(String) }]);
});

test("an operation is served under each of its servers' paths", async () => {
  const get = { responses: { 204: { description: '' } } };
  const variables = { version: { default: 'v1', enum: ['v1', 'v2'] } };
  const paths = { '/a': { get }, '/b': { servers: [{ url: 'https://files.example/files' }], get } };
  const { call } = await mockOf(api({ servers: [{ url: './{version}', variables }], paths }));
  const statuses = await Promise.all(['/v2/a', '/files/b', '/files/a'].map(async (path) => (await call(path)).status));
  expect(statuses).toEqual([204, 204, 404]);
});

test.each([
  ['application/json;v=2', 2],
  ['application/json; v=1; q=0, */*', 2],
  ['application/json; charset=utf-8; v=2', 2],
  ['application/json', 1],
])('Accept: %s gets version %i', async (accept, version) => {
  const content = Object.fromEntries([1, 2].map((v) => [`application/json; v=${v}`, { schema: { const: v } }]));
  const { call } = await mockOf(
    api({ paths: { '/a': { get: { responses: { 200: { description: '', content } } } } } }),
  );
  expect(await (await call('/a', { headers: { accept } })).json()).toBe(version);
});
