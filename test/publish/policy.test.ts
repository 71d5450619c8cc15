import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { approve, buildSite, DEFAULT_POLICY, setPolicy, yank } from '../../src/index.js';
import { recheckBranchReleases } from '../../src/sharing/branch-releases.js';
import { api, json, object, ref } from '../diff/support.js';
import { provider, withClock } from '../harness/registry.js';

describe('settings', () => {
  const stored = (team, number) => {
    const text = readFileSync(join(team.folder, `contracts/loads/${String(number).padStart(8, '0')}.entry`), 'utf8');
    const { compatibility, directedLevels } = JSON.parse(text.split('-----BEGIN')[0]);
    return { ...compatibility, directedLevels };
  };
  const SETTINGS = [
    ['--readers tolerant', '--readers strict', { readers: 'tolerant' }],
    [
      '--level response:type-widened=compatible',
      '--level response:type-widened=default',
      { levels: { 'response:type-widened': 'compatible' }, directedLevels: true },
    ],
    ['--exempt-path /a* --exempt-path /b', '--unexempt /a* --unexempt /b', { exemptPaths: ['/a*', '/b'] }],
    ['--exempt-tag Beta', '--unexempt Beta', { exemptTags: ['Beta'] }],
    ['--exempt-internal', '--no-exempt-internal', { exemptInternal: true }],
    ['--grace-days 90', '--grace-days off', { graceDays: 90 }],
    ['--remove-after-sunset', '--no-remove-after-sunset', { removeAfterSunset: true }],
  ];

  test.each(SETTINGS)('%s is stored with a notice, and can be taken back', async (set, unset, fields) => {
    const team = await provider();
    const policy = (flags) => team.ok('policy', 'loads', ...flags.split(' '));
    expect((await policy(set)).stdout).toContain('Older readers must upgrade');
    expect((await policy('--transitive')).stdout).not.toContain('Older readers');
    expect(stored(team, 2)).toEqual({ ...DEFAULT_POLICY, transitive: true, ...fields });
    await policy(unset);
    expect(stored(team, 3)).toEqual({ ...DEFAULT_POLICY, transitive: true });
  });

  test('exempt paths add up, and the policy and the log show them', async () => {
    const team = await provider();
    for (const path of ['/a', '/b', '/a'])
      await team.ok('policy', 'loads', '--exempt-path', path, '--grace-days', '30');
    expect((await team.ok('policy', 'loads')).stdout).toMatch(/the path \/a\n.*the path \/b\n.*may go after 30 days/);
    expect((await team.ok('log', 'loads')).stdout).toContain(
      'exempts the path /a, exempts the path /b, 30 days of grace',
    );
  });

  test.each(['--grace-days=0', '--grace-days=3m', '--grace-days=1.5', '--unexempt=Beta', '--exempt-path=debug'])(
    '%s is refused',
    async (flag) => {
      expect((await (await provider()).cli('policy', 'loads', flag)).code).toBe(2);
    },
  );
});

const dateIn = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
const daysAgo = (days, work) => withClock(-24 * days, work);

/** A contract whose property `code` has these marks, or is gone. */
function loads(marks, name = 'Load') {
  const schemas = { [name]: object({ id: { type: 'string' }, ...(marks && { code: { type: 'string', ...marks } }) }) };
  return api({ responses: { 200: json(ref(name)) } }, { components: { schemas } });
}
const [LIVE, DEPRECATED, GONE] = [loads({}), loads({ deprecated: true }), loads(undefined)];
const ending = (days) => loads({ deprecated: true, 'x-sunset': dateIn(days) });

/** Each step is [days ago, version, document], and then 'yanked' for one that is yanked at the end. */
async function history(policy, steps) {
  const team = await daysAgo(400, async () => {
    const team = await provider();
    await setPolicy(await team.open(), 'loads', { key: team.key, ...policy });
    await team.publish('loads@1.0.0', LIVE);
    return team;
  });
  for (const [days, version, document] of steps) await daysAgo(days, () => team.publish(`loads@${version}`, document));
  for (const [, version, , isYanked] of steps) {
    if (isYanked) await yank(await team.open(), 'loads', version, { key: team.key, reason: 'a mistake' });
  }
  return team;
}

const GRACE = { graceDays: 90 };
const SUNSET = { removeAfterSunset: true };
const EITHER = { ...GRACE, ...SUNSET };

describe('removing something deprecated', () => {
  // biome-ignore format: one case to a line
  test.each([
    ['major', 'with no wait in the policy', {}, [[300, '1.1.0', ending(-200)]]],
    ['minor', 'after the grace period', GRACE, [[91, '1.1.0', DEPRECATED]]],
    ['major', 'within it', GRACE, [[89, '1.1.0', DEPRECATED]]],
    ['minor', 'with a later release that renames its schema', GRACE, [[91, '1.1.0', DEPRECATED], [1, '1.2.0', loads({ deprecated: true }, 'Cargo')]]],
    ['major', 'after a release that took the deprecation back', GRACE, [[300, '1.1.0', DEPRECATED], [50, '1.2.0', LIVE], [40, '1.3.0', DEPRECATED]]],
    ['major', 'after the grace period and before its sunset', GRACE, [[300, '1.1.0', ending(1)]]],
    ['major', 'after its sunset, under a grace period alone', GRACE, [[30, '1.1.0', ending(-2)]]],
    ['minor', 'after its sunset, where that counts', EITHER, [[30, '1.1.0', ending(-2)]]],
    ['major', 'on the day of its sunset', SUNSET, [[30, '1.1.0', ending(0)]]],
    ['major', 'with no sunset and no grace period', SUNSET, [[300, '1.1.0', DEPRECATED]]],
    ['minor', 'with a sunset that came later', SUNSET, [[300, '1.1.0', DEPRECATED], [30, '1.2.0', ending(-2)]]],
    ['major', 'with a sunset that was withdrawn', SUNSET, [[300, '1.1.0', ending(-2)], [30, '1.2.0', DEPRECATED]]],
    ['major', 'with a back-dated sunset', SUNSET, [[30, '1.1.0', ending(-40)]]],
    ['major', 'with a back-dated sunset in a later release', SUNSET, [[300, '1.1.0', DEPRECATED], [30, '1.2.0', ending(-40)]]],
    ['major', 'with a back-dated sunset, within the grace period', EITHER, [[30, '1.1.0', ending(-40)]]],
    ['minor', 'with a back-dated sunset, after the grace period', EITHER, [[91, '1.1.0', ending(-200)]]],
    ['major', 'with a sunset brought forward', EITHER, [[300, '1.1.0', ending(9)], [30, '1.2.0', ending(-2)]]],
    ['major', 'with a sunset that cuts a running grace period short', EITHER, [[30, '1.1.0', DEPRECATED], [20, '1.2.0', ending(-2)]]],
    ['major', 'with a sunset brought forward by a yank', EITHER, [[300, '1.1.0', ending(-2)], [200, '1.2.0', ending(9), 'yanked']]],
    ['major', 'when a yanked release started the wait', GRACE, [[300, '1.1.0', DEPRECATED, 'yanked'], [30, '1.2.0', DEPRECATED]]],
    ['major', 'when a yanked release took the deprecation back', GRACE, [[300, '1.1.0', DEPRECATED], [200, '1.2.0', LIVE, 'yanked']]],
    ['minor', 'past a yanked release that kept it', GRACE, [[300, '1.1.0', DEPRECATED], [30, '1.2.0', DEPRECATED, 'yanked']]],
    ['minor', 'past a yanked major', GRACE, [[300, '1.1.0', DEPRECATED], [250, '2.0.0', GONE, 'yanked']]],
    ['major', 'when a prerelease started the wait', GRACE, [[300, '1.1.0-rc.1', DEPRECATED], [30, '1.1.0', DEPRECATED]]],
    ['minor', 'past a prerelease without the mark', GRACE, [[300, '1.1.0', DEPRECATED], [30, '1.2.0-rc.1', LIVE]]],
  ])('is a %s %s', async (bump, _, policy, steps) => {
    expect((await (await history(policy, steps)).publish('loads', GONE)).bump).toBe(bump);
  });

  test('a new operation that returns it does not restart the wait', async () => {
    const twice = (document) => ({ ...document, paths: { ...document.paths, '/more': document.paths['/loads'] } });
    const team = await history(GRACE, [
      [91, '1.1.0', DEPRECATED],
      [1, '1.2.0', twice(DEPRECATED)],
    ]);
    expect((await team.publish('loads', twice(GONE))).bump).toBe('minor');
  });

  test('alternatives that swap places do not swap their waits', async () => {
    const pet = (kind, marks) =>
      object({ kind: { const: kind }, ...(marks && { name: marks }) }, { required: ['kind'] });
    const pets = (...oneOf) => api({ responses: { 200: json({ oneOf }) } });
    const [live, old] = [{ type: 'string' }, { type: 'string', deprecated: true }];
    const team = await history(GRACE, [
      [300, '2.0.0', pets(pet('cat', old), pet('dog', live))],
      [1, '2.1.0', pets(pet('dog', old), pet('cat', old))],
    ]);
    await expect(team.publish('loads@2.2.0', pets(pet('dog'), pet('cat', old)))).rejects.toThrow('need a major');
    expect((await team.publish('loads', pets(pet('dog', old), pet('cat')))).bump).toBe('minor');
  });

  test('holds under a transitive policy, in later releases too, and for a backport', async () => {
    const team = await history({ ...GRACE, transitive: true }, [[91, '1.1.0', DEPRECATED]]);
    const reworded = (document) => ({ ...document, info: { ...document.info, title: 'Reworded' } });
    expect((await team.publish('loads', GONE)).version).toBe('1.2.0');
    expect((await team.publish('loads', reworded(GONE))).version).toBe('1.2.1');
    expect((await team.publish('loads@1.1.1', reworded(DEPRECATED))).bump).toBe('patch');
  });

  test('diff says how the wait stands, from the signed history', async () => {
    const team = await history(GRACE, [[30, '1.1.0', DEPRECATED]]);
    team.write({ 'old.json': DEPRECATED, 'new.json': GONE });
    const { code, stdout } = await team.cli('diff', 'loads@latest', 'new.json');
    expect(code).toBe(1);
    expect(stdout).toContain(`deprecated since 1.1.0 (${dateIn(-30)}), and may go after ${dateIn(60)}T`);
    await team.ok('diff', 'old.json', 'new.json', '--contract', 'loads', '--grace-days', '29');
  });
});

describe('a release is judged at the time of its entry', () => {
  test('by the check of a branch, the site and diff', async () => {
    const team = await history(GRACE, [
      [300, '1.1.0', DEPRECATED],
      [200, '1.2.0', GONE],
    ]);
    await yank(await team.open(), 'loads', '1.1.0', { key: team.key, reason: 'too old' });
    const registry = await team.open();
    const releases = await recheckBranchReleases(registry, await registry.currentContract('loads'), 3);
    expect(releases).toMatchObject([{ version: '1.2.0', bump: 'minor', excused: 1 }]);
    await team.ok('diff', 'loads@1.0.0', 'loads@1.2.0');
    await buildSite(registry, { output: join(team.cwd, 'site') });
    const page = readFileSync(join(team.cwd, 'site/apis/loads/1.2.0/changelog.html'), 'utf8');
    expect(page).toMatch(/the wait after its deprecation is over.*The property is deprecated since 1\.1\.0/s);
  });

  test('so one that came too early does not become right by waiting', async () => {
    const team = await history(GRACE, [[300, '1.1.0', DEPRECATED]]);
    const file = join(team.cwd, 'release.entry');
    const { digest } = await team.publish('loads@1.2.0', GONE, { propose: file });
    expect((await approve(await team.open(), file)).plan.bump).toBe('minor');
    const event = { kind: 'publish', version: '1.2.0', digest, comparedWith: '1.1.0' };
    await daysAgo(250, () => team.forge('contracts/loads', event, [team.key]));
    const registry = await team.open();
    await expect(recheckBranchReleases(registry, await registry.currentContract('loads'), 3)).rejects.toThrow(
      'need a major',
    );
  });
});
