import { beforeAll, describe, expect, test } from 'vitest';
import { deploy, lookup, retire } from '../../src/index.js';
import { api, provider } from '../harness/registry.js';

async function withReleases() {
  const team = await provider();
  for (const version of ['1.0.0', '1.1.0', '2.0.0']) await team.publish(`loads@${version}`, api());
  return team;
}

describe('what was live', () => {
  let team;
  let contract;
  beforeAll(async () => {
    team = await withReleases();
    const record = async (action, version, environment, at, alongside = false) =>
      action(await team.open(), 'loads', version, { key: team.key, environment, at, alongside });
    await record(deploy, '1.1.0', 'production', '2026-02-01T12:00:00Z');
    await record(deploy, '1.0.0', 'production', '2026-01-01T00:00:00Z');
    await record(deploy, '2.0.0', 'production', '2026-03-01T00:00:00Z');
    await record(retire, '1.1.0', 'production', '2026-04-01T00:00:00Z');
    await record(deploy, '1.0.0', 'fleet', '2026-01-15T00:00:00Z');
    await record(deploy, '1.1.0', 'fleet', '2026-02-15T00:00:00Z', true);
    await record(deploy, '1.1.0', 'fleet', '2026-05-01T00:00:00Z');
    contract = await (await team.open()).contract('loads');
  });

  test.each([
    ['before any deploy', 'production', '2025-12-31T23:59:59.999Z', []],
    ['at the instant of a deploy', 'production', '2026-01-01T00:00:00Z', ['1.0.0']],
    ['just before a replacement', 'production', '2026-02-01T11:59:59.999Z', ['1.0.0']],
    ['at the instant of a replacement', 'production', '2026-02-01T12:00:00Z', ['1.1.0']],
    ['on the day of a replacement', 'production', '2026-02-01', ['1.0.0', '1.1.0']],
    ['with two majors', 'production', '2026-03-15T00:00:00Z', ['1.1.0', '2.0.0']],
    ['at the instant of a retirement', 'production', '2026-04-01T00:00:00Z', ['2.0.0']],
    ['alongside', 'fleet', '2026-03-01T00:00:00Z', ['1.0.0', '1.1.0']],
    ['once the fleet has caught up', 'fleet', 'now', ['1.1.0']],
    ['in every environment', undefined, '2026-02-10T00:00:00Z', ['1.0.0', '1.1.0']],
  ])('%s', (_, environment, at, versions) => {
    expect(lookup(contract, { at, environment }).versions.map(({ version }) => version)).toEqual(versions);
  });

  test('the answer says that a date is a whole day, and marks late records wherever they show', async () => {
    const { stdout } = await team.ok('lookup', 'loads', '--env', 'production', '--at', '2026-01-10');
    expect(stdout).toContain('on 2026-01-10 (that whole day in UTC)');
    expect(stdout).toContain('recorded after the fact');
    expect((await team.ok('log', 'loads')).stdout.match(/recorded after the fact/g)).toHaveLength(7);
    const { versions } = (await team.ok('lookup', 'loads', '--at', '1767225600', '--format', 'json')).json();
    expect(versions).toMatchObject([
      { version: '1.0.0', digest: contract.releases[0].digest, started: { afterTheFact: true } },
    ]);
  });

  test('nothing live exits 1, and a time that is not clear exits 2', async () => {
    expect(await team.cli('lookup', 'loads', '--env', 'prod')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('fleet, production'),
    });
    expect((await team.cli('lookup', 'loads', '--at', '2026-03-04 10:00')).code).toBe(2);
  });
});

test('published is not live, and a deploy is recorded once', async () => {
  const team = await withReleases();
  expect(await team.cli('lookup', 'loads')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Published is not live'),
  });
  const deployed = async (...args) =>
    (await team.cli('deploy', 'loads@1.0.0', '--env', 'production', '--format', 'json', ...args)).json();
  expect(await deployed()).toMatchObject({ unchanged: false, afterTheFact: false });
  expect(await deployed()).toMatchObject({ unchanged: true });
  expect((await deployed('--at', '2999-01-01T00:00Z')).error.message).toContain('in the future');
  expect((await team.cli('retire', 'loads@1.1.0', '--env', 'production')).code).toBe(1);
  expect((await team.ok('list')).stdout).toMatch(/loads +2\.0\.0 +3 +1\.0\.0 in production/);
});

test('deprecate and yank erase nothing, and ranges skip what is yanked', async () => {
  const team = await withReleases();
  await team.ok('deprecate', 'loads@1.0.0', '--sunset', '2027-06-30', '--successor', '2.0.0');
  await team.ok('yank', 'loads@1.1.0', '--reason', 'wrong\nunit \u001b[2J');
  expect((await team.ok('yank', 'loads@1.1.0', '--reason', 'again')).stdout).toContain('Nothing to do');
  const ranged = await team.ok('show', 'loads@^1');
  expect(ranged.json().info.version).toBe('1.0.0');
  expect(ranged.stderr).toBe('warning: loads@1.0.0 is deprecated, sunset 2027-06-30T23:59:59.999Z, successor 2.0.0\n');
  expect((await team.ok('show', 'loads@1.1.0')).stderr).toBe(
    'warning: loads@1.1.0 is yanked: wrong\\u000aunit \\u001b[2J\n',
  );
  expect((await team.cli('deprecate', 'loads@1.0.0', '--successor', '1.1.0')).code).toBe(2);
});
