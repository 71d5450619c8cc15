import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { narrow } from '../../../src/index.js';
import { PROJECT, run, writeFiles } from '../../harness/cli.js';
import { consumerIn, fleet, fleetTeam } from '../../harness/consumer.js';
import { provider, snapshot } from '../../harness/registry.js';

const WHOLE = undefined;
const tsconfig = { compilerOptions: { strict: true, noEmit: true, target: 'ES2023', module: 'preserve', types: [] } };
const compiles = async (cwd) =>
  (await run(process.execPath, [join(PROJECT, 'node_modules/typescript-latest/bin/tsc')], { cwd })).stdout;

// OP is an operation that gives a load, GET is such a load, and PAGE is an operation that gives a page of them.
const CASES = [
  [
    'a result',
    'const r = await OP(client); if (r.ok) log(r.data.origin.city, r.status); else log(r.error);',
    ['origin.city'],
  ],
  ['no data', 'if (!(await OP(client)).ok) log(1);', []],
  [
    'destructuring',
    'const { id, origin: { zip: code }, stops: [first], note = "" } = GET; log(id, code, first?.minutes, note);',
    ['id', 'note', 'origin.zip', 'stops[].minutes'],
  ],
  [
    'aliases and choices',
    'const load = GET; let at; at = load.weight > 1 ? load.origin : (load.destination ?? null); log(at?.city);',
    ['destination.city', 'origin.city', 'weight'],
  ],
  [
    'list methods',
    'log(GET.stops.filter((s) => s.minutes > 1).toSorted((a, b) => a.minutes - b.minutes).map((s) => s.place).at(0)?.zip);',
    ['stops[].minutes', 'stops[].place.zip'],
  ],
  [
    'loops and folds',
    'const { stops } = GET; for (const stop of stops) log(stop.place.city); log(stops.length, stops.reduce((n, s) => n + s.minutes, 0));',
    ['stops[].minutes', 'stops[].place.city'],
  ],
  [
    'maps',
    'const { labels } = GET; log(labels[String(1)]?.city, Object.values(labels).map((p) => p.zip.trim()));',
    ['labels.*.city', 'labels.*.zip'],
  ],
  [
    'literal keys',
    "const key = Math.random() ? 'id' : 'weight'; const load = GET; log(load[key], 'note' in load);",
    ['id', 'note', 'weight'],
  ],
  [
    'promises',
    'await orThrow(OP(client)).then((load) => load.origin).catch(() => undefined).then((at) => log(at?.zip));',
    ['origin.zip'],
  ],
  [
    'Promise.all',
    'const [a, b] = await Promise.all([orThrow(OP(client)), Promise.resolve({ weight: 1 })]); log(a.id, b.weight); log((await Promise.all([1].map(() => orThrow(OP(client)))))[0]?.status);',
    ['id', 'status'],
  ],
  [
    'own functions',
    'async function fetchIt() { return { load: GET }; } const cityOf = <T extends { city: string }>(at: T) => at.city; log(cityOf((await fetchIt()).load.origin));',
    ['origin.city'],
  ],
  ['an own type', 'const load: { id: string; origin: { zip: string } } = GET; log(load.id);', ['id', 'origin.zip']],
  ['a type of the contract', 'const cityOf = (at: api.Place) => at.city; log(cityOf(GET.origin));', ['origin']],
  [
    'a picked type',
    "const show = (load: Pick<api.Load, 'id' | 'status'>) => log(load.id); show(GET);",
    ['id', 'status'],
  ],
  [
    'a derived type',
    'type Mine = Awaited<ReturnType<typeof OP>>; const show = (r: Mine) => r.ok && log(r.data.id); show(await OP(client));',
    ['id'],
  ],
  [
    'a field that only a type names',
    "const load = GET; const weight: (typeof load)['weight'] = 1; log(weight, load.id);",
    WHOLE,
  ],
  [
    'pagination',
    'for await (const load of api.paginateByCursor(() => PAGE(client), { items: (p) => p.items, next: (p) => p.next })) log(load.id);',
    ['items[].id', 'next'],
  ],
  [
    'flatMap',
    'log((await orThrow(PAGE(client))).items.flatMap((load) => load.stops).map((s) => s.minutes));',
    ['items[].stops[].minutes'],
  ],
  [
    'a part that escapes',
    'const load = GET; log(load.id, JSON.stringify(load.origin), load.origin.city, { ...load.stops[0] });',
    ['id', 'origin', 'stops[]'],
  ],
  ['a spread', 'log({ ...GET }.id);', WHOLE],
  ['a rest', 'const { id, ...rest } = GET; log(id, rest.weight);', WHOLE],
  ['any', 'log((GET as any).id);', WHOLE],
  ['a variable of type any', 'const load: any = GET; log(load.id);', WHOLE],
  ['a serialised result', 'log(JSON.stringify(await OP(client)));', WHOLE],
  ['unknown code', 'log(GET);', WHOLE],
  ['an unknown callback', 'GET.stops.forEach(log);', ['stops[]']],
  ['a store', 'const all: unknown[] = []; all.push(GET);', WHOLE],
  ['a property', 'const box = { load: {} }; box.load = GET;', WHOLE],
  ['a computed key', "const load = GET; for (const key in load) log(load[key as 'id']);", WHOLE],
  ['a method that reads this', 'const box = { load: GET, show() { log(this.load); } }; log(box.load.id);', WHOLE],
  [
    'an overridden method',
    'class A { put(load: { id: string }) { log(load.id); } } class B extends A { override put(load: object) { log(load); } } const a: A = new B(); a.put(GET);',
    WHOLE,
  ],
  ['an export that nothing imports', 'export async function loader() { return GET; } log((await loader()).id);', WHOLE],
  ['the function itself', 'log(OP);', WHOLE],
];

describe('the fields that code uses', () => {
  let slice;
  let cwd;
  beforeAll(async () => {
    const team = await provider();
    await team.publish(
      'fleet',
      fleet(({ paths }) => {
        for (const [index, [, code]] of CASES.entries()) {
          const { responses } = code.includes('PAGE') ? paths['/loads'].get : paths['/loads/{id}'].get;
          paths[`/case${index}`] = { get: { operationId: `case${index}`, responses } };
        }
      }),
    );
    const files = CASES.map(([, code], index) => [
      `src/case${index}.ts`,
      `import * as api from '../generated/fleet/index.js';
import { orThrow, case${index} as call } from '../generated/fleet/index.js';
import { client, log } from './common.js';
${code.replaceAll('GET', '(await orThrow(OP(client)))').replace(/\b(OP|PAGE)\b/g, 'call')}`,
    ]);
    const common = `import { createClient } from '../generated/fleet/index.js';
export const client = createClient({ baseUrl: '' });
export const { log } = console;`;
    ({ cwd } = await consumerIn(
      team,
      'tms',
      { operations: ['listTrucks'] },
      { 'tsconfig.json': tsconfig, 'src/common.ts': common, ...Object.fromEntries(files) },
    ));
    [{ slice }] = await narrow({ folder: cwd });
  });

  test.each(CASES.map((each, index) => [...each, `case${index}`]))('%s', (_title, _code, fields, operation) => {
    expect(slice.operations).toContain(operation);
    expect(slice.fields[operation]).toEqual(fields);
  });

  test('the code compiles with the newest TypeScript', async () => {
    expect(slice.operations).toHaveLength(CASES.length);
    expect(await compiles(cwd)).toBe('');
  });
});

test('narrow shrinks and widens the slice, and the gate follows it', async () => {
  const team = await fleetTeam();
  const code = (field) => ({
    'src/api.ts': `import { createClient, getLoad, orThrow } from '@fleet';
export const load = (id: string) => orThrow(getLoad(createClient({ baseUrl: '' }), { path: { id } }));`,
    'src/main.ts': `import { load } from './api.js';\nconsole.log((await load('1')).${field});`,
  });
  const config = {
    compilerOptions: { ...tsconfig.compilerOptions, paths: { '@fleet': ['./generated/fleet/index.ts'] } },
  };
  const tms = await consumerIn(team, 'tms', {}, { 'tsconfig.json': config, ...code('id') });
  await team.publish(
    'fleet',
    fleet((_, { Load }) => Object.assign(Load.properties.weight, { type: 'string' })),
  );
  expect((await tms.check()).ok).toBe(false);

  expect((await tms.cli('narrow')).stdout).toBe('The slice of fleet is now:\n   getLoad  id\n');
  expect(tms.read('waybill.json').contracts.fleet).toEqual({
    range: '^1.0.0',
    operations: ['getLoad'],
    fields: { getLoad: ['id'] },
  });
  expect((await tms.check()).ok).toBe(true);

  writeFiles(tms.cwd, code('weight'));
  expect(await compiles(tms.cwd)).toContain("Property 'weight' does not exist");
  const before = snapshot(tms.cwd);
  expect((await tms.cli('narrow', '--check')).code).toBe(1);
  expect(snapshot(tms.cwd)).toEqual(before);
  await narrow({ folder: tms.cwd });
  expect(await compiles(tms.cwd)).toBe('');
  expect((await tms.check()).ok).toBe(false);
});

test('webhooks, decoders, dynamic imports and files that cannot be followed', async () => {
  const team = await fleetTeam();
  const tms = await consumerIn(
    team,
    'tms',
    { operations: ['createLoad'] },
    {
      'hook.ts': `import { createWebhookReceiver, decodePing, type WebhookHandlers } from './generated/fleet/index.js';
const handlers: WebhookHandlers = { loadMoved: ({ payload }) => console.log(payload.at.city, decodePing(1)) };
export default createWebhookReceiver({ secrets: [], handlers, eventId: (delivery) => delivery.payload.loadId });`,
      'script.mjs': `const { createClient, listTrucks } = await import('./generated/fleet/index.js');
const result = await listTrucks(createClient({ baseUrl: '' }));
if (result.ok) console.log(result.data.map((truck) => truck.vin));`,
      'aliased.ts': "import { listLoads } from '~/bundler-alias';\nlistLoads().then((r) => r.data.total);",
      'Load.vue': '<script setup>\nconst load = await getLoad(client)\n</script>',
    },
  );
  const [{ slice, whole }] = await narrow({ folder: tms.cwd, dryRun: true });
  expect(slice).toEqual({
    operations: ['getLoad', 'listLoads', 'listTrucks'],
    webhooks: ['loadMoved'],
    messages: ['Ping'],
    fields: { listTrucks: ['[].vin'], loadMoved: ['at.city', 'loadId'] },
  });
  expect(whole.map(({ operation, file, line }) => [operation, file.split(/[\\/]/).at(-1), line])).toEqual([
    ['listLoads', 'aliased.ts', 2],
    ['getLoad', 'Load.vue', 2],
  ]);
});

test('narrow keeps the slice where the code does not tell, and writes nothing when it cannot read it', async () => {
  const team = await fleetTeam();
  const tms = await consumerIn(team, 'tms', { operations: ['getLoad', 'listTrucks'] });
  const outcome = async (files) => {
    writeFiles(tms.cwd, files);
    return narrow({ folder: tms.cwd }).then(
      ([{ slice }]) => slice,
      ({ code }) => code,
    );
  };
  expect(await outcome({})).toBe('nothing-used');
  expect(await outcome({ 'main.ts': 'const = ;' })).toBe('bad-syntax');
  const dynamic = "import * as api from './generated/fleet/index.js';\nconsole.log(Object.values(api));";
  expect(await outcome({ 'main.ts': dynamic })).toEqual({ operations: ['getLoad', 'listTrucks'] });
  expect(await outcome({ 'tsconfig.json': '{ "include": [' })).toBe('bad-tsconfig');
});

test('narrow keeps the schemas whose fixtures the tests use', async () => {
  const team = await fleetTeam();
  const files = {
    'main.ts': "import { listTrucks } from './generated/fleet/index.js';\nexport { listTrucks };",
    'main.test.ts': "import { pingFixture } from './generated/fleet/fixtures.js';\npingFixture();",
  };
  const tms = await consumerIn(team, 'tms', { targets: ['fixtures'] }, files);
  expect(await narrow({ folder: tms.cwd })).toMatchObject([
    { slice: { operations: ['listTrucks'], messages: ['Ping'] }, warnings: [] },
  ]);
});
