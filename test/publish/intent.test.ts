import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { draftIntent, loadIntents, planRelease, sourceFromDocument, yank } from '../../src/index.js';
import { run, scratch, waybill, writeFiles } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const withPaths = (...paths) => api({ paths });
const BASE = withPaths('trucks', 'depots', 'docks');
const NO_TRUCKS = withPaths('depots', 'docks');
const NO_DEPOTS = withPaths('trucks', 'docks');
const NEITHER = withPaths('docks');
const NOT_MEANT = { code: 'bump-not-meant', exitCode: 1 };

async function commit(cwd) {
  const script = 'git init -qb main; git add .; git -c user.name=t -c user.email=t@example.com commit -qm all';
  expect((await run('bash', ['-ec', script], { cwd })).code).toBe(0);
}

/** A provider who has published BASE as 1.0.0, and whose source is api.json. */
async function shipping() {
  const team = await provider();
  await team.publish('loads', BASE);
  return {
    ...team,
    /** Publishes as the documented workflow does. */
    async release(document, more = {}, reference = 'loads') {
      const intents = await loadIntents('api.json', { cwd: team.cwd });
      return team.publish(reference, document, { intents, maxBump: 'minor', ...more });
    },
    async mean(kind, document) {
      team.write({ 'api.json': document });
      const { file } = (
        await team.ok('publish', 'loads', 'api.json', '--write-intent', kind, '--format', 'json')
      ).json();
      team.write({ [file]: readFileSync(join(team.cwd, file), 'utf8').replaceAll('reason: ""', 'reason: unused') });
      return file;
    },
    intend: (text) => team.write({ 'api.waybill-intent.yaml': text }),
    yank: async (version) => yank(await team.open(), 'loads', version, { key: team.key, reason: 'wrong' }),
  };
}

describe('--max-bump', () => {
  test('refuses a major, writes nothing, and shows the file that lets it through', async () => {
    const team = await shipping();
    team.write({ 'api.json': NO_TRUCKS });
    const before = snapshot(team.folder);
    const refused = await team.cli('publish', 'loads', 'api.json', '--max-bump', 'minor');
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--write-intent major') });
    expect(snapshot(team.folder)).toEqual(before);
    const [, file, content] = /commit (\S+) with:\n\n(.*)/s.exec(refused.stdout);
    team.write({ [file]: content });
    expect((await team.cli('publish', 'loads', 'api.json', '--max-bump', 'minor', '--no-intent')).code).toBe(1);
    const published = await team.ok('publish', 'loads', 'api.json', '--max-bump', 'minor', '--format', 'json');
    expect(published.json()).toMatchObject({ version: '2.0.0', meantMajor: true, intent: { inForce: [file] } });
  });

  test('goes by the size of the changes, and yields to a named version', async () => {
    const team = await provider();
    await team.publish('loads@0.2.0', NO_TRUCKS);
    await expect(team.publish('loads', BASE, { maxBump: 'patch' })).rejects.toMatchObject(NOT_MEANT);
    await expect(team.publish('loads', NEITHER, { maxBump: 'minor' })).rejects.toMatchObject(NOT_MEANT);
    expect(await team.publish('loads@0.3.0', NEITHER, { maxBump: 'minor' })).toMatchObject({ meantMajor: true });
  });
});

describe('a meant major', () => {
  test('once published fails no run, and excuses neither another break nor its own again', async () => {
    const team = await shipping();
    const file = await team.mean('major', NO_TRUCKS);
    expect((await team.release(NO_TRUCKS)).version).toBe('2.0.0');
    expect(await team.release(NO_TRUCKS)).toMatchObject({ version: '2.0.0', unchanged: true });
    await expect(team.release(NEITHER)).rejects.toMatchObject(NOT_MEANT);
    expect(await team.release(BASE)).toMatchObject({ version: '2.1.0', intent: { unused: [file] } });
    await expect(team.release(NO_TRUCKS)).rejects.toMatchObject(NOT_MEANT);
    expect((await team.cli('diff', 'loads@latest', 'api.json')).code).toBe(1);
    expect((await team.cli('diff', 'loads@1.0.0', 'api.json')).code).toBe(0);
    await team.mean('major', NO_TRUCKS);
    expect((await team.release(NO_TRUCKS)).version).toBe('3.0.0');
  });

  test('outlives a release from another pull request, but does not undo it from a stale branch', async () => {
    const team = await shipping();
    await team.mean('major', NO_TRUCKS);
    await team.publish('loads', withPaths('trucks', 'depots', 'docks', 'yards'));
    await expect(team.release(NO_TRUCKS, { maxBump: undefined })).rejects.toThrow('no intent file lists 1 change');
    expect((await team.release(withPaths('depots', 'docks', 'yards'))).version).toBe('2.0.0');
  });

  test('of two pull requests can go out together, or one by one', async () => {
    const team = await shipping();
    await team.mean('major', NO_TRUCKS);
    await team.mean('major', NO_DEPOTS);
    const intents = await loadIntents('api.json', { cwd: team.cwd });
    const both = await planRelease(await team.open(), 'loads', sourceFromDocument('api.json', NEITHER), { intents });
    expect(both).toMatchObject({ version: '2.0.0', meantMajor: true });
    expect((await team.release(NO_TRUCKS)).version).toBe('2.0.0');
    expect((await team.release(NEITHER)).version).toBe('3.0.0');
  });

  test('is spent by a yanked release, and not by a prerelease', async () => {
    const team = await shipping();
    await team.mean('major', NO_TRUCKS);
    await team.release(NO_TRUCKS, {}, 'loads@2.0.0-rc.1');
    expect((await team.release(NO_TRUCKS)).version).toBe('2.0.0');
    await team.yank('2.0.0');
    await expect(team.release(NO_TRUCKS)).rejects.toMatchObject(NOT_MEANT);
    await team.mean('major', NO_TRUCKS);
    expect((await team.release(NO_TRUCKS)).version).toBe('3.0.0');
  });

  test('gives no major when its break was taken back', async () => {
    const team = await shipping();
    await team.mean('major', NO_TRUCKS);
    expect((await team.release(withPaths('trucks', 'depots', 'docks', 'yards'))).version).toBe('1.1.0');
  });

  test('is read from the revision that the source is, and beside a module', async () => {
    const team = await shipping();
    team.write({ 'in/api.mjs': `export default ${JSON.stringify(NO_TRUCKS)};` });
    const written = await team.ok('publish', 'loads', 'in/api.mjs', '--write-intent', 'major', '--format', 'json');
    await commit(team.cwd);
    rmSync(join(team.cwd, written.json().file));
    expect((await team.cli('publish', 'loads', 'in/api.mjs', '--max-bump', 'minor')).code).toBe(1);
    expect((await team.cli('publish', 'loads', 'main:in/api.mjs', '--write-intent', 'major')).code).toBe(2);
    expect((await team.ok('publish', 'loads', 'main:in/api.mjs', '--max-bump', 'minor')).stdout).toContain('@2.0.0');
  });
});

describe('a bump alone', () => {
  test('gives one release of that size, even of the same document, and excuses no break', async () => {
    const team = await shipping();
    team.intend('after: 1.0.0\nbump: major');
    await expect(team.release(NO_TRUCKS)).rejects.toMatchObject(NOT_MEANT);
    expect(await team.release(BASE)).toMatchObject({ version: '2.0.0', meantMajor: true });
    expect(await team.release(BASE)).toMatchObject({ version: '2.0.0', unchanged: true });
  });

  test('refuses larger changes only until it is spent', async () => {
    const team = await shipping();
    const added = withPaths('trucks', 'depots', 'docks', 'yards');
    team.intend('after: 1.0.0\nbump: patch');
    await expect(team.release(added)).rejects.toThrow('the intent is a patch');
    expect((await team.release(BASE)).version).toBe('1.0.1');
    expect((await team.release(added)).version).toBe('1.1.0');
  });
});

describe('waivers', () => {
  test('are signed as fingerprints, cover no other break, and are spent', async () => {
    const team = await shipping();
    await team.mean('waivers', NO_TRUCKS);
    await commit(team.cwd);
    await expect(team.release(NEITHER, { maxBump: undefined })).rejects.toThrow('do not cover them');
    const { version, changes } = await team.release(NO_TRUCKS);
    const { entries } = (await team.ok('log', 'loads', '--format', 'json')).json();
    expect([version, entries[1].waivers]).toEqual([
      '1.1.0',
      [{ fingerprint: changes[0].fingerprint, reason: 'unused' }],
    ]);
    expect((await team.ok('verify', '--base', 'main')).stdout).toContain('loads@1.1.0 fits');
    expect(await team.release(BASE)).toMatchObject({ version: '1.2.0', waivers: [] });
    await expect(team.release(NO_TRUCKS)).rejects.toMatchObject(NOT_MEANT);
    expect((await team.release(NO_TRUCKS, { maxBump: undefined })).version).toBe('2.0.0');
  });

  test('are not spent by a backport to another major', async () => {
    const team = await shipping();
    await team.publish('loads@2.0.0', BASE);
    await team.mean('waivers', NO_TRUCKS);
    await team.release(NO_TRUCKS, {}, 'loads@1.1.0');
    expect((await team.release(NO_TRUCKS)).version).toBe('2.1.0');
  });
});

test('notes go into one entry, together with those of other files and of --notes', async () => {
  const team = await shipping();
  team.intend('notes: |\n  Trucks are gone.\n\n  Use depots.\n');
  team.write({
    'api.waybill-intent.z.yml': 'notes: Faster.',
    'api.v2.waybill-intent.yaml': 'notes: Of another source.',
  });
  const first = await team.release(BASE, { notes: 'Thanks.' }, 'loads@1.0.1');
  expect(first.readersMustKnow).toBeDefined();
  await team.release(BASE, {}, 'loads@1.0.2');
  const { releases } = await (await team.open()).contract('loads');
  expect(releases.map(({ notes }) => notes)).toEqual([
    undefined,
    'Trucks are gone.\n\nUse depots.\n\nFaster.\n\nThanks.',
    undefined,
  ]);
});

test('with no registry, a file passes its pull request and is spent once merged', async () => {
  const cwd = scratch({ 'api.json': BASE, 'api.waybill-intent.old.yaml': 'malformed: [' });
  const edit = (document) => writeFiles(cwd, { 'api.json': document });
  const diff = async (...flags) => (await waybill(['diff', 'main:api.json', 'api.json', ...flags], { cwd })).code;
  await commit(cwd);
  writeFiles(cwd, { 'api.waybill-intent.old.yaml': '' });
  edit(NO_TRUCKS);
  expect([await diff(), await diff('--write-intent', 'major'), await diff()]).toEqual([1, 0, 0]);
  edit(NEITHER);
  expect(await diff()).toBe(1);
  edit(BASE);
  await commit(cwd);
  edit(NO_TRUCKS);
  expect([await diff(), await diff('--write-intent', 'major'), await diff()]).toEqual([1, 0, 0]);
});

describe('the file', () => {
  const load = (text) => loadIntents('api.json', { cwd: scratch({ 'api.waybill-intent.yaml': text }) });

  test.each([
    ['# why\nbump: major', ':2: "bump: major" does not say which release'],
    ['bump: huge', ':1: "bump" must be "patch" or "minor" or "major"'],
    ['notes: a\nwaiver: []', ':2: "waiver" is not a known field. Did you mean "waivers"?'],
    ['after: 1.4', ':1: "after" must be a version'],
    ['bump: minor\nbreaks: [3f9a1c0b7e24]', ':2: "breaks" needs "bump: major"'],
    ['bump: major\nbreaks:\n  - 3f9a1c0b7e24\n  - "*"', ':4: "*" is not a fingerprint'],
    ['waivers:\n  - changes: [3f9a1c0b7e24]\n    reason: ""', ':3: "waivers.0.reason" must be a reason'],
    ['notes: a\n<<<<<<< HEAD\nbump: minor\n=======\n', ':2: there is a merge conflict'],
    ['- major', ':1: the top level must be an object'],
  ])('%j is refused with its line and a remedy', async (text, problem) => {
    await expect(load(text)).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringContaining(`api.waybill-intent.yaml${problem}`),
      remedy: expect.any(String),
    });
  });

  test('may hold fingerprints that look like numbers', async () => {
    const [{ breaks }] = await load('bump: major\nbreaks: [012345678901, 1234567890e1]');
    expect(breaks).toEqual(['012345678901', '1234567890e1']);
  });

  test('cannot follow a release that does not exist', async () => {
    const team = await shipping();
    team.intend('bump: minor\nafter: 1.4.0');
    await expect(team.release(BASE)).rejects.toThrow('api.waybill-intent.yaml:2: "after" is 1.4.0');
  });

  test('is not read through a link that leaves the project', async () => {
    const cwd = scratch({ 'package.json': {} });
    symlinkSync(join(scratch({ other: 'notes: private' }), 'other'), join(cwd, 'api.waybill-intent.yaml'));
    await expect(loadIntents('api.json', { cwd })).rejects.toThrow(
      'api.waybill-intent.yaml: it leads to a file outside',
    );
  });

  test("keeps a contract's text inside its comments", async () => {
    const message = 'x\nnotes: planted\r\u2028\u0085\ufeff\ud800```';
    const changes = [{ message, operations: [message], fingerprint: '123456e78901', location: { pointer: '' } }];
    const [intent] = await load(draftIntent('api.json', 'major', { changes }).content);
    expect(intent).toMatchObject({ breaks: ['123456e78901'], notes: undefined });
  });
});
