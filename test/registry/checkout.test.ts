// A registry in a git checkout: what branches, merges and desktops do to it.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setPolicy, verifyBranch, verifyEvidence, verifyRegistry, writeEvidence } from '../../src/index.js';
import { indexedNames } from '../../src/registry/logs/name-index.js';
import { granted } from '../audit/support.js';
import { scratch, writeFiles } from '../harness/cli.js';
import { api, withClock } from '../harness/registry.js';
import { git } from '../harness/stores.js';
import { entry, loadsTeam } from './support.js';

async function checkout() {
  const team = await loadsTeam();
  const commit = async () => {
    await git(team.cwd, 'add', 'registry');
    await git(team.cwd, 'commit', '-m', 'registry');
  };
  await git(team.cwd, 'init', '-b', 'main');
  await commit();
  return {
    ...team,
    commit,
    policy: async (change) => setPolicy(await team.open(), 'loads', { key: team.key, ...change }),
    verifyBase: async () => verifyBranch(await team.open(), 'HEAD'),
  };
}

const NARROWER = api({ equipment: ['dry'], paths: ['trucks'] });

test.each([
  ['the mode', { mode: 'none' }, (team) => team.policy({ mode: 'backward' })],
  [
    'a level',
    { levels: { 'enum-value-removed': 'compatible' } },
    (team) => team.policy({ levels: { 'enum-value-removed': 'default' } }),
  ],
  ['the mode, undone by a root', { mode: 'none' }, (team) => team.setAside(entry(4))],
])('a branch that lowers %s for one release fails', async (_, lowered, raise) => {
  const team = await checkout();
  await team.policy(lowered);
  await team.publish('loads@1.2.0', NARROWER);
  await raise(team);
  await expect(team.verifyBase()).rejects.toMatchObject({ code: 'policy-bypassed', exitCode: 1 });
});

test('a branch that lowers the policy for good, or grants a key, passes and shows it', async () => {
  const team = await checkout();
  await granted(team, 'ci', ['publish']);
  await team.policy({ mode: 'none' });
  await team.publish('loads@1.2.0', NARROWER);
  const { stdout } = await team.ok('verify', '--base', 'HEAD');
  expect(stdout).toContain('Review trust/00000002.entry: grant ci may publish on *');
  expect(stdout).toContain(`Review ${entry(4)}: policy none`);
  expect(stdout).toContain('The policy of HEAD would have refused it.');
});

test('a waived break is counted', async () => {
  const team = await checkout();
  const { changes } = await team.publish('loads@1.2.0', NARROWER).catch((error) => error);
  await team.publish('loads@1.2.0', NARROWER, {
    waivers: changes.map(({ fingerprint }) => ({ fingerprint, reason: 'unused' })),
  });
  expect((await team.verifyBase()).releases).toMatchObject([{ excused: 1, needsPolicyChange: false }]);
});

test('a branch that adds an entry from the future fails', async () => {
  const team = await checkout();
  await withClock(5, () => team.deploy('1.1.0'));
  await expect(team.verifyBase()).rejects.toMatchObject({ code: 'future-entry' });
});

test('a branch that restores a reverted entry passes, although its base does not verify', async () => {
  const team = await checkout();
  await team.checkpoint();
  await team.commit();
  rmSync(join(team.folder, entry(3)));
  await team.commit();
  await git(team.cwd, 'checkout', 'HEAD~', '--', 'registry');
  expect((await team.verifyBase()).added).toEqual([entry(3)]);
});

test.each(['merge', 'diff3'])('a conflict in the style %s is called that, and its remedy works', async (style) => {
  const team = await checkout();
  await git(team.cwd, 'checkout', '-b', 'topic');
  await team.deploy('1.1.0', { environment: 'staging' });
  await team.commit();
  await git(team.cwd, 'checkout', 'main');
  await team.deploy('1.1.0');
  await team.commit();
  await expect(git(team.cwd, '-c', `merge.conflictStyle=${style}`, 'merge', 'topic')).rejects.toThrow();
  await expect(team.live()).rejects.toMatchObject({
    code: 'merge-conflict',
    message: `${entry(4)}: it holds a merge conflict`,
  });
  await git(team.cwd, 'restore', '--source', 'main', '--staged', '--worktree', 'registry/contracts/loads');
  await team.deploy('1.1.0', { environment: 'staging' });
  expect((await team.verifyBase()).added).toEqual([entry(5)]);
});

test('a conflict in the index hides neither contract', async () => {
  const file = Buffer.from('<<<<<<< HEAD\nloads\n=======\ntrucks\n>>>>>>> topic\n');
  const read = async (path) => (path === 'index/3/1.name' ? file : undefined);
  expect(await indexedNames({ read })).toEqual(['loads', 'trucks']);
});

const litter = (folders) =>
  Object.fromEntries(
    folders.flatMap((folder) =>
      ['._00000001.entry', '.DS_Store', 'desktop.ini', 'Thumbs.db'].map((name) => [join(folder, name), '\0\x05']),
    ),
  );

test('the files that desktops leave behind stop nothing', async () => {
  const team = await checkout();
  await team.checkpoint();
  const files = litter(['.', 'trust', 'checkpoints', 'contracts', 'contracts/loads', 'documents', 'index']);
  writeFiles(team.folder, files);
  await team.commit();
  await team.deploy('1.1.0');
  await team.checkpoint();
  expect((await verifyRegistry(await team.open())).contracts).toBe(1);
  const output = scratch(litter(['.']));
  await writeEvidence(await team.open(), 'loads', { at: 'now', output });
  writeFiles(output, litter(['.', 'trust', 'checkpoints', 'documents']));
  expect((await verifyEvidence(output)).versions).toHaveLength(1);
  for (const path of Object.keys(files)) rmSync(join(team.folder, path));
  expect((await team.verifyBase()).added).toHaveLength(2);
});
