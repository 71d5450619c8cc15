import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { decodeReading } from '../../../examples/tms/telemetry.js';
import { add, assertMigrations, generate, narrow, update } from '../../../src/index.js';
import { PROJECT, waybill, writeFiles } from '../../harness/cli.js';
import { provider, snapshot } from '../../harness/registry.js';
import { api, compile, json, load, object, ref } from '../../harness/sdk.js';

const number = (maximum) => ({ type: 'number', minimum: 0, maximum });
const notes = { type: 'array', items: { type: 'string' } };
const GEARS = { type: 'string', enum: ['park', 'drive', 'tow'] };
const PING = {
  mph: object({ mph: number(100), gear: ref('Gear'), notes }, { required: ['mph', 'gear'] }),
  kph: object({ kph: number(161), gear: ref('Gear'), notes }, { required: ['kph', 'gear'] }),
  nested: object({ speed: object({ kph: number(161) }), moving: { type: 'boolean' } }),
};

function fleet(Ping, { paths = [], description = '', schemas = {} } = {}) {
  const get = (operationId, name) => ({ get: { operationId, responses: { 200: json(ref(name)) } } });
  return api({
    paths: { '/ping': get('getPing', 'Ping'), ...Object.fromEntries(paths.map((id) => [`/${id}`, get(id, 'Gear')])) },
    components: { schemas: { Ping: { ...Ping, description }, Gear: GEARS, ...schemas } },
  });
}

const STEPS = {
  '2.0.0': ({ mph, ...rest }) => ({ ...rest, kph: mph * 1.609 }),
  '3.0.0': ({ kph, gear }) => ({ speed: { kph }, moving: gear !== 'park' }),
};
const envelope = (version, payload) => ({ version, messageId: 'm1', source: 'truck-7', payload });

async function published(releases) {
  const team = await provider();
  for (const [version, document] of Object.entries(releases)) await team.publish(`fleet@${version}`, document);
  return team;
}

let consumers = 0;
function consumerOf(team) {
  const folder = join(team.cwd, `consumer${++consumers}`);
  writeFiles(folder, { 'package.json': { type: 'module' }, 'waybill.json': { registry: '../registry' } });
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

async function added(team, reference, options = {}) {
  const folder = consumerOf(team);
  await add(reference, { folder, output: 'sdk', migrateFrom: { Ping: '1.0.0' }, ...options });
  return folder;
}

const lockOf = (folder) => JSON.parse(readFileSync(join(folder, 'waybill.lock'), 'utf8')).contracts.fleet;

let team;
let folder;
let sdk;
beforeAll(async () => {
  team = await published({
    '1.0.0': fleet(PING.mph),
    '1.1.0': fleet(PING.mph, { paths: ['getGear'], description: 'Only the wording of Ping is new.' }),
    '2.0.0-rc.1': fleet(PING.nested),
    '2.0.0': fleet(PING.kph),
    '3.0.0': fleet(PING.nested, { paths: ['getGear'], schemas: { Late: { type: 'string' } } }),
  });
  folder = consumerOf(team);
  const result = await waybill(['add', 'fleet', '-o', 'sdk', '--migrate-from', 'Ping=1.0.0'], { cwd: folder });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  sdk = await load(folder, 'migrations');
});

describe('a message decoder', () => {
  const current = { speed: { kph: 16.09 }, moving: true };

  test.each([
    ['1.0.0', { mph: 10, gear: 'drive' }],
    ['1.1.0', { mph: 10, gear: 'drive' }],
    ['1.10.3', { mph: 10, gear: 'drive', addedSince: true }],
    ['2.0.0', { kph: 16.09, gear: 'tow' }],
    ['3.0.0', current],
    ['3.0.1', current],
  ])('reads %s', (version, payload) => {
    const decoded = sdk.createPingDecoder(STEPS)(envelope(version, payload));
    expect(decoded).toEqual({ ok: true, data: current, version, messageId: 'm1', source: 'truck-7' });
  });

  test.each(['0.9.0', '4.0.0', '2.0.0-rc.1', '3.1.0-rc.1', '1', 'v1.0.0', '01.0.0', 'constructor'])(
    'does not know %s',
    (version) => {
      expect(sdk.createPingDecoder(STEPS)(envelope(version, current)).error).toMatchObject({
        reason: 'unknown-version',
        message: `Ping: version "${version}" is unknown. This reads 1.0.0, 1.1.0, 2.0.0, 3.0.0`,
      });
    },
  );

  test.each([
    [null, 'it must be an object'],
    [current, '/version must be a string that is not empty'],
    [envelope(1, current), '/version must be a string that is not empty'],
    [{ ...envelope('3.0.0', current), source: '' }, '/source must be a string that is not empty'],
    [envelope('3.0.0'), '/payload is required'],
  ])('refuses the envelope %j', (given, fault) => {
    const { error } = sdk.createPingDecoder(STEPS)(given);
    expect([error.reason, error.message]).toEqual(['bad-envelope', `Ping: the envelope is malformed: ${fault}`]);
  });

  test('judges a payload by its own version, before any step', () => {
    const decode = sdk.createPingDecoder({ ...STEPS, '2.0.0': () => expect.unreachable() });
    expect(decode(envelope('1.0.0', { kph: 10, gear: 'park' })).error).toMatchObject({
      reason: 'invalid-payload',
      message: 'Ping: the value does not match fleet@1.0.0: /mph is required',
      cause: { name: 'ValidationError', path: '/mph' },
    });
  });

  test('blames the step that gives an invalid value or throws, even if the next would hide it', () => {
    const upgrade = (step) =>
      sdk.createPingDecoder({ '2.0.0': step, '3.0.0': () => current }).upgrade('1.0.0', { mph: 1, gear: 'park' }).error;
    expect(upgrade((older) => ({ ...older, kph: Number.NaN }))).toMatchObject({
      reason: 'failed-step',
      step: '2.0.0',
      cause: { path: '/kph' },
    });
    expect(upgrade((older) => older.notes.length)).toMatchObject({ step: '2.0.0', cause: expect.any(TypeError) });
  });

  test('runs an optional step, and reports each validation under its own version', () => {
    const decisions = [];
    const decode = sdk.createPingDecoder({ ...STEPS, '1.1.0': (older) => ({ ...older, mph: older.mph * 2 }) });
    const onDecision = ({ contract }) => decisions.push([contract.version, contract.digest]);
    expect(decode(envelope('1.0.0', { mph: 5, gear: 'tow' }), { onDecision }).data).toEqual(current);
    const { earlier, version, digest } = lockOf(folder);
    expect(decisions).toEqual([...Object.entries(earlier), [version, digest]]);
  });

  test('refuses a missing or a stray step where there is no compiler', () => {
    expect(() => sdk.createPingDecoder({ '3.0.0': STEPS['3.0.0'] })).toThrow('Ping needs a step to 2.0.0');
    expect(() => sdk.createPingDecoder({ ...STEPS, '1.0.0': (older) => older })).toThrow('takes no step to 1.0.0');
  });

  test('below 1.0.0, takes a later patch but no later minor', async () => {
    const early = await published({ '0.1.0': fleet(PING.mph) });
    const { createPingDecoder } = await load(
      await added(early, 'fleet', { migrateFrom: { Ping: '0.1.0' } }),
      'migrations',
    );
    const reads = (version) => createPingDecoder({}).upgrade(version, { mph: 1, gear: 'park' }).ok;
    expect(['0.1.0', '0.1.4', '0.2.0', '1.1.0'].map(reads)).toEqual([true, true, false, false]);
  });
});

describe('the compiler', () => {
  const TO_2 = `'2.0.0': ({ mph, ...rest }) => ({ ...rest, kph: mph * 1.609 }),`;
  const TO_3 = `'3.0.0': ({ kph }) => ({ speed: { kph }, moving: kph > 0 }),`;
  const using = (steps, extension = '.js') => `import { createPingDecoder } from './sdk/migrations${extension}';
const message = createPingDecoder({ ${steps} })({});
export const kph: number | string = message.ok ? message.data.speed.kph : message.error.reason;
`;

  test.each(['typescript', 'typescript-latest'])('%s takes a whole chain, and no other', async (compiler) => {
    writeFiles(folder, {
      'whole.ts': using(TO_2 + TO_3),
      'missing.ts': using(TO_3),
      'unchanged.ts': using(`'2.0.0': (older) => older, ${TO_3}`),
      'stray.ts': using(`${TO_2} ${TO_3} '4.0.0': () => ({})`),
    });
    const output = await compile(folder, {}, compiler);
    expect(output.match(/^[\w/.]+(?=\(\d)/gm)).toEqual(['missing.ts', 'stray.ts', 'unchanged.ts']);
    expect(output).toMatch(/Property '"?2\.0\.0"?' is missing/);
  });

  test('asks for the new step after an update', async () => {
    const folder = await added(team, 'fleet@^2', { importExtension: 'ts' });
    const options = { allowImportingTsExtensions: true };
    writeFiles(folder, { 'use.ts': using(TO_2, '.ts').replace('speed.kph', 'kph') });
    expect(await compile(folder, options)).toBe('');
    expect(Object.values(snapshot(join(folder, 'sdk'))).join()).not.toMatch(/\.js';/);
    await update({ folder, latest: true });
    expect(await compile(folder, options)).toMatch(/Property '"?3\.0\.0"?' is missing/);
  });
});

describe('migrateFrom', () => {
  test('gives one folder to each earlier form, which the gate holds to the lock', async () => {
    const files = Object.keys(lockOf(folder).files).filter((file) => /^versions.*types/.test(file));
    expect(files).toEqual(['versions/Ping/1.0.0/types.ts', 'versions/Ping/2.0.0/types.ts']);

    const cwd = await added(team, 'fleet');
    expect((await waybill(['check'], { cwd })).code).toBe(0);
    const config = JSON.parse(readFileSync(join(cwd, 'waybill.json'), 'utf8'));
    config.contracts.fleet.migrateFrom.Ping = '2.0.0';
    writeFiles(cwd, { 'waybill.json': config });
    expect((await waybill(['check'], { cwd })).stdout).toContain('disagree on "migrateFrom"');
    await generate({ folder: cwd });
    expect(existsSync(join(cwd, 'sdk/versions/Ping/1.0.0'))).toBe(false);
  });

  test('takes in a backport on update, and not before', async () => {
    const team = await published({ '1.0.0': fleet(PING.mph), '2.0.0': fleet(PING.kph) });
    const folder = await added(team, 'fleet');
    await team.publish('fleet@1.1.0', fleet(PING.mph, { paths: ['getGear'] }));
    expect(await generate({ folder, dryRun: true })).toMatchObject([{ changed: [] }]);
    await update({ folder });
    expect(Object.keys(lockOf(folder).earlier)).toEqual(['1.0.0', '1.1.0']);
  });

  test('keeps its message in a slice, through add and narrow', async () => {
    const folder = await added(team, 'fleet', { operations: ['getGear'] });
    writeFiles(folder, {
      'use.ts': `import { createClient, getGear } from './sdk/index.js';
import { createPingDecoder } from './sdk/migrations.js';
console.log(createPingDecoder, await getGear(createClient({ baseUrl: '' })));`,
    });
    expect(await narrow({ folder })).toMatchObject([{ slice: { operations: ['getGear'], messages: ['Ping'] } }]);
  });

  test.each([
    ['fleet', 'Ping=1.5.0', 'fleet has no version 1.5.0'],
    ['fleet', 'Ping=^1', '"^1" is not a version'],
    ['fleet', 'Ping', 'not of the form Message=version'],
    ['fleet', 'Late=1.0.0', 'fleet@1.0.0 has no schema "Late" to migrate'],
    ['fleet', 'Pong=1.0.0', 'the contract has no message "Pong"'],
    ['fleet@^2', 'Ping=3.0.0', 'has 3.0.0, which is later than 2.0.0'],
  ])('add %s --migrate-from %s writes nothing', async (reference, flag, message) => {
    const cwd = consumerOf(team);
    const result = await waybill(['add', reference, '--migrate-from', flag], { cwd });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(['waybill.lock', 'generated'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  });
});

describe('assertMigrations', () => {
  async function failureOf(steps) {
    const error = await assertMigrations(sdk.createPingDecoder({ ...STEPS, ...steps }), { folder }).catch((e) => e);
    expect(error.code).toBe('migration-failed');
    const [, version, payload] = /payload of fleet@(\S+) .*?\n(.*)/s.exec(error.message);
    return { version, step: error.cause.step, payload: JSON.parse(payload) };
  }

  test('passes sound steps, on each earlier version', async () => {
    const tried = await assertMigrations(sdk.createPingDecoder(STEPS), { folder });
    expect(tried.map(({ version }) => version)).toEqual(['1.0.0', '1.1.0', '2.0.0']);
    expect(Math.min(...tried.map(({ payloads }) => payloads))).toBeGreaterThan(50);
  });

  test('finds the least number that leaves the new range, although the step changes its argument', async () => {
    const failure = await failureOf({ '2.0.0': (older) => Object.assign(older, { kph: older.mph * 2, mph: 0 }) });
    expect(failure).toEqual({ version: '1.1.0', step: '2.0.0', payload: { mph: 81, gear: expect.any(String) } });
  });

  test('finds a forgotten enum value and a forgotten optional field', async () => {
    const byGear = ({ kph, gear }) => ({ speed: { kph }, moving: { park: false, drive: true }[gear] });
    expect(await failureOf({ '3.0.0': byGear })).toEqual({
      version: '2.0.0',
      step: '3.0.0',
      payload: { kph: 0, gear: 'tow' },
    });
    const byNotes = ({ kph, notes }) => ({ speed: { kph }, moving: notes.length > 0 });
    expect((await failureOf({ '3.0.0': byNotes })).payload).toEqual({ kph: 0, gear: expect.any(String) });
  });

  test("finds a list past the newer version's limit, a time with an offset, and an async step", async () => {
    const ping = (more) => object({ notes: { ...notes, ...more }, at: { type: 'string', format: 'date-time' } });
    const team = await published({ '1.0.0': fleet(ping({})), '2.0.0': fleet(ping({ maxItems: 10 })) });
    const other = await added(team, 'fleet@1 || 2');
    const { createPingDecoder } = await load(other, 'migrations');
    const tried = (step) => assertMigrations(createPingDecoder({ '2.0.0': step }), { folder: other, runs: 0 });
    await expect(tried((older) => older)).rejects.toThrow(/notes must have 10 or fewer items/);
    await expect(tried(({ at }) => ({ notes: [], at: `${at.slice(0, -1)}Z` }))).rejects.toThrow(/\+01:00/);
    await expect(tried(async () => Promise.reject(new Error('late')))).rejects.toThrow(/is async/);
  });

  test('does not pass what it could not try', async () => {
    const impossible = object({ id: { type: 'string', minLength: 2, maxLength: 1 } });
    const team = await published({ '1.0.0': fleet(impossible), '2.0.0': fleet(PING.kph) });
    const other = await added(team, 'fleet');
    const decoder = (await load(other, 'migrations')).createPingDecoder({ '2.0.0': STEPS['2.0.0'] });
    await expect(assertMigrations(decoder, { folder: other })).rejects.toMatchObject({ code: 'no-payload' });
    await expect(assertMigrations(decoder, { folder })).rejects.toMatchObject({ code: 'stale-decoder' });
    await expect(assertMigrations(sdk.createPingDecoder, { folder })).rejects.toMatchObject({ code: 'usage' });
  });

  test("passes the example TMS's telemetry", async () => {
    expect(await assertMigrations(decodeReading)).toMatchObject([{ version: '1.0.0' }, { version: '1.1.0' }]);
  });
});
