// The example carrier and the example TMS, each behind a real socket. The test stands in for the network between them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sampleLoad } from '../../../examples/freight/samples.js';
import { sendEvent } from '../../../examples/freight/send-event.js';
import { eventEndpoint, telemetryEndpoint } from '../../../examples/tms/endpoints.js';
import { Tms } from '../../../examples/tms/tms.js';
import { createClient, toNodeListener } from '../../../generated/freight/index.js';
import { PROJECT, run } from '../../harness/cli.js';
import { startExampleProvider, TOKEN } from '../../harness/examples.js';
import { listen, sdkFor } from '../../harness/sdk.js';

const SECRET = 'example-secret';
const LOAD = sampleLoad('LOAD-1');

/** The carrier's events wait in `outbox` until the test delivers them. */
async function world({ around = (request, serve) => serve(request), client = {} } = {}) {
  const [requests, outbox, statuses, answers] = [[], [], [], []];
  const { carrier, url } = await startExampleProvider((request, serve) => {
    requests.push(`${request.method} ${new URL(request.url).pathname.replace(/shp_\w+/, 'ID')}`);
    return around(request, serve);
  });
  carrier.onEvent = (event) => outbox.push(event);
  const api = createClient({ baseUrl: url, auth: { bearerToken: TOKEN }, ...client });
  const tms = new Tms(api, ({ status }) => statuses.push(status));
  const receive = eventEndpoint(tms, SECRET);
  const eventsUrl = await listen(
    toNodeListener(async (request) => {
      const response = await receive(request);
      answers.push(response.status);
      return response;
    }),
  );
  const send = (type) =>
    sendEvent(
      outbox.find((event) => event.type === type),
      eventsUrl,
      SECRET,
    );
  async function deliver(...types) {
    for (const type of types) await send(type);
  }
  const driveToTheEnd = () => [1, 2].map(() => carrier.drive());
  const shipments = () => [...carrier.shipments.values()].filter(({ reference }) => reference === LOAD.reference);
  return { carrier, tms, requests, outbox, statuses, answers, send, deliver, driveToTheEnd, shipments };
}

test('a load goes from tender to delivery', async () => {
  const { tms, statuses, requests, deliver, driveToTheEnd } = await world();
  const load = await tms.book(LOAD);
  driveToTheEnd();
  await deliver('accepted', 'dispatched', 'enroute', 'delivered', 'pod');
  expect(statuses).toEqual(['accepted', 'dispatched', 'enroute', 'delivered']);
  expect(load.proofOfDelivery).toBe(`https://api.carrier.example/pod/${load.shipmentId}.pdf`);
  expect(requests.filter((request) => request.startsWith('GET'))).toEqual([]);
});

test('a load that the carrier declines or refuses is not started', async () => {
  const { tms, outbox } = await world();
  const declined = await tms.book({ ...LOAD, origin: { ...LOAD.origin, region: 'NY' } });
  const refused = await tms.book({ ...sampleLoad('LOAD-2'), weightKg: 22_001 });
  expect([declined.status, refused.status, outbox]).toEqual(['declined', 'refused', []]);
});

test('a tender that timed out is confirmed by webhook, and dispatched once', async () => {
  const keys = [];
  const { tms, outbox, statuses, deliver, shipments } = await world({
    client: { timeoutMs: 2_000, retry: { attempts: 2, baseDelayMs: 1 } },
    async around(request, serve) {
      const response = await serve(request);
      if (!request.url.endsWith('/tenders')) return response;
      keys.push(request.headers.get('idempotency-key'));
      if (!request.signal.aborted) await once(request.signal, 'abort');
      return response;
    },
  });
  const load = await tms.book(LOAD);
  expect(load.status).toBe('unconfirmed');
  expect(keys).toEqual([load.idempotencyKey, load.idempotencyKey]);

  await deliver('accepted');
  expect(load).toMatchObject({ status: 'accepted', shipmentId: shipments()[0].id });
  await Promise.all([tms.book(LOAD), tms.reconcile(), deliver('dispatched')]);
  expect(statuses).toEqual(['accepted', 'dispatched']);
  expect(shipments()).toHaveLength(1);
  expect(outbox.map(({ type }) => type)).toEqual(['accepted', 'dispatched']);
});

test('an event that comes three times, two of them at once, is handled once', async () => {
  const { tms, answers, send } = await world();
  const takeEvent = vi.spyOn(tms, 'takeEvent');
  await tms.book(LOAD);
  await Promise.all([send('dispatched'), send('dispatched')]);
  await send('dispatched');
  expect(answers).toEqual([204, 204, 204]);
  expect(takeEvent).toHaveBeenCalledOnce();
});

test('"delivered" before "enroute" leaves the load delivered', async () => {
  const { tms, statuses, requests, deliver, driveToTheEnd } = await world();
  const load = await tms.book(LOAD);
  await deliver('dispatched');
  driveToTheEnd();
  await deliver('delivered', 'enroute', 'pod');
  expect(statuses).toEqual(['accepted', 'dispatched', 'delivered']);
  expect(requests.filter((request) => request.startsWith('GET'))).toEqual(['GET /shipments/ID']);
  expect(load.proofOfDelivery).toBeDefined();
});

test('429s make the client back off and open its breaker, and the load is booked when they end', async () => {
  let isLimited = true;
  const events = [];
  const limited = { status: 429, headers: { 'retry-after': '1' } };
  const { tms, requests, shipments } = await world({
    client: {
      retry: { attempts: 5, baseDelayMs: 20, random: () => 0.5 },
      breaker: { failures: 3, coolDownMs: 3_600_000 },
      onEvent: ({ type, delayMs, state }) => /retry|circuit/.test(type) && events.push(delayMs ?? state),
    },
    around: (request, serve) =>
      isLimited ? Response.json({ code: 'rate_limited', message: 'Slow down.' }, limited) : serve(request),
  });
  const load = await tms.book(LOAD);
  expect(events).toEqual([1_010, 1_020, 'open']);
  await tms.book(LOAD);
  expect([load.status, requests.length]).toEqual(['unconfirmed', 3]);
  // The contract documents 429, so each operation opens a circuit of its own.
  await expect(tms.reconcile()).rejects.toMatchObject({ status: 429 });
  await expect(tms.reconcile()).rejects.toMatchObject({ reason: 'circuit-open' });
  expect(requests).toHaveLength(6);

  isLimited = false;
  vi.setSystemTime(Date.now() + 3_600_000);
  onTestFinished(() => vi.useRealTimers());
  await tms.reconcile();
  expect(events.slice(6)).toEqual(['half-open', 'closed', 'half-open', 'closed']);
  expect(shipments()).toMatchObject([{ id: load.shipmentId, status: 'dispatched' }]);
});

test('reconciling finds events that never came, on any page', async () => {
  const { carrier, tms, requests, deliver, driveToTheEnd } = await world();
  const { onEvent } = carrier;
  carrier.onEvent = () => {};
  for (let count = 0; count < 30; count++) carrier.tender(sampleLoad(`OTHER-${count}`));
  carrier.onEvent = onEvent;
  const load = await tms.book(LOAD);
  driveToTheEnd();
  await deliver('dispatched', 'enroute');
  expect(load.status).toBe('enroute');

  await tms.reconcile();
  expect(load).toMatchObject({ status: 'delivered', sequence: 5 });
  expect(requests.filter((request) => request === 'GET /shipments')).toHaveLength(2);
  expect([...tms.loads.keys()]).toEqual([LOAD.reference]);
});

test('version 1 telemetry is read as version 2', async () => {
  const document = JSON.parse(readFileSync('generated/openapi/freight-1.0.0.json', 'utf8'));
  const truck = await sdkFor(document, { contract: 'freight', version: '1.0.0', slice: { messages: ['Telemetry'] } });
  const { data: reading } = truck.decodeTelemetry(document.components.schemas.Telemetry.examples[0]);
  const trucks = new Map();
  const url = await listen(toNodeListener(telemetryEndpoint(trucks, TOKEN)));
  async function push(version, payload, token = TOKEN) {
    const body = JSON.stringify({ version, messageId: crypto.randomUUID(), source: reading.truckId, payload });
    const response = await fetch(url, { method: 'POST', headers: { authorization: `Bearer ${token}` }, body });
    return response.status === 400 ? (await response.json()).reason : response.status;
  }

  expect(await push(truck.contract.version, reading)).toBe(204);
  const { speedMph, ...rest } = reading;
  const upgraded = { ...rest, speedMps: expect.closeTo(29.06) };
  expect([speedMph, trucks.get(reading.truckId)]).toEqual([65, upgraded]);

  const next = { ...reading, sequence: reading.sequence + 1 };
  const refusals = [push('2.0.0', next), push('3.0.0', next), push('1.0.0', next, 'wrong')];
  expect(await Promise.all(refusals)).toEqual(['invalid-payload', 'unknown-version', 401]);
  expect(trucks.get(reading.truckId)).toEqual(upgraded);
});

test('trip.ts runs as the README says', async () => {
  const { code, stdout, stderr } = await run(process.execPath, ['--import', 'tsx', 'examples/trip.ts']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/^LOAD-48213 is accepted\n.*LOAD-48213 is delivered\nThe proof of delivery is at https:/s);
});

test('freight/main.ts takes a command, and sends its event again until it is taken', async () => {
  const deliveries = [];
  const WEBHOOK_URL = await listen((request, response) => {
    response.writeHead(deliveries.push(request.headers['webhook-id']) === 1 ? 503 : 204).end();
  });
  const child = spawn(process.execPath, ['--import', 'tsx', 'examples/freight/main.ts'], {
    cwd: PROJECT,
    env: { PATH: process.env.PATH, PORT: '0', WEBHOOK_URL },
  });
  onTestFinished(() => child.kill());
  const [url] = /http:\S+/.exec((await once(child.stdout, 'data')).toString());
  const response = await fetch(`${url}/shipments/shp_7k2m9x4q/commands`, {
    method: 'POST',
    headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json', 'idempotency-key': 'resume-1' },
    body: '{"type":"RESUME"}',
  });
  expect(response.status).toBe(202);
  while (deliveries.filter((id) => id === deliveries[0]).length < 2) await sleep(50);
});
