import { appendFileSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch, waybill, waybillOk, writeFiles } from '../harness/cli.js';
import { consumerIn, fleetTeam } from '../harness/consumer.js';
import { api, provider, snapshot } from '../harness/registry.js';

async function consumerOf(...addArgs) {
  const team = await provider();
  await team.publish('loads', api({ paths: ['trucks'] }));
  const cwd = join(team.cwd, 'tms');
  writeFiles(cwd, { 'package.json': {} });
  const ok = (...args) => waybillOk(args, { cwd });
  const added = await ok('add', 'loads', '--registry', '../registry', ...addArgs);
  const read = (name) => JSON.parse(readFileSync(join(cwd, name), 'utf8'));
  return { team, cwd, added, ok, read, cli: (...args) => waybill(args, { cwd }) };
}

test('add writes the config, the lock and the client, and generate gives the same bytes', async () => {
  const { team, cwd, added, ok, read } = await consumerOf();
  expect(added.stdout).toContain(`Pinned the root ${team.root}`);
  expect(read('waybill.json')).toMatchObject({ registry: '../registry', contracts: { loads: { range: '^1.0.0' } } });
  expect(read('waybill.lock').contracts.loads).toMatchObject({
    root: team.root,
    version: '1.0.0',
    files: { 'index.ts': expect.any(String) },
  });
  const before = snapshot(cwd);
  await team.publish('loads', api({ paths: ['trucks', 'depots'] }));
  rmSync(join(cwd, 'generated'), { recursive: true });
  await ok('generate');
  expect(snapshot(cwd)).toEqual(before);
});

test('check fails on a breaking release, and update follows the range until told otherwise', async () => {
  const { team, ok, cli, read } = await consumerOf();
  await team.publish('loads', api({ paths: ['trucks', 'depots'] }));
  await ok('check');
  await team.publish('loads', api({ paths: ['trucks', 'depots'], equipment: ['dry'] }));
  expect(await cli('check')).toMatchObject({ code: 1, stdout: expect.stringContaining('reefer') });
  expect((await ok('update')).stdout).toMatch(/loads@1\.1\.0 \(was 1\.0\.0\).*\nThe latest is 2\.0\.0/);
  await ok('update', '--latest');
  expect(read('waybill.json').contracts.loads.range).toBe('^2.0.0');
  await ok('check');
});

test('check fails on an edited or missing generated file, but not on CRLF', async () => {
  const { cwd, ok, cli } = await consumerOf();
  writeFiles(
    cwd,
    Object.fromEntries(Object.entries(snapshot(cwd)).map(([name, text]) => [name, text.replaceAll('\n', '\r\n')])),
  );
  await ok('check');
  const entryPoint = join(cwd, 'generated/loads/index.ts');
  for (const damage of [() => appendFileSync(entryPoint, '// mine\n'), () => rmSync(entryPoint)]) {
    damage();
    expect(await cli('check')).toMatchObject({ code: 1, stdout: expect.stringContaining('generated/loads/index.ts') });
  }
  await ok('generate');
  await ok('check');
});

describe('a replaced registry', () => {
  let consumer;
  let impostor;
  beforeAll(async () => {
    [consumer, impostor] = [await consumerOf(), await provider()];
    await impostor.publish('loads', api({ paths: ['trucks'] }));
  });

  test.each(['check', 'generate', 'update', 'add loads'])(
    'fails "%s" with exit 3, and nothing changes',
    async (line) => {
      const before = snapshot(consumer.cwd);
      expect((await consumer.cli(...line.split(' '), '--registry', impostor.folder)).code).toBe(3);
      expect(snapshot(consumer.cwd)).toEqual(before);
    },
  );
});

test.each([
  ['loads@^4', 'no version on offer'],
  ['loads --operations createLode', 'createLoad'],
  ['loads -o ../out', 'stays inside the project'],
  ['loads -o link/out', 'leads it out of the project'],
  ['loads -o src', 'would overwrite it'],
])('"add %s" fails and writes nothing', async (line, reason) => {
  const team = await provider();
  await team.publish('loads', api());
  const cwd = scratch({ 'src/index.ts': 'mine' });
  symlinkSync(team.cwd, join(cwd, 'link'));
  expect((await waybill(['add', ...line.split(' '), '--registry', team.folder], { cwd })).stderr).toContain(reason);
  expect(
    ['waybill.json', 'waybill.lock', 'generated', 'link/out'].filter((name) => existsSync(join(cwd, name))),
  ).toEqual([]);
  expect(snapshot(join(cwd, 'src'))).toEqual({ 'index.ts': 'mine' });
});

test("moving the output removes what was generated, and leaves the user's files", async () => {
  const { cwd, ok } = await consumerOf();
  writeFiles(cwd, { 'generated/loads/notes.md': 'mine' });
  await ok('add', 'loads', '-o', './src/api/');
  expect(snapshot(join(cwd, 'generated'))).toEqual({ 'loads/notes.md': 'mine' });
  await ok('check');
});

test('a fault in waybill.json or the lock is named with its line', async () => {
  const { cwd, cli, read } = await consumerOf();
  const lock = read('waybill.lock');
  writeFiles(cwd, { 'waybill.lock': { ...lock, format: 2 } });
  expect(await cli('generate')).toMatchObject({ code: 2, stderr: expect.stringContaining('Upgrade Waybill') });
  writeFiles(cwd, { 'waybill.json': { contracts: { loads: { range: '^1', operation: [] } } } });
  expect((await cli('generate')).stderr).toContain(
    'waybill.json:5: "contracts.loads.operation" is not a known field. Did you mean "operations"?',
  );
});

test.each(['check', 'generate'])('in a subfolder, %s points to the project', async (command) => {
  const tms = await consumerIn(await fleetTeam(), 'tms', { client: false }, { 'src/a.ts': '' });
  expect((await waybill([command], { cwd: join(tms.cwd, 'src') })).stderr).toContain('There is one in ..');
});

test('a lock with other line ends is left alone', async () => {
  const tms = await consumerIn(await fleetTeam(), 'tms', { client: false });
  const lock = readFileSync(join(tms.cwd, 'waybill.lock'), 'utf8').replaceAll('\n', '\r\n');
  writeFiles(tms.cwd, { 'waybill.lock': lock });
  await tms.cli('generate');
  expect(readFileSync(join(tms.cwd, 'waybill.lock'), 'utf8')).toBe(lock);
});
