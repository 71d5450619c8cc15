import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  approve,
  buildSite,
  deploy,
  importHistory,
  listedReleases,
  mirror,
  openRegistry,
  planImport,
  setAside,
  setPolicy,
  taggedReleases,
  verifyBranch,
  yank,
} from '../../src/index.js';
import { readReleaseNames } from '../../src/publish/import/release-names.js';
import { run, scratch, waybill, writeFiles } from '../harness/cli.js';
import { granted, LOG, verified } from '../harness/grants.js';
import { api, provider, snapshot } from '../harness/registry.js';
import { git } from '../harness/stores.js';

const FIRST = api();
const WIDER = api({ paths: ['trucks'] });
const BROKEN = api({ equipment: ['dry'], paths: ['trucks'] });

/** Commits `files` and tags them, each a day after the one before. A null removes a file. */
async function repository(cwd, tags) {
  await git(cwd, 'init', '-b', 'main');
  for (const [index, [tag, files]] of Object.entries(tags).entries()) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) rmSync(join(cwd, name));
      else writeFiles(cwd, { [name]: content });
      await git(cwd, 'add', '--', name);
    }
    const date = `2024-03-${String(index + 1).padStart(2, '0')}T12:00:00Z`;
    const commit = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--allow-empty', '-m', tag];
    await run('git', commit, { cwd, env: { GIT_COMMITTER_DATE: date, GIT_CONFIG_GLOBAL: '/dev/null' } });
    await git(cwd, 'tag', tag);
  }
  return cwd;
}

const versionsOf = (documents) =>
  Object.fromEntries(Object.entries(documents).map(([tag, document]) => [tag, { 'api.json': document }]));
const HISTORY = versionsOf({ 'v1.0.0': FIRST, 'v1.0.1': WIDER, 'v1.1.0': BROKEN, 'v1.1.1': BROKEN });

async function teamWith(tags = HISTORY) {
  const team = await provider();
  const { cwd, key } = team;
  await repository(cwd, tags);
  return {
    ...team,
    releases: async () => (await (await team.open()).contract('loads')).releases,
    async import(options = {}, paths = 'api.json') {
      const history = await taggedReleases(paths, { tags: ['*'], cwd, ...options });
      return importHistory(await team.open(), 'loads', history, { key, cwd, ...options });
    },
  };
}

async function plan(tags, paths: string | string[] = 'api.json') {
  const cwd = await repository(scratch(), tags);
  return planImport(undefined, 'loads', await taggedReleases(paths, { tags: ['*'], cwd }), { cwd });
}

describe('importing tags', () => {
  test('keeps their numbers and dates, and signs at the present time', async () => {
    const team = await teamWith();
    const start = new Date().toISOString();
    const { stdout } = await team.ok('import', 'loads', 'api.json', '--tags', 'v*');
    expect(stdout).toMatch(/1\.1\.0: .*"reefer".*\(POST \/loads\)/);
    expect(stdout).toMatch(/^default +2 of 3 +1 +1$/m);
    expect(stdout).toContain('Older readers must upgrade');
    const releases = await team.releases();
    expect(releases).toMatchObject([
      { version: '1.0.0', imported: { releasedAt: '2024-03-01T12:00:00.000Z' } },
      { version: '1.0.1', comparedWith: '1.0.0', breaks: 0 },
      { version: '1.1.0', comparedWith: '1.0.1', breaks: 1 },
      { version: '1.1.1', breaks: 0, commit: (await git(team.cwd, 'rev-parse', 'HEAD')).trim() },
    ]);
    expect(releases.every(({ recordedAt }) => recordedAt >= start)).toBe(true);
    expect(await verified(team)).toMatchObject({ imported: { loads: 4 }, afterTheFact: [] });
  });

  test('--dry-run needs no key and no registry, and fails for a named one that is not there', async () => {
    const cwd = await repository(scratch(), HISTORY);
    const args = ['import', 'loads', 'api.json', '--tags', 'v*', '--dry-run'];
    const before = snapshot(cwd);
    expect(await waybill(args, { cwd })).toMatchObject({ code: 0, stdout: expect.stringContaining('Would import 4') });
    expect(snapshot(cwd)).toEqual(before);
    expect((await waybill([...args, '--registry', 'typo'], { cwd })).code).toBe(2);
  });

  test('goes on where it stopped, also beside a second run, and then has nothing to do', async () => {
    const team = await teamWith();
    let signed = 0;
    const sign = (message) => (++signed > 2 ? Promise.reject(new Error('unplugged')) : team.key.sign(message));
    const failing = { publicKey: team.key.publicKey, fingerprint: team.key.fingerprint, sign };
    await expect(team.import({ key: failing })).rejects.toThrow('unplugged');
    expect(await team.releases()).toHaveLength(2);
    const [resumed] = await Promise.all([team.import(), team.import()]);
    expect(resumed.releases.map(({ entry }) => entry?.slice(-7, -6))).toEqual(['1', '2', '3', '4']);
    expect(resumed.readersMustKnow).toBeUndefined();
    const before = snapshot(team.folder);
    expect((await team.import()).policies).toEqual(resumed.policies);
    expect(snapshot(team.folder)).toEqual(before);
  });

  test('refuses a tag that was moved since', async () => {
    const team = await teamWith();
    await team.import();
    await git(team.cwd, 'tag', '-f', 'v1.0.1', 'v1.1.0');
    await expect(team.import()).rejects.toThrow('loads@1.0.1 is recorded with other content');
  });

  test.each([
    [{ 'v0.9.0': {}, nightly: { 'api.json': FIRST } }, /v0\.9\.0: it has no file api\.json/, /nightly: its name/],
    [versionsOf({ 'v0.8.0': '{"openapi":', 'v0.9.0': '' }), /v0\.8\.0:api\.json/, /v0\.9\.0:api\.json/],
    [versionsOf({ 'v1.0': FIRST }), /it is 1\.0\.0, and so is/, /v1\.0:api\.json/],
  ])('names every tag that it cannot take, and writes nothing: case %#', async (bad, ...complaints) => {
    const team = await teamWith({ ...bad, ...HISTORY });
    const before = snapshot(team.folder);
    const { code, stderr } = await team.cli('import', 'loads', 'api.json', '--tags', '*');
    expect(code).toBe(2);
    for (const complaint of complaints) expect(stderr).toMatch(complaint);
    expect(snapshot(team.folder)).toEqual(before);
    expect((await team.import({ skip: Object.keys(bad) })).releases).toHaveLength(4);
  });

  test('compares a backport with what it patches, and a later major with what was out by then', async () => {
    const { releases } = await plan(
      versionsOf({
        'v1.0.0': FIRST,
        'v1.1.0': WIDER,
        'v2.0.0': BROKEN,
        'v1.1.1': WIDER,
        'v1.0.1': api({ paths: ['yards'] }),
      }),
    );
    expect(releases.map(({ version, comparedWith, bump }) => `${version} ${comparedWith} ${bump}`).slice(2)).toEqual([
      '2.0.0 1.1.0 major',
      '1.1.1 1.1.0 none',
      '1.0.1 1.0.0 minor',
    ]);
  });

  test('does not count against a backport that a later release lacks its additions', async () => {
    const { releases } = await plan(versionsOf({ 'v1.0.0': FIRST, 'v1.2.0': FIRST, 'v1.1.0': WIDER }));
    expect(releases[2]).toMatchObject({ bump: 'minor', breaks: 0 });
    expect(releases[2].blockedBy[0]).toEqual({ policy: 'default', needs: 'major' });
  });

  test("takes an annotated tag's own date, and the order of the commits", async () => {
    const cwd = await repository(scratch(), versionsOf({ first: FIRST, 'v1.1.0': WIDER }));
    await git(cwd, 'tag', '-a', '-m', 'late', 'v1.0.0', 'first');
    const history = await taggedReleases('api.json', { tags: ['v*'], cwd });
    expect(history.map(({ version }) => version)).toEqual(['1.0.0', '1.1.0']);
    expect(history[0].releasedAt > history[1].releasedAt).toBe(true);
  });

  test('makes labels of dates, and numbers them by their changes', async () => {
    const team = await teamWith(versionsOf({ '2024-01-05': FIRST, '2024-02-05': FIRST, '2024-06-20': BROKEN }));
    await team.import({ skip: ['2024-06-20'] });
    expect((await team.import()).policies[0]).toMatchObject({ name: 'default', blocked: 1 });
    expect((await team.releases()).map(({ version, label }) => `${version} ${label}`)).toEqual([
      '1.0.0 2024-01-05',
      '1.0.1 2024-02-05',
      '2.0.0 2024-06-20',
    ]);
  });

  test('follows a file that was renamed, but not one that it was copied from', async () => {
    const moved = { 'v1.0.0': { 'old é.json': FIRST }, 'v1.0.1': { 'old é.json': null, 'api.json': FIRST } };
    expect((await plan(moved)).releases[0].source).toBe('v1.0.0:old é.json');
    const copied = { 'v1.0.0': { 'other.json': FIRST }, 'v1.0.1': { 'api.json': FIRST } };
    await expect(plan(copied)).rejects.toThrow('v1.0.0: it has no file');
    expect((await plan(copied, ['api.json', 'other.json'])).releases).toHaveLength(2);
  });

  test('reads the files that a document refers to at the same tag, from a subfolder', async () => {
    const root = { ...FIRST, paths: { '/loads': { $ref: 'paths/loads.json' } } };
    const top = await repository(scratch(), {
      'v1.0.0': { 'api/root.json': root, 'api/paths/loads.json': FIRST.paths['/loads'] },
      'v1.0.1': { 'api/paths/loads.json': BROKEN.paths['/loads'] },
    });
    const cwd = join(top, 'api');
    const history = await taggedReleases('root.json', { tags: ['v*'], cwd });
    expect((await planImport(undefined, 'loads', history, { cwd })).releases[1].breaks).toBe(1);
  });

  test("also counts under the contract's own policy", async () => {
    const team = await teamWith();
    await setPolicy(await team.open(), 'loads', { key: team.key, levels: { 'enum-value-removed': 'compatible' } });
    expect((await team.import()).policies.at(-1)).toMatchObject({ name: 'current', blocked: 1, forBreaks: 0 });
    expect((await team.releases())[2].breaks).toBe(1);
  });
});

test.each([
  ['v1.2.3 api-v1.2.4 @acme/api@1.2.5+b5 api/v2.0.0-rc.1 v1.2 v68', '1.2.3 1.2.4 1.2.5 2.0.0-rc.1 1.2.0 68.0.0'],
  [
    '2024-06-20 v2024-06-21 release-20240622 2024-06-23-preview 2024-07',
    '#2024-06-20 #2024-06-21 #2024-06-22 #2024-06-23-preview #2024-07',
  ],
  ['2024.10.20 2024.11.1', '2024.10.20 2024.11.1'],
  ['2024.10.20 2024.06.20', '#2024-10-20 #2024-06-20'],
  ['sprint-12 release/spring latest', '#sprint-12 #release-spring ?'],
  ['v1.0.0 nightly 1.2.3.4 2024-13-45 v01.2.3', '1.0.0 ? ? ? ?'],
])('the tags %s are read as %s', (tags, expected) => {
  const read = readReleaseNames(tags.split(' ')).map((name) => (name ? (name.version ?? `#${name.label}`) : '?'));
  expect(read.join(' ')).toBe(expected);
});

describe('a list of files', () => {
  const stamped = (version) => ({ ...FIRST, info: { ...FIRST.info, version } });

  test('is named by what is typed, the file name or info.version, and sorted', async () => {
    const cwd = scratch({ 'api-1.10.0.json': FIRST, 'openapi-v3.json': stamped('1.9'), 'a.json': FIRST });
    expect(
      await listedReleases(['api-1.10.0.json', 'openapi-v3.json', 'v1.2.0@2024-06-20=a.json'], { cwd }),
    ).toMatchObject([
      { source: 'a.json', version: '1.2.0', releasedAt: '2024-06-20T00:00:00.000Z' },
      { source: 'openapi-v3.json', version: '1.9.0' },
      { source: 'api-1.10.0.json', version: '1.10.0' },
    ]);
  });

  test.each([
    [['b.json'], '"master" is neither a version nor a date'],
    [['1.0.0=a.json', 'nightly=b.json'], '"nightly" is neither a version nor a date'],
    [['1.0.0@2999-01-01=a.json'], 'is in the future'],
    [['1.0.0@03/04/2024=a.json'], 'is ambiguous'],
    [['1.0.0=gone.json'], 'no such file'],
  ])('%j is refused', async (sources, complaint) => {
    const cwd = scratch({ 'a.json': FIRST, 'b.json': stamped('master') });
    const result = await waybill(['import', 'loads', ...sources, '--dry-run'], { cwd });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(complaint) });
  });
});

describe('an import is no way around the policy:', () => {
  const forged = ({ digest }, more = {}) => ({ kind: 'publish', version: '1.0.1', digest, imported: {}, ...more });

  test('it ends with the first published release, even one that is yanked and set aside', async () => {
    const team = await teamWith();
    const { key } = team;
    await team.import({ skip: ['v1.1.*'] });
    await expect(team.publish('loads@1.0.2', BROKEN)).rejects.toMatchObject({ code: 'bump-too-small' });
    const { version, entry } = await team.publish('loads', BROKEN);
    await yank(await team.open(), 'loads', version, { key, reason: 'a slip' });
    await setAside(await team.open(), entry, { key, reason: 'a slip' });
    await expect(team.import()).rejects.toMatchObject({ code: 'already-published', exitCode: 1 });
    expect((await team.import({ skip: ['v1.1.*'] })).releases).toHaveLength(2);
  });

  test('readers refuse a later one, until its key is disowned', async () => {
    const team = await provider();
    const key = await granted(team, 'ci');
    await team.forge(LOG, forged(await team.publish('loads', FIRST)), [key]);
    await expect((await team.open()).contract('loads')).rejects.toMatchObject({ code: 'invalid-entry' });
    await team.ok('key', 'revoke', 'ci', '--disown-since', '2024-01-01');
    expect((await verified(team)).disowned).toHaveLength(1);
  });

  test('it needs the grant to publish, and as many signers as a release', async () => {
    const team = await teamWith();
    const key = await granted(team, 'deployer', { contracts: ['loads'], actions: ['deploy'] });
    await expect(team.import({ key })).rejects.toMatchObject({ code: 'key-not-granted' });
    const second = await granted(team, 'second');
    const { releases } = await team.import({ tags: ['v1.0.0'] });
    await setPolicy(await team.open(), 'loads', { key: team.key, signersNeeded: 2 });
    await expect(team.import()).rejects.toMatchObject({ code: 'needs-approval' });
    const path = join(team.folder, await team.forge(LOG, forged(releases[0]), [team.key]));
    await expect(verified(team)).rejects.toMatchObject({ code: 'too-few-signers' });
    team.write({ proposal: readFileSync(path) });
    rmSync(path);
    await expect(approve(await team.open(), join(team.cwd, 'proposal'), second)).rejects.toThrow('an imported release');
  });

  test('verify --base lists each for review, with its breaks, and refuses one that hides its base', async () => {
    const team = await teamWith();
    const { releases } = await team.import();
    const verification = await verifyBranch(await team.open(), 'HEAD');
    expect(verification.releases[2]).toMatchObject({ version: '1.1.0', imported: true, bump: 'major', excused: 1 });
    expect(verification.ruleChanges.filter(({ summary }) => summary.includes('imported'))).toHaveLength(4);

    const other = await team.publish('other@1.2.0', FIRST);
    await team.forge(LOG, forged(other, { version: '1.2.0', comparedWith: releases[0].version }), [team.key]);
    await expect(verifyBranch(await team.open(), 'HEAD')).rejects.toThrow('not what importing');
  });

  test("a consumer's check still fails on an imported break", async () => {
    const team = await teamWith();
    await team.import();
    expect((await team.ok('add', 'loads@1.0.1')).stderr).toContain('loads@1.0.1 is imported');
    expect((await team.cli('check', '--against', 'latest')).code).toBe(1);
  });
});

test('an imported release is marked wherever it shows', async () => {
  const team = await teamWith();
  await team.import();
  await deploy(await team.open(), 'loads', '1.1.0', { key: team.key, environment: 'production' });
  const commands = ['list loads', 'log loads', 'show loads@1.1.0', 'lookup loads', 'lookup loads@1.1.0', 'verify'];
  commands.push('lookup loads --timeline', 'lookup loads --timeline --format csv', 'evidence loads --at now -o proof');
  for (const command of [...commands, 'verify proof']) {
    const { stdout, stderr } = await team.ok(...command.split(' '));
    expect(stdout + stderr, command).toMatch(/imported/i);
  }
  expect((await team.cli('lookup', 'loads', '--at', '2024-03-04')).code).toBe(1);
  const { payload } = (await team.ok('evidence', 'loads@1.1.0', '--dsse')).json();
  expect(JSON.parse(atob(payload)).predicate.imported).toEqual({ releasedAt: '2024-03-03T12:00:00.000Z' });

  const copy = join(team.cwd, 'copy');
  expect(await mirror(await team.open(), copy)).toMatchObject({ imported: { loads: 4 } });
  const output = join(team.cwd, 'public');
  await buildSite(await openRegistry(copy), { output });
  const pages = [
    'index.html',
    'feed.atom',
    'versions.json',
    '1.1.0/index.html',
    '1.1.0/changelog.html',
    '1.1.0/changes.json',
  ];
  for (const page of ['../../index.html', ...pages]) {
    expect(readFileSync(join(output, 'apis/loads', page), 'utf8'), page).toContain('imported');
  }
});
