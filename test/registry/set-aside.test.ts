import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  buildSite,
  createKey,
  grantKey,
  revokeKey,
  setPolicy,
  verifyEvidence,
  verifyRegistry,
  writeEvidence,
  yank,
} from '../../src/index.js';
import { granted } from '../audit/support.js';
import { scratch } from '../harness/cli.js';
import { api, withClock } from '../harness/registry.js';
import { checkpointFile, entry, hoursAgo, loadsTeam } from './support.js';

describe('a deploy that is set aside', () => {
  const reason = 'the rollout was <b>cancelled</b>';
  let team;
  beforeAll(async () => {
    team = await loadsTeam();
    await team.deploy('1.1.0');
    await team.ok('set-aside', join('registry', entry(4)), '--reason', reason);
  });

  test('has no effect', async () => {
    expect(await team.lookup()).toMatchObject({
      versions: [{ version: '1.0.0' }],
      setAside: [{ entry: entry(4), setAside: { entry: entry(5), reason } }],
    });
    expect((await team.lookup(hoursAgo(1))).setAside).toEqual([]);
  });

  test.each(['lookup loads', 'lookup loads --timeline', 'log loads', 'verify'])('shows in "%s"', async (line) => {
    expect((await team.ok(...line.split(' '))).stdout).toContain(reason);
  });

  test('shows in evidence', async () => {
    const proof = scratch();
    await writeEvidence(await team.open(), 'loads', { at: 'now', output: proof });
    expect(await verifyEvidence(proof)).toMatchObject({ format: 2, setAside: [{ entry: entry(4), by: { reason } }] });
  });

  test('shows in the site', async () => {
    const site = scratch();
    await buildSite(await team.open(), { output: site });
    expect(readFileSync(join(site, 'apis/loads/index.html'), 'utf8')).toMatch(/was &(lt|#60);b/);
  });

  test('is not set aside twice', async () => {
    expect(await team.setAside(entry(4))).toMatchObject({ unchanged: true });
  });
});

test('a release that is set aside counts as yanked, and a yank that is set aside is undone', async () => {
  const team = await loadsTeam();
  await yank(await team.open(), 'loads', '1.0.0', { key: team.key, reason: 'oops' });
  await team.setAside(entry(4));
  await team.setAside(entry(2));
  const { releases } = await team.contract();
  expect(releases.map(({ yanked }) => yanked?.reason)).toEqual([undefined, 'set aside: a slip']);
  expect((await team.publish('loads', api({ paths: ['trucks'] }))).version).not.toBe('1.1.0');
});

test('a policy that is set aside binds nobody after, and what it allowed stays valid', async () => {
  const team = await loadsTeam();
  await granted(team, 'ci', ['publish']);
  await setPolicy(await team.open(), 'loads', { key: team.key, signersNeeded: 2 });
  await expect(team.publish('loads', api({ paths: ['trucks', 'yards'] }))).rejects.toThrow('2 signers');
  await team.setAside(entry(4));
  await team.publish('loads', api({ paths: ['trucks', 'yards'] }));
  expect((await verifyRegistry(await team.open())).setAside).toHaveLength(1);
});

test('several entries from the future are set aside one by one, in any order', async () => {
  const team = await loadsTeam();
  await withClock(8760, () => team.deploy('1.1.0'));
  await withClock(8761, () => team.deploy('1.1.0', { environment: 'staging' }));
  await team.setAside(entry(5));
  await expect(team.deploy('1.1.0')).rejects.toMatchObject({ message: expect.stringContaining(entry(4)) });
  await team.setAside(entry(4));
  await team.deploy('1.1.0');
  expect(await withClock(9000, () => team.live())).toEqual(['1.1.0']);
});

test('a checkpoint whose entry is lost for good can be set aside', async () => {
  const team = await loadsTeam();
  await team.checkpoint();
  rmSync(join(team.folder, entry(3)));
  await team.setAside(checkpointFile(1), { reason: 'entry 3 was lost' });
  await team.deploy('1.1.0');
  await team.checkpoint();
  expect((await verifyRegistry(await team.open())).setAside).toMatchObject([{ entry: checkpointFile(1) }]);
});

test("a stolen root's set-aside is undone by its revocation", async () => {
  const team = await loadsTeam();
  const thief = await createKey(join(team.cwd, 'second.key'));
  await grantKey(await team.open(), { key: team.key, grantee: thief, asRoot: true });
  await team.setAside(entry(3), { key: thief });
  expect(await team.live()).toEqual([]);
  await revokeKey(await team.open(), { key: team.key, target: 'second', reason: 'stolen', disownFrom: [entry(4)] });
  expect(await team.live()).toEqual(['1.0.0']);
});

test.each([
  ['trust/00000001.entry', {}, 'cannot-set-aside'],
  [entry(4), {}, 'cannot-set-aside'],
  [entry(9), {}, 'unknown-entry'],
  ['contracts/trucks/00000001.entry', {}, 'unknown-entry'],
  ['3', {}, 'unknown-entry'],
  [entry(2), { reason: ' ' }, 'usage'],
])('%s %o is refused as %s', async (path, options, code) => {
  const team = await loadsTeam();
  await team.setAside(entry(3));
  await expect(team.setAside(path, options)).rejects.toMatchObject({ code, exitCode: 2 });
});

test('no grant lets a key set an entry aside, whether it asks or forges', async () => {
  const team = await loadsTeam();
  const key = await granted(team, 'ci', ['publish', 'deploy', 'register', 'checkpoint']);
  await expect(team.setAside(entry(3), { key })).rejects.toMatchObject({ code: 'not-a-root' });
  await team.forge('contracts/loads', { kind: 'set-aside', target: 3, reason: 'mine' }, [key]);
  await expect(team.live()).rejects.toMatchObject({ code: 'unauthorised-signer' });
});

test.each([4, 5])('a forged entry 4 that sets aside entry %i fails its log', async (target) => {
  const team = await loadsTeam();
  await team.forge('contracts/loads', { kind: 'set-aside', target, reason: 'early' }, [team.key]);
  await expect(team.live()).rejects.toMatchObject({ code: 'invalid-entry' });
});

test('a registration that breaks the format stops failing verify once it is set aside', async () => {
  const team = await loadsTeam();
  const event = { kind: 'register', consumer: 'tms', version: '9.0.0', slice: {} };
  const path = await team.forge('contracts/loads', event, [team.key]);
  await expect(verifyRegistry(await team.open())).rejects.toMatchObject({ remedy: expect.stringContaining(path) });
  await team.setAside(path);
  expect((await verifyRegistry(await team.open())).setAside).toHaveLength(1);
});
