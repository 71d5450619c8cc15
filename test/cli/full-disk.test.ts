import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { beforeAll, describe, expect, test } from 'vitest';
import { explained } from '../../src/support/files.js';
import { CLI, run } from '../harness/cli.js';
import { api, provider } from '../harness/registry.js';

let team;
const shell = (line) =>
  run('bash', ['-c', `waybill() { "$NODE" "$CLI" "$@"; }; set -o pipefail; ${line}`], {
    cwd: team.cwd,
    env: { NODE: process.execPath, CLI, WAYBILL_KEY: team.keyFile },
  });

beforeAll(async () => {
  team = await provider();
  const long = api({ title: 'long'.repeat(100_000) });
  team.write({ 'api.json': api(), 'broken.json': api({ equipment: ['dry'] }), 'long.json': long });
  await team.publish('loads', long);
});

describe.runIf(existsSync('/dev/full'))('on a full disk', () => {
  test.each([
    'list',
    'list --format json',
    'show loads@1.0.0',
    'diff api.json broken.json',
    '--help',
    'mock api.json --port 0',
  ])('"%s" says that its output is lost', async (line) => {
    const { code, stderr } = await shell(`waybill ${line} >/dev/full`);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: standard output: .* the disk is full\n.*\n$/)]);
    expect(stderr).not.toMatch(/report this|registry was written/);
  });

  test.each([
    ['publish trucks api.json >/dev/full', 'contracts/trucks/'],
    ['checkpoint -o /dev/full', 'checkpoints/'],
  ])('"%s" names the entry that it wrote', async (line, log) => {
    const { code, stderr } = await shell(`waybill ${line}`);
    const [, entry] = /the disk is full\nThe registry was written nevertheless: (.*)\.\n/.exec(stderr);
    expect([code, entry.startsWith(log), existsSync(`${team.folder}/${entry}`)]).toEqual([2, true, true]);
  });

  test('a lost warning or error is no success', async () => {
    const warned = await shell('waybill diff api.json api.json --waive 0123456789ab=why 2>/dev/full');
    expect(warned).toMatchObject({ code: 2, stdout: 'No changes.\n' });
    expect(await shell('waybill show absent@1.0.0 2>/dev/full')).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('standard error: cannot write: the disk is full'),
    });
    expect((await shell('waybill list >/dev/full 2>&1')).code).toBe(2);
    expect((await shell('waybill list 2>/dev/full')).code).toBe(0);
  });
});

test.each([
  'show loads@1.0.0 >cut.json',
  'build long.json >cut.json',
  'build long.json -o out.json',
  'evidence loads -o out',
  'site -o site',
  'lint loads@1.0.0',
])('"%s" fails clearly when only a part fits', async (line) => {
  const { code, stderr } = await shell(`ulimit -f 1; waybill ${line}`);
  expect([code, stderr]).toEqual([2, expect.stringContaining('cannot write: the file is larger')]);
  expect(readdirSync(team.cwd).filter((name) => /^out|\.tmp$/.test(name))).toEqual([]);
});

test('a quota is named, although Node has no name for it', () => {
  const error = Object.assign(new Error('Unknown system error'), { errno: -constants.errno.EDQUOT, path: 'a.json' });
  expect(explained(error, '').message).toBe('a.json: cannot write: the disk quota is used up');
});

test('a closed pipe is quiet, keeps the verdict, and stops no work', async () => {
  expect(await shell('waybill show loads@1.0.0 | head -c 1')).toMatchObject({ code: 0, stdout: '{', stderr: '' });
  expect(await shell('waybill diff api.json broken.json | true')).toMatchObject({ code: 1, stderr: '' });
  expect((await shell('waybill site -o whole 2>&1 | true')).code).toBe(0);
  expect(existsSync(`${team.cwd}/whole/index.html`)).toBe(true);
});
