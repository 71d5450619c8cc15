import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { verifyRegistry } from '../../src/index.js';
import { CLI, PROJECT, run } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const eight = [...Array(8).keys()];

test('eight processes write to one contract: each acknowledged entry is there once', async () => {
  const team = await provider();
  await team.publish('loads', api());
  const written = await Promise.all(
    eight.map(async (writer) => {
      team.write({ [`${writer}.json`]: api({ title: `Writer ${writer}` }) });
      const deployed = await team.ok('deploy', 'loads@1.0.0', '--env', `env-${writer}`, '--format', 'json');
      const published = await team.ok('publish', 'loads', `${writer}.json`, '--format', 'json');
      const { entry, environment } = deployed.json();
      const release = published.json();
      return [`${entry} ${environment}`, `${release.entry} ${release.digest}`];
    }),
  );
  const { entries, releases } = await (await team.open()).contract('loads');
  expect(entries.slice(1).map(({ path, body }) => `${path} ${body.environment ?? body.digest}`)).toEqual(
    written.flat().sort(),
  );
  expect(releases.map(({ version }) => version)).toEqual(
    [0, ...eight.map((index) => index + 1)].map((patch) => `1.0.${patch}`),
  );
  await team.ok('verify', '--root', team.root);
});

test('of eight processes that publish one version, one wins', async () => {
  const team = await provider();
  for (const writer of eight) team.write({ [`${writer}.json`]: api({ title: `Writer ${writer}` }) });
  const results = await Promise.all(eight.map((writer) => team.cli('publish', 'loads@1.0.0', `${writer}.json`)));
  expect(results.map(({ code }) => code).sort()).toEqual([0, 1, 1, 1, 1, 1, 1, 1]);
  expect((await team.ok('show', 'loads@1.0.0')).json().info.title).toBe(
    `Writer ${results.findIndex(({ code }) => code === 0)}`,
  );
});

test.each([
  ['SIGKILL', ''],
  ['a full disk', 'ENOSPC'],
])('%s at each step of a write leaves a registry that verifies and takes the next write', async (_, FAIL_WITH) => {
  const preload = pathToFileURL(join(PROJECT, 'test/harness/fail-at-step.mjs')).href;
  const failedAt = new Set();
  for (let step = 1; ; step++) {
    const team = await provider();
    team.write({ 'api.json': api() });
    const args = ['--import', preload, CLI, 'publish', 'loads', 'api.json', '--key', 'root.key'];
    const result = await run(process.execPath, args, { cwd: team.cwd, env: { FAIL_AT: String(step), FAIL_WITH } });
    const [, operation] = /^failing at (\w+)/.exec(result.stderr) ?? [];
    if (!operation) break;
    failedAt.add(operation);
    if (!FAIL_WITH) expect(result.signal).toBe('SIGKILL');
    else if (operation !== 'rm')
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('the disk is full') });

    await verifyRegistry(await team.open());
    expect((await team.publish('loads', api())).version).toBe('1.0.0');
    expect(await verifyRegistry(await team.open())).toMatchObject({ entries: 2, documents: 1 });
  }
  expect([...failedAt].sort()).toEqual(['link', 'mkdir', 'open', 'rm', 'sync', 'writeFile']);
});

test('a write that the system cuts short leaves nothing behind', async () => {
  const team = await provider();
  team.write({ 'api.json': api({ title: 'long'.repeat(5000) }) });
  const before = snapshot(team.folder);
  const args = [
    '-c',
    'ulimit -f 4; exec "$@"',
    'sh',
    process.execPath,
    CLI,
    'publish',
    'loads',
    'api.json',
    '--key',
    'root.key',
  ];
  expect(await run('sh', args, { cwd: team.cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot write'),
  });
  expect(snapshot(team.folder)).toEqual(before);
});
