import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, run, writeFiles } from '../harness/cli.js';
import { api, compile, freight, json, load, object, recorder, ref, writeSdk } from '../harness/sdk.js';

test('fixtures are valid, take overrides, and refuse those that the contract would', async () => {
  const { folder } = await writeSdk(await freight(), { targets: ['fixtures'] });
  const [fixtures, sdk] = [await load(folder, 'fixtures'), await load(folder)];
  const names = Object.keys(sdk).flatMap((name) => /^decode(\w)(\w+)$/.exec(name)?.slice(1).join('') ?? []);
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) {
    const value = fixtures[`${name[0].toLowerCase()}${name.slice(1)}Fixture`]();
    expect(sdk[`decode${name}`](value).ok, name).toBe(true);
  }
  const { tenderFixture, tenderRequestFixture } = fixtures;
  expect(tenderFixture({ status: 'declined' })).toHaveProperty('reason');
  const { origin } = tenderRequestFixture();
  expect(tenderRequestFixture({ origin: { name: 'Dock 9' } }).origin).toEqual({ ...origin, name: 'Dock 9' });
  expect(tenderRequestFixture().origin).not.toBe(origin);
  expect(() => tenderRequestFixture({ weightKg: -1 })).toThrow(
    /TenderRequest would not match the contract: \/weightKg/,
  );
  expect(() => tenderRequestFixture({ origin: undefined })).toThrow(/\/origin is required/);
});

test('msw handlers answer the generated client, typed and validated', async () => {
  const { folder } = await writeSdk(await freight(), { targets: ['fixtures', 'msw'] });
  writeFiles(folder, {
    'use.ts': `import { setupServer } from 'msw/node';
import { shipmentFixture } from './sdk/fixtures.js';
import { createClient, getShipment, getTender, listShipments } from './sdk/index.js';
import { createMswHandlers } from './sdk/msw.js';

export const mistakes = () => [
  // @ts-expect-error: no such status
  shipmentFixture({ status: 'lost' }),
  // @ts-expect-error: no such answer
  createMswHandlers({ baseUrl: '', handlers: { getShipment: () => ({ status: 201, body: shipmentFixture() }) } }),
];

const baseUrl = \`\${process.argv[2]}/v1/\`;
const server = setupServer(
  ...createMswHandlers({
    baseUrl,
    onError() {},
    handlers: {
      getShipment: ({ path }) => ({ status: 200, body: shipmentFixture({ id: path.shipmentId }) }),
      listShipments: () => ({ status: 200, body: JSON.parse('{}') }),
    },
  }),
);
server.listen({ onUnhandledRequest: 'error' });
const client = createClient({ baseUrl, auth: { bearerToken: 'any' }, retry: { attempts: 1 } });
const shipment = await getShipment(client, { path: { shipmentId: 'shp_abcdefgh' } });
const tender = await getTender(client, { path: { tenderId: 'tnd_abcdefgh' } });
const refused = await fetch(\`\${baseUrl}shipments?limit=0\`, { headers: { authorization: 'Bearer any' } });
console.log(shipment.ok && shipment.data.id, tender.status, (await listShipments(client)).status, refused.status);
server.close();
`,
  });
  expect(await compile(folder, { types: ['node'] })).toBe('');
  const { baseUrl, seen } = await recorder();
  const tsx = join(PROJECT, 'node_modules/tsx/dist/cli.mjs');
  const { stdout, stderr } = await run(process.execPath, [tsx, 'use.ts', baseUrl], { cwd: folder });
  expect([stdout + stderr, seen]).toEqual(['shp_abcdefgh 200 500 400\n', []]);
});

test("a schema with no value is a warning, and users' text stays text", async () => {
  const text = `'"\`\${x}*/\u2028</script>`;
  const document = api({
    paths: { '/a': { get: { responses: { 200: json(ref('Never')) } } } },
    components: { schemas: { Never: object({ a: false }), Odd: { const: text } } },
  });
  const { folder, warnings } = await writeSdk(document, { targets: ['fixtures', 'msw'] });
  expect(warnings).toEqual([
    expect.stringMatching(/^Never gets no fixture/),
    expect.stringMatching(/^No answer can be built/),
  ]);
  expect((await load(folder, 'fixtures')).oddFixture()).toBe(text);
  expect(await compile(folder)).toBe('');
});
