import { describe, expect, onTestFinished, test } from 'vitest';
import { startMock } from '../../../src/index.js';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { api, json, listen, load, object, writeSdk } from '../../harness/sdk.js';

const secrets = ['a shared text'];
const text = { type: 'string' };
const hook = (schema, rest = {}) => ({ post: { requestBody: json(schema), ...rest } });
const header = (parts = {}) => ({
  parameters: [{ name: 'X-Event', in: 'header', required: true, schema: text, ...parts }],
});
const booked = object({ action: { enum: ['booked'] }, loadId: text });
const loose = object({ note: text }, { required: [] });

/** `deliver` gives the handler that ran, with the place of any mismatch, or else the status. */
async function receiverOf(webhooks, slice) {
  const { folder, warnings } = await writeSdk(api({ webhooks }), { slice });
  const sdk = await load(folder);
  const ran = [];
  const handle = ({ name, mismatch }) => ran.push(mismatch ? `${name} ${mismatch.path}` : name);
  const handlers = Object.fromEntries(Object.keys(webhooks).map((name) => [name, handle]));
  const receiver = (options) => sdk.createWebhookReceiver({ secrets, handlers, onReport() {}, ...options });
  async function deliver(payload, { event, ...options } = {}) {
    const body = typeof payload === 'string' ? payload : JSON.stringify(payload);
    const headers = { ...(await sdk.signWebhook(body, { secrets })), ...(event && { 'x-event': event }) };
    const { status } = await receiver(options)(new Request('http://127.0.0.1/', { method: 'POST', body, headers }));
    return ran.pop() ?? status;
  }
  return { deliver, warnings, ran, listener: sdk.toNodeListener(receiver()) };
}

describe('a tag that only one webhook has', () => {
  test.each([
    ['lacks the member', loose],
    ['takes any string there', object({ action: text }, { required: [] })],
    ['has an optional constant of its own', object({ kind: { const: 'beat' } }, { required: [] })],
  ])('keeps a delivery from one that %s', async (_, other) => {
    const { deliver } = await receiverOf({ heartbeat: hook(other), booked: hook(booked) });
    expect(await deliver({ action: 'booked', loadId: 7 })).toBe(400);
    expect(await deliver({ action: 'booked', loadId: 'a' })).toBe('booked');
    expect(await deliver({})).toBe('heartbeat');
  });

  test('may be a header', async () => {
    const { deliver } = await receiverOf({
      heartbeat: hook(loose),
      moved: hook(object({ loadId: text }), header({ schema: { const: 'load.moved' } })),
    });
    expect(await deliver({ loadId: 7 }, { event: 'load.moved' })).toBe(400);
    expect(await deliver({ loadId: 'a' }, { event: 'load.moved' })).toBe('moved');
    expect(await deliver({})).toBe('heartbeat');
  });

  test('marks another event when the slice leaves its webhook out', async () => {
    const { deliver } = await receiverOf({ heartbeat: hook(loose), booked: hook(booked) }, { webhooks: ['heartbeat'] });
    expect(await deliver({ action: 'booked', loadId: 'a' })).toBe(202);
  });

  test('is not a value that both describe, such as a currency', async () => {
    const { deliver } = await receiverOf({
      paid: hook(object({ currency: { enum: ['USD'] }, invoice: text })),
      quoted: hook(object({ currency: text, quote: text })),
    });
    expect(await deliver({ currency: 'USD', quote: 'q' })).toBe('quoted');
  });
});

describe('a header that names the event', () => {
  test.each([
    ["the webhook's name", () => header(), 'load_moved'],
    ['its own example', (example) => header({ example }), 'loads/move'],
    ['one list for all', () => header({ schema: { enum: ['load.moved', 'load.held'] } }), 'load.moved'],
  ])('picks by %s', async (_, parts, event) => {
    const webhooks = { loadHeld: hook(loose, parts('loads/hold')), loadMoved: hook(loose, parts('loads/move')) };
    expect(await (await receiverOf(webhooks)).deliver({}, { event })).toBe('loadMoved');
    expect(await (await receiverOf(webhooks, { webhooks: ['loadMoved'] })).deliver({}, { event })).toBe('loadMoved');
    expect(await (await receiverOf(webhooks, { webhooks: ['loadHeld'] })).deliver({}, { event })).toBe(202);
  });

  test('is passed over when its value names nothing', async () => {
    const webhooks = { a: hook(object({ a: text }), header()), b: hook(object({ b: text }), header()) };
    expect(await (await receiverOf(webhooks)).deliver({ b: '' }, { event: 'v2/other' })).toBe('b');
  });

  test("gives way to the payload's tag", async () => {
    const webhooks = { load: hook(object({ action: { const: 'made' } }), header()), booked: hook(booked, header()) };
    expect(await (await receiverOf(webhooks)).deliver({ action: 'booked', loadId: '' }, { event: 'load' })).toBe(
      'booked',
    );
  });

  const inGroup = (operationId, schema) => hook(schema, { operationId, ...header({ example: 'loads' }) });
  const grouped = {
    a: inGroup('loads/booked', booked),
    b: inGroup('loads/held', object({ action: { const: 'held' } })),
    c: inGroup('dock-slots/booked', booked),
    custom: inGroup('custom', object({ action: text })),
    ping: hook(loose, header()),
  };

  test('picks a group, where the example names one, and the tag picks within it', async () => {
    const { deliver, warnings } = await receiverOf(grouped);
    const payload = { action: 'booked', loadId: 'a' };
    const outcomes = [];
    for (const event of ['loads', 'dock_slots', 'custom', 'new']) outcomes.push(await deliver(payload, { event }));
    expect([outcomes, warnings]).toEqual([['a', 'c', 'custom', 202], []]);
  });

  test('is sent by the mock', async () => {
    const { listener, ran } = await receiverOf(grouped);
    const webhooks = { url: await listen(listener), secret: secrets[0] };
    const mock = await startMock(sourceFromDocument('api', api({ webhooks: grouped })), { webhooks });
    onTestFinished(() => mock.close());
    for (const name of Object.keys(grouped)) await mock.sendWebhook({ name });
    expect(ran).toEqual(Object.keys(grouped));
  });
});

describe('the reporting mode', () => {
  const mismatch = 'report';

  test('gives a broken payload to the handler that its tag names, and to no other', async () => {
    const { deliver } = await receiverOf({ heartbeat: hook(loose), booked: hook(booked) });
    const reports = [];
    const onReport = (report) => reports.push(report);
    expect(await deliver({ action: 'booked', loadId: 7 }, { mismatch, onReport })).toBe('booked /loadId');
    expect(reports).toMatchObject([{ outcome: 'handled', mismatch: { path: '/loadId' } }]);
    expect(await deliver({ note: 7 }, { mismatch })).toBe(400);
    expect(await deliver({ note: 7 }, { mismatch, identify: () => 'heartbeat' })).toBe('heartbeat /note');
  });

  test('refuses another kind of event, and what cannot be parsed, even with one webhook', async () => {
    const { deliver } = await receiverOf({ booked: hook(booked) });
    expect(await deliver({ action: 'booked' }, { mismatch })).toBe('booked /loadId');
    expect(await deliver({ action: 'held', loadId: 'a' }, { mismatch })).toBe(400);
    expect(await deliver('{', { mismatch })).toBe(400);
  });
});

test('a receiver can leave formats unchecked, and they still tell webhooks apart', async () => {
  const at = (format, rest) => hook(object({ at: { ...text, format }, ...rest }));
  const { deliver } = await receiverOf({ daily: at('date'), hourly: at('time', { zone: text }) });
  expect(await deliver({ at: 'soon' })).toBe(400);
  expect(await deliver({ at: 'soon' }, { validateFormats: false })).toBe('daily');
  expect(await deliver({ at: '10:00:00Z', zone: '' }, { validateFormats: false })).toBe('hourly');
});
