// A log that lost its end is refused by every reader and writer that can know: from a checkpoint, or from its own cache.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { createKey, grantKey, listKeys, mirror, openRegistry, revokeKey, rotateKey } from '../../src/index.js';
import { granted } from '../audit/support.js';
import { scratch, waybill, writeFiles } from '../harness/cli.js';
import { api, snapshot } from '../harness/registry.js';
import { ISOLATED, listen, S3_ENDPOINT, STORES, staticFiles } from '../harness/stores.js';
import { checkpointFile, entry, loadsTeam } from './support.js';

const rolledBack = (path) => ({ code: 'rolled-back', message: expect.stringContaining(path) });

describe('a log that is shorter than the checkpoint beside it', () => {
  let team;
  beforeAll(async () => {
    team = await loadsTeam();
    team.write({ 'load.json': { equipment: 'dry' }, 'api.json': api({ title: 'Other' }) });
    await team.ok('add', 'loads', '--no-client');
    await team.deploy('1.1.0');
    await team.checkpoint();
    rmSync(join(team.folder, entry(4)));
  });

  test.each([
    'lookup loads --env production',
    'lookup --digest 00000000',
    'validate loads load.json --operation createLoad --env production',
    'check',
    'can-i-deploy loads@1.1.0 --env production',
    'list',
    'show loads@1.0.0',
    'evidence loads',
    'deploy loads@1.1.0 --env staging',
    'publish loads api.json',
    'register --name tms',
  ])('stops %s', async (line) => {
    const before = snapshot(team.folder);
    const { code, stdout, stderr } = await team.cli(...line.split(' '));
    expect([code, stdout + stderr]).toEqual([3, expect.stringContaining(`${entry(4)}: it is gone`)]);
    expect(snapshot(team.folder)).toEqual(before);
  });
});

test('a log that went on differently, and a contract that is gone, are refused', async () => {
  const team = await loadsTeam();
  await team.checkpoint();
  rmSync(join(team.folder, entry(3)));
  await team.forge('contracts/loads', { kind: 'yank', version: '1.0.0', reason: 'other' }, [team.key]);
  await expect(team.deploy('1.1.0')).rejects.toMatchObject({ code: 'forked' });
  rmSync(join(team.folder, 'contracts/loads'), { recursive: true });
  await expect((await team.open()).contracts()).rejects.toMatchObject(rolledBack(entry(3)));
  await expect(team.publish('loads', api())).rejects.toMatchObject(rolledBack(entry(3)));
});

describe('a cut trust log', () => {
  let team;
  let grantee;
  beforeAll(async () => {
    team = await loadsTeam();
    await granted(team, 'ci', ['deploy']);
    await granted(team, 'other', ['deploy']);
    await team.checkpoint();
    rmSync(join(team.folder, 'trust/00000003.entry'));
    grantee = await createKey(join(team.cwd, 'new.key'));
  });

  test.each([
    ['a deploy', () => team.deploy('1.1.0')],
    ['a reader', async () => listKeys(await team.open())],
    ['a grant', async () => grantKey(await team.open(), { key: team.key, grantee, asRoot: true })],
    ['a revocation', async () => revokeKey(await team.open(), { key: team.key, target: 'ci', reason: 'stolen' })],
  ])('stops %s', async (_, attempt) => {
    await expect(attempt()).rejects.toMatchObject(rolledBack('trust/00000003.entry'));
  });
});

test("a thief's checkpoint of entries that never were stops reads, but not the revocation that ends it", async () => {
  const team = await loadsTeam();
  const thief = await granted(team, 'watcher', ['checkpoint']);
  const head = { number: 9, hash: `sha256:${'0'.repeat(64)}` };
  const event = { kind: 'checkpoint', expires: '2999-01-01T00:00:00.000Z', heads: { trust: head } };
  const path = await team.forge('checkpoints', event, [thief], { trust: head });
  await expect(team.live()).rejects.toMatchObject({ code: 'rolled-back' });
  await revokeKey(await team.open(), { key: team.key, target: 'watcher', reason: 'stolen', disownFrom: [path] });
  await team.deploy('1.1.0');
  expect(await team.live()).toEqual(['1.1.0']);
});

test('the checkpoint of a key that was rotated since still binds, and a damaged one is not passed over', async () => {
  const team = await loadsTeam();
  await team.checkpoint({ key: await granted(team, 'watcher', ['checkpoint']) });
  const to = await createKey(join(team.cwd, 'next.key'));
  await rotateKey(await team.open(), { key: team.key, from: 'watcher', to });
  team.write({ [`registry/${checkpointFile(2)}`]: 'junk' });
  await expect(team.deploy('1.1.0')).rejects.toMatchObject({ message: expect.stringContaining(checkpointFile(2)) });
  rmSync(join(team.folder, checkpointFile(2)));
  const kept = readFileSync(join(team.folder, entry(3)));
  rmSync(join(team.folder, entry(3)));
  await expect(team.deploy('1.1.0')).rejects.toMatchObject({ code: 'rolled-back' });
  team.write({ [`registry/${entry(3)}`]: kept });
  expect(await team.live()).toEqual(['1.0.0']);
});

test('lookup --since holds the answer to a checkpoint that was kept', async () => {
  const team = await loadsTeam();
  const old = scratch();
  cpSync(team.folder, old, { recursive: true });
  await team.deploy('1.1.0');
  await team.checkpoint({ output: join(team.cwd, 'kept') });
  await team.deploy('1.0.0', { environment: 'staging' });
  const ask = (...more) => team.cli('lookup', '--since', 'kept', ...more);
  expect((await ask('loads')).stdout).toContain('holds all that kept saw: 4 of the 5 entries of loads');
  expect(await ask('loads', '--registry', old)).toMatchObject({ code: 3, stdout: '' });
  expect((await ask('--digest', '00000000', '--registry', old)).code).toBe(3);
  expect((await ask('loads', '--registry', (await loadsTeam()).folder)).code).toBe(3);
});

describe.each(S3_ENDPOINT ? ['http', 'git', 's3'] : ['http', 'git'])('a warm cache over %s', (kind) => {
  test('notices a rewound log with no checkpoint, until its notes are deleted', async () => {
    const [team, store] = [await loadsTeam(), await STORES[kind]()];
    const env = { ...store.env, WAYBILL_CACHE: scratch(), WAYBILL_KEY: team.keyFile };
    const cli = (line, address) => waybill([...line.split(' '), '--registry', address], { env });
    await waybill(['mirror', store.address, '--registry', team.folder], { env });
    await cli('deploy loads@1.1.0 --env production', store.address);
    // A writer remembers its own entry. Nothing is written over HTTP.
    if (kind === 'http') await cli('lookup loads', store.readAddress);
    await store.edit(entry(4), () => undefined);

    const first = await cli('lookup loads', store.readAddress);
    expect([first.code, first.stderr]).toEqual([
      3,
      expect.stringContaining(`${entry(4)}: it is gone, but this machine`),
    ]);
    expect((await cli('show loads@1.0.0', store.readAddress)).code).toBe(3);
    rmSync(/delete (.*)/.exec(first.stderr)[1], { recursive: true });
    expect((await cli('lookup loads', store.readAddress)).code).toBe(0);
  });
});

test('over HTTP a checkpoint costs a warm reader two requests, and one that goes is noticed', async () => {
  const team = await loadsTeam();
  for (let count = 0; count < 11; count++) await team.checkpoint();
  const host = await listen(staticFiles(team.folder));
  const options = { env: { ...ISOLATED, WAYBILL_CACHE: scratch() } };
  const show = (...more) => waybill(['show', 'loads@1.0.0', '--registry', host.url, ...more], options);
  await show();
  host.requests.length = 0;
  await show();
  const asked = host.requests.map(({ url }) => url).filter((url) => url.includes('checkpoints'));
  expect(asked).toEqual([`/${checkpointFile(11)}`, `/${checkpointFile(12)}`]);
  expect((await show('--offline')).code).toBe(0);
  rmSync(join(team.folder, checkpointFile(11)));
  expect((await show()).stderr).toContain(`${checkpointFile(11)}: it is gone`);
});

test('another registry at the same address starts afresh', async () => {
  const [first, second] = [await loadsTeam(), await loadsTeam()];
  await first.deploy('1.1.0');
  let { folder } = first;
  const host = await listen((request, response) => staticFiles(folder)(request, response));
  const options = { env: { ...ISOLATED, WAYBILL_CACHE: scratch() } };
  expect((await waybill(['lookup', 'loads', '--registry', host.url], options)).code).toBe(0);
  folder = second.folder;
  expect((await waybill(['lookup', 'loads', '--registry', host.url], options)).code).toBe(0);
});

test('a mirror restores what was cut', async () => {
  const team = await loadsTeam();
  await team.checkpoint();
  const backup = scratch();
  await mirror(await team.open(), backup);
  rmSync(join(team.folder, entry(3)));
  writeFiles(backup, { 'trust/._00000001.entry': 'x' });
  await mirror(await openRegistry(backup), team.folder);
  expect(await team.live()).toEqual(['1.0.0']);
});
