// A signer's clock can be wrong either way. Nobody else's times move, and every reader is told.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildSite, createKey, rotateKey, verifyEvidence, verifyHistory, writeEvidence } from '../../src/index.js';
import { granted, timestampAuthority } from '../audit/support.js';
import { run, scratch } from '../harness/cli.js';
import { api, withClock } from '../harness/registry.js';
import { checkpointFile, entry, hoursAgo, loadsTeam } from './support.js';

const verify = async (team, options = {}) => verifyHistory(await team.open(), options);
const evidence = async (team, at) => writeEvidence(await team.open(), 'loads', { at, output: scratch() });

describe('an entry that claims a time before a checkpoint which did not see it', () => {
  /** Entry 4 claims to be 72 hours old. Checkpoint 2, of 24 hours ago, missed it, and checkpoint 3 saw it. */
  async function backdated(checkpointKey = undefined) {
    const team = await loadsTeam();
    const key = (await checkpointKey?.(team)) ?? team.key;
    await withClock(-90, () => team.checkpoint({ key }));
    await withClock(-24, () => team.checkpoint({ key }));
    await withClock(-72, () => team.deploy('1.1.0'));
    await team.checkpoint();
    return team;
  }
  const missedBy = { checkpoint: checkpointFile(2) };

  test('is marked in lookup, verify and the site, and no honest entry is', async () => {
    const team = await backdated();
    expect(await team.lookup(hoursAgo(48))).toMatchObject({
      versions: [{ version: '1.1.0', started: { afterTheFact: true, missedBy } }],
      recordedLater: [{ entry: entry(4), missedBy }],
    });
    expect((await team.lookup(hoursAgo(80))).versions).toMatchObject([
      { started: { afterTheFact: false }, ended: { afterTheFact: true } },
    ]);
    expect((await verify(team)).afterTheFact).toMatchObject([{ entry: entry(4), missedBy }]);
    const output = scratch();
    await buildSite(await team.open(), { output });
    expect(readFileSync(join(output, 'apis/loads/index.html'), 'utf8')).toContain(`${checkpointFile(2)} of`);
  });

  test.each(['lookup loads', 'log loads', 'verify'])('is marked by "%s"', async (line) => {
    const team = await backdated();
    expect((await team.ok(...line.split(' '))).stdout).toMatch(/after the fact.*checkpoints\/00000002.entry of/);
  });

  test('is marked in evidence, which carries that checkpoint', async () => {
    const team = await backdated();
    const { output, format } = await evidence(team, hoursAgo(1));
    expect(format).toBe(2);
    expect((await verifyEvidence(output)).versions).toMatchObject([{ started: { afterTheFact: true, missedBy } }]);
    expect(readFileSync(join(output, 'report.txt'), 'utf8')).toContain('AFTER THE FACT');
    expect((await run('sh', [join(output, 'verify.sh'), team.root])).code).toBe(0);
  });

  test('is marked in evidence even after the key of that checkpoint was rotated', async () => {
    const team = await backdated((each) => granted(each, 'watcher', ['checkpoint']));
    const to = await createKey(join(team.cwd, 'next.key'));
    await rotateKey(await team.open(), { key: team.key, from: 'watcher', to });
    const { output } = await evidence(team, hoursAgo(1));
    expect((await verifyEvidence(output)).versions).toMatchObject([{ started: { missedBy } }]);
  });

  test('is marked when it starts a contract, too', async () => {
    const team = await loadsTeam();
    await team.checkpoint();
    await withClock(-1, () => team.publish('trucks', api()));
    const { releases } = await (await team.open()).contract('trucks');
    expect(releases).toMatchObject([{ missedBy: { checkpoint: checkpointFile(1) } }]);
  });

  test('leaves other evidence in format 1, which earlier releases verify', async () => {
    const team = await loadsTeam();
    await team.checkpoint();
    await team.deploy('1.1.0');
    expect((await evidence(team, 'now')).format).toBe(1);
    expect((await verify(team)).afterTheFact).toEqual([]);
  });
});

describe("another writer's fast clock", () => {
  test.each([20, 0.1, 0.01])('of %s hours leaves a deploy its true time', async (hours) => {
    const team = await loadsTeam();
    await withClock(hours, () => team.deploy('1.0.0', { environment: 'staging' }));
    const before = new Date().toISOString();
    const { effectiveAt } = await team.deploy('1.1.0');
    expect([before <= effectiveAt, effectiveAt <= new Date().toISOString()]).toEqual([true, true]);
    expect(await team.live()).toEqual(['1.1.0']);
  });

  test('of a second is waited out, so that nothing is marked', async () => {
    const team = await loadsTeam();
    await withClock(1 / 3600, () => team.deploy('1.1.0'));
    expect(await team.deploy('1.0.0')).toMatchObject({ afterTheFact: false, replaced: ['1.1.0'] });
  });

  test.each([
    ['a deploy in the same environment, which would undo it later', 20, 'production'],
    ['any entry that is over a day ahead', 8760, 'staging'],
  ])('refuses a deploy after %s, until a root sets that aside', async (_, hours, environment) => {
    const team = await loadsTeam();
    await withClock(hours, () => team.deploy('1.1.0', { environment }));
    expect((await verify(team)).fromTheFuture).toMatchObject([{ entry: entry(4) }]);
    expect((await team.ok('lookup', 'loads')).stdout).toContain(`From the future: deploy 1.1.0 in ${environment}`);
    await expect(team.deploy('1.1.0')).rejects.toMatchObject({
      code: 'clock-behind',
      remedy: expect.stringContaining(`waybill set-aside ${entry(4)}`),
    });
    await team.setAside(entry(4));
    expect(await team.deploy('1.1.0')).toMatchObject({ afterTheFact: false });
    expect(await team.live()).toEqual(['1.1.0']);
    expect((await verify(team)).fromTheFuture).toEqual([]);
  });

  test('makes a checkpoint that proves no freshness, marks nobody, and is followed by no other', async () => {
    const team = await loadsTeam();
    await withClock(20, () => team.checkpoint());
    await team.deploy('1.1.0');
    for (const options of [{ fresh: true }, { maxAge: '48h' }]) {
      await expect(verify(team, options)).rejects.toMatchObject({ code: 'stale-checkpoint' });
    }
    expect(await verify(team)).toMatchObject({ afterTheFact: [], fromTheFuture: [{ entry: checkpointFile(1) }] });
    expect((await evidence(team, 'now')).checkpoints).toEqual([]);
    await expect(team.checkpoint()).rejects.toMatchObject({ code: 'clock-behind' });

    await team.setAside(checkpointFile(1));
    await expect(verify(team, { fresh: true })).rejects.toMatchObject({ code: 'no-checkpoint' });
    await team.checkpoint();
    expect((await verify(team, { fresh: true })).checkpoint.entry).toBe(checkpointFile(3));
  });

  test('is caught at once by a timestamp authority', async () => {
    const [team, { url }] = [await loadsTeam(), await timestampAuthority()];
    await expect(withClock(2, () => team.checkpoint({ tsa: url }))).rejects.toMatchObject({ code: 'clock-ahead' });
    expect((await verify(team)).checkpoint).toBeUndefined();
  });
});
