import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { add, createKey, deploy, generate, narrow, replayValidationLog, update } from '../../src/index.js';
import { scratch, waybillOk, writeFiles } from '../harness/cli.js';
import { fleet, fleetTeam } from '../harness/consumer.js';
import { load } from '../harness/sdk.js';

const readersIn = (folder) => JSON.parse(readFileSync(join(folder, 'waybill.json'), 'utf8')).contracts.fleet.readers;

let team;
let early;
async function added(options = {}, files = {}) {
  const folder = scratch({ 'package.json': { type: 'module' }, ...files });
  await add('fleet', { folder, registry: team.folder, ...options });
  return folder;
}

beforeAll(async () => {
  team = await fleetTeam();
  early = await added();
  await team.ok('policy', 'fleet', '--readers', 'tolerant');
});

test("a new contract follows the policy's readers, and add says so once", async () => {
  const cwd = scratch();
  const { stdout } = await waybillOk(['add', 'fleet', '--registry', team.folder], { cwd });
  expect(stdout).toMatch(/tolerant reader, as its policy says.*older Waybill must be upgraded/);
  expect(readersIn(cwd)).toBe('tolerant');
  expect((await waybillOk(['add', 'fleet'], { cwd })).stdout).not.toContain('tolerant');
  await waybillOk(['add', 'fleet', '--readers', 'strict'], { cwd });
  expect(readersIn(cwd)).toBe('strict');
});

test.each([
  [{ readers: 'strict' }, 'strict'],
  [{ client: false }, undefined],
  [{ expects: 'own.json' }, undefined],
  [{ targets: ['python'] }, undefined],
  [{ client: false, readers: 'tolerant' }, 'tolerant'],
])('with %j, the readers are %s', async (options, readers) => {
  expect(readersIn(await added(options, { 'own.json': fleet() }))).toBe(readers);
});

test('no command switches an existing contract', async () => {
  const code = `import { createClient, getLoad, orThrow } from './sdk/index.js';
export const isOpen = (await orThrow(getLoad(createClient({ baseUrl: '' }), { path: { id: 'a' } }))).status === 'open';`;
  for (const folder of [early, await added()]) {
    const before = readersIn(folder);
    writeFiles(folder, { 'use.ts': code });
    await add('fleet', { folder, output: 'sdk' });
    for (const command of [update, generate]) await command({ folder });
    expect((await narrow({ folder }))[0].slice.fields).toEqual({ getLoad: ['status'] });
    expect(readersIn(folder)).toBe(before);
  }
  expect(readersIn(early)).toBeUndefined();
});

test('a log replays each decision by the reader that made it', async () => {
  await deploy(await team.open(), 'fleet', '1.0.0', { key: team.key, environment: 'production' });
  const folder = await added({ output: 'sdk', operations: ['createLoad'], targets: ['audit', 'server'] });
  const [sdk, audit] = [await load(folder), await load(folder, 'audit')];
  const [file, keyFile] = [join(folder, 'log.jsonl'), join(folder, 'log.key')];
  await createKey(keyFile);
  const { record: onDecision, close } = audit.openValidationLog({ file, key: readFileSync(keyFile, 'utf8') });

  const place = { city: 'a', zip: 'b' };
  const body = { id: 'a', weight: 1, status: 'lost', origin: place, destination: place, stops: [], labels: {} };
  const call = (fetch, equipment) => {
    const options = { baseUrl: 'http://127.0.0.1', fetch, onDecision, validateRequests: true, retry: false };
    return sdk.createLoad(sdk.createClient(options), { body: { equipment } }).catch(() => {});
  };
  await call(async () => Response.json(body), 'dry');
  await call(undefined, 'flatbed');
  sdk.decodeLoad({ ...body, status: null }, { onDecision });
  const handlers = { createLoad: () => ({ status: 200, body }) };
  await call(sdk.createServer({ handlers, onDecision, onError: () => {} }), 'dry');
  close();

  const lines = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const decisions = lines.filter(({ kind }) => kind === 'decision');
  expect(
    new Set(decisions.map(({ source, outcome, readers = 'strict' }) => `${source} ${outcome} ${readers}`)),
  ).toEqual(
    new Set([
      'request valid strict',
      'response valid tolerant',
      'request invalid strict',
      'decode invalid tolerant',
      'response invalid strict',
    ]),
  );
  expect(await replayValidationLog(await team.open(), file)).toMatchObject({ ok: true, replayed: decisions.length });
});
