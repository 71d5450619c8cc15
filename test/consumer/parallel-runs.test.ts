import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { add, generate, narrow, update } from '../../src/index.js';
import { withFolderLock } from '../../src/support/folder-lock.js';
import { CLI, scratch, waybillOk, writeFiles } from '../harness/cli.js';
import { api, provider } from '../harness/registry.js';
import { listen } from '../harness/runner.js';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
const FILES = ['waybill.json', 'waybill.lock'];
let registry;

const contractsIn = (folder) => FILES.map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')).contracts);
const namesIn = (folder) => contractsIn(folder).map((contracts) => Object.keys(contracts).sort());
const hiddenIn = (folder) => readdirSync(folder).filter((name) => name.startsWith('.'));

beforeAll(async () => {
  const team = await provider();
  registry = team.folder;
  for (const name of NAMES) await team.publish(name, api());
  await team.publish('a', api({ paths: ['trucks'] }));
});

test('parallel processes lose no entry', async () => {
  const cwd = scratch();
  await Promise.all(NAMES.map((name) => waybillOk(['add', name, '--registry', registry], { cwd })));
  expect([namesIn(cwd), hiddenIn(cwd)]).toEqual([[NAMES, NAMES], []]);
  await waybillOk(['generate', '--check'], { cwd });
});

test('parallel calls of add, update, generate and narrow lose no change', async () => {
  const folder = scratch();
  await add('a@1.0.0', { folder, registry });
  const { output } = await add('b', { folder });
  writeFiles(folder, {
    'main.ts': `import { createClient } from './${output}/index.js';
      createClient({ baseUrl: '' }).createLoad({ body: { equipment: 'dry' } });`,
  });
  await Promise.all([
    narrow({ folder, contract: 'b' }),
    update({ folder, contract: 'a', latest: true }),
    generate({ folder }),
    ...NAMES.slice(2).map((name) => add(name, { folder })),
  ]);
  const [config, lock] = contractsIn(folder);
  expect([namesIn(folder), config.b.operations, lock.a.version]).toEqual([[NAMES, NAMES], ['createLoad'], '1.1.0']);
});

test('a run that fails leaves nothing, and lets the next one in', async () => {
  const folder = join(scratch(), 'new');
  await expect(add('absent', { folder, registry })).rejects.toThrow('absent');
  expect(existsSync(folder)).toBe(false);
  await add('a', { folder, registry });
});

test.each([
  ['SIGKILL', 1],
  ['SIGINT', 0],
])('after %s the next run goes on, and nothing stays behind', async (signal, left) => {
  const cwd = scratch();
  const url = await listen(() => child.kill(signal));
  const env = { XDG_CACHE_HOME: scratch() };
  const child = spawn(process.execPath, [CLI, 'add', 'a', '--registry', url], { cwd, env });
  await once(child, 'close');
  expect(hiddenIn(cwd)).toHaveLength(left);
  writeFiles(cwd, { [`.waybill.lock.${randomUUID()}.tmp`]: '{ "form' });
  expect((await waybillOk(['add', 'b', '--registry', registry], { cwd })).stderr).toBe('');
  expect(hiddenIn(cwd)).toEqual([]);
});

test("another machine's claim counts until it is no longer renewed", async () => {
  const folder = scratch({ [`.waybill-busy.elsewhere.1.${randomUUID()}.tmp`]: '' });
  const options = { abandonedAfterMs: 500 };
  const steps = [];
  const work = async () => {
    steps.push('in');
    await sleep(800);
    steps.push('out');
  };
  const runs = [withFolderLock(folder, work, options), withFolderLock(folder, work, options)];
  expect(steps).toEqual([]);
  await Promise.all(runs);
  expect([steps, hiddenIn(folder)]).toEqual([['in', 'out', 'in', 'out'], []]);
});

test('a run that was taken for dead does not write', async () => {
  const folder = scratch();
  await withFolderLock(folder, async (lock) => {
    lock.confirm();
    rmSync(join(folder, hiddenIn(folder)[0]));
    expect(() => lock.confirm()).toThrow('another took its turn');
  });
});
