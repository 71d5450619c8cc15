import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import validRange from 'semver/ranges/valid.js';
import { describe, expect, test } from 'vitest';
import { verifyRegistry } from '../../src/index.js';
import { isLabel } from '../../src/registry/entries/release-info.js';
import { fleet } from '../harness/consumer.js';
import { granted, LOG } from '../harness/grants.js';
import { api, provider, snapshot } from '../harness/registry.js';

const COMMIT = '5f3c9a1'.padEnd(40, '0');
const releases = async (team) => (await (await team.open()).contract('loads')).releases;

describe('publishing with a label, a commit and notes', () => {
  test('writes no info unless one is given', async () => {
    const team = await provider();
    const publication = await team.publish('loads', api(), { label: '', commit: '', notes: ' \n' });
    expect(readFileSync(join(team.folder, publication.entry), 'utf8')).not.toContain('info');
    expect(publication).not.toHaveProperty('readersMustKnow');
  });

  test('records them, and says once that older readers must upgrade', async () => {
    const team = await provider();
    team.write({ 'a.json': api(), 'b.json': api({ paths: ['trucks'] }), 'notes.md': '\ufeffOne\r\nTwo\r\n' });
    const first = [
      'publish',
      'loads',
      'a.json',
      '--label',
      '2024-06-20',
      '--commit',
      COMMIT,
      '--notes-file',
      'notes.md',
    ];
    expect((await team.ok(...first, '--dry-run')).stdout).toContain('Older readers must upgrade');
    expect((await team.ok(...first)).stdout).toContain('Older readers must upgrade');
    expect((await team.ok('publish', 'loads', 'b.json', '--notes', 'Trucks')).stdout).not.toContain('upgrade');
    expect(await releases(team)).toMatchObject([
      { label: '2024-06-20', commit: COMMIT, notes: 'One\nTwo' },
      { notes: 'Trucks' },
    ]);
  });

  test('shows them to those who approve', async () => {
    const team = await provider();
    await granted(team, 'second');
    await team.ok('policy', 'loads', '--signers', '2');
    team.write({ 'a.json': api() });
    const proposed = await team.ok('publish', 'loads', 'a.json', '--label', 'june', '--notes', 'Hi', '--propose', 'p');
    expect(proposed.stdout).toContain('Older readers must upgrade');
    expect((await team.ok('approve', 'p', '--key', 'second.key')).stdout).toMatch(
      /label june\n {2}notes +Hi\n.*must upgrade/s,
    );
    expect(await releases(team)).toMatchObject([{ label: 'june', notes: 'Hi' }]);
  });

  test('warns when there was nothing to publish, so that the label names nothing', async () => {
    const team = await provider();
    await team.publish('loads', api(), { label: 'june' });
    team.write({ 'a.json': api() });
    expect((await team.ok('publish', 'loads', 'a.json', '--label', 'june', '--commit', COMMIT)).stderr).toBe('');
    expect((await team.ok('publish', 'loads', 'a.json', '--label', 'july')).stderr).toContain('did not get the label');
  });

  test.each([
    ...['latest', '1.2.3', 'v2', '1.x', 'x', '20240620', 'a b', '^1', 'env:live', 'api.json'].map((label) => [
      { label },
      'bad-label',
    ]),
    [{ label: 'JUNE' }, 'label-taken'],
    [{ commit: 'HEAD' }, 'bad-commit'],
    [{ notes: 'n'.repeat(50_001) }, 'bad-notes'],
  ])('refuses case %#, and writes nothing', async (info, code) => {
    const team = await provider();
    await team.publish('loads', api(), { label: 'june' });
    const before = snapshot(team.folder);
    await expect(team.publish('loads', api({ paths: ['trucks'] }), info)).rejects.toMatchObject({ code });
    expect(snapshot(team.folder)).toEqual(before);
  });
});

test('no label is a version or a range', () => {
  const words = fc.string({ unit: fc.constantFrom(...'0012vVxXa.-_'), minLength: 1, maxLength: 9 });
  const isOneOrTheOther = (word) => !(isLabel(word) && validRange(word) !== null);
  fc.assert(fc.property(words, isOneOrTheOther), { seed: 1, numRuns: 20_000 });
});

describe('a reader', () => {
  test('accepts any info on an entry of any kind, and skips what is not well formed or is taken', async () => {
    const team = await provider();
    const { digest } = await team.publish('loads', api(), { label: 'june' });
    const later = { colour: [{ deep: null }] };
    await team.forge(LOG, { kind: 'publish', version: '1.0.1', digest, info: { label: 'June', ...later } }, [team.key]);
    await team.forge(LOG, { kind: 'publish', version: '1.0.2', digest, info: { label: '1', commit: 5, notes: {} } }, [
      team.key,
    ]);
    await team.forge(LOG, { kind: 'yank', version: '1.0.1', reason: 'a slip', info: later }, [team.key]);
    await team.forge(
      'checkpoints',
      { kind: 'checkpoint', expires: '2099-01-01T00:00:00.000Z', heads: {}, info: later },
      [team.key],
    );
    await team.forge(
      'trust',
      { kind: 'grant', key: { name: 'root', publicKey: team.key.publicKey }, contracts: [], actions: [], info: later },
      [team.key],
    );
    await verifyRegistry(await team.open());
    expect((await releases(team)).map(({ label, commit, notes }) => label ?? commit ?? notes)).toEqual([
      'june',
      undefined,
      undefined,
    ]);
  });
});

describe('a labelled release', () => {
  async function labelled() {
    const team = await provider();
    const notes = 'First <b>line</b>\n::error::\u001b[31m';
    await team.publish('loads', fleet(), { label: '2024-06-20', commit: COMMIT, notes });
    await team.publish(
      'loads',
      fleet((_, { Ping }) => Object.assign(Ping, { title: 'Ping' })),
      { label: 'autumn' },
    );
    return team;
  }

  test('is named by its label wherever a version is', async () => {
    const team = await labelled();
    team.write({ 'ping.json': { speed: 1 } });
    const commands = `show loads@2024-06-20
      diff loads@2024-06-20 loads@Autumn
      deploy loads@2024-06-20 --env production
      can-i-deploy loads@autumn --env production
      lookup loads@2024-06-20
      validate loads@2024-06-20 ping.json --schema Ping
      evidence loads@autumn --dsse
      add loads@2024-06-20
      check --against autumn
      check --against env:production@2024-06-20
      update loads@autumn
      add loads --migrate-from Ping=2024-06-20
      check
      retire loads@2024-06-20 --env production
      deprecate loads@2024-06-20 --successor autumn
      yank loads@2024-06-20 --reason wrong`;
    for (const command of commands.split(/\n */)) await team.ok(...command.split(' '));
    expect(await releases(team)).toMatchObject([
      { deprecated: { successor: '1.0.1' }, yanked: { reason: 'wrong' } },
      {},
    ]);
    const { contracts } = JSON.parse(readFileSync(join(team.cwd, 'waybill.json'), 'utf8'));
    expect(contracts.loads).toMatchObject({ range: '1.0.1', migrateFrom: { Ping: '1.0.0' } });
    expect(await team.cli('show', 'loads@2024-06-21')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('1.0.0 (2024-06-20)'),
    });
  });

  test('shows its label, commit and notes, as text', async () => {
    const team = await labelled();
    await team.ok('deploy', 'loads@1.0.0', '--env', 'production');
    for (const command of ['list loads', 'log loads', 'show loads@1.0.0', 'lookup loads', 'lookup loads@1.0.0']) {
      const { stdout, stderr } = await team.ok(...command.split(' '));
      expect(stderr + stdout, command).toMatch(/2024-06-20.*5f3c9a1.*First <b>line/s);
      expect(stderr + stdout, command).not.toMatch(/^\s*::/m);
      expect(stderr + stdout, command).not.toContain('\u001b');
    }
    await team.ok('site', '-o', 'public');
    const changelog = readFileSync(join(team.cwd, 'public/apis/loads/1.0.0/changelog.html'), 'utf8');
    expect(changelog).toMatch(/2024-06-20.*5f3c9a1.*First &#60;b&#62;line/s);
  });
});
