import { beforeAll, expect, test } from 'vitest';
import { sampleLoad } from '../../../examples/freight/samples.js';
import * as sdk from '../../../generated/freight/index.js';
import { startExampleProvider, TOKEN } from '../../harness/examples.js';

let provider;
let client;
beforeAll(async () => {
  provider = await startExampleProvider();
  client = sdk.createClient({ baseUrl: provider.url, auth: { bearerToken: TOKEN } });
});

test("the ids in the contract's examples exist", async () => {
  const results = [
    await sdk.getTender(client, { path: { tenderId: 'tnd_7k2m9x4q' } }),
    await sdk.getShipment(client, { path: { shipmentId: 'shp_7k2m9x4q' } }),
    await sdk.getTelemetry(client, { path: { truckId: 'trk_7k2m9x4q' } }),
  ];
  expect(results.map(({ status }) => status)).toEqual([200, 200, 200]);
});

test("every refusal is in the contract's words", async () => {
  const body = sampleLoad('LOAD-1');
  const { earliest, latest } = body.pickupWindow;
  await sdk.createTender(client, { body }, { idempotencyKey: 'used-once' });
  const results = [
    await sdk.listShipments(sdk.createClient({ baseUrl: provider.url, auth: { bearerToken: 'wrong' } })),
    await sdk.listShipments(client, { query: { limit: 101 } }),
    await sdk.listShipments(client, { query: { cursor: 'made-up' } }),
    await sdk.createTender(client, { body: { ...body, equipment: 'flatbed' } }),
    await sdk.createTender(client, { body: { ...body, pickupWindow: { earliest: latest, latest: earliest } } }),
    await sdk.createTender(client, { body: sampleLoad('LOAD-2') }, { idempotencyKey: 'used-once' }),
    await sdk.sendCommand(client, { path: { shipmentId: 'shp_7k2m9x4q' }, body: { type: 'START' } }),
    await sdk.getShipment(client, { path: { shipmentId: 'shp_00000000' } }),
  ];
  expect(results.map(({ status, error }) => [status, error.code, error.issues?.[0].path])).toEqual([
    [401, 'unauthorized', undefined],
    [400, 'invalid_request', 'limit'],
    [400, 'invalid_request', 'cursor'],
    [400, 'invalid_request', '/equipment'],
    [400, 'invalid_request', '/pickupWindow'],
    [409, 'key_reused', undefined],
    [409, 'wrong_state', undefined],
    [404, 'not_found', undefined],
  ]);
});

test('pages hold each shipment once, oldest first', async () => {
  const references = ['A', 'B', 'C'];
  for (const reference of references) await sdk.createTender(client, { body: sampleLoad(reference) });
  const shipments = sdk.paginateByCursor((cursor) => sdk.listShipments(client, { query: { cursor, limit: 2 } }), {
    items: (page) => page.items,
    next: (page) => page.nextCursor,
  });
  const listed = [];
  for await (const { reference } of shipments) listed.push(reference);
  expect(listed.filter((reference) => !reference.startsWith('LOAD-'))).toEqual(references);
});
