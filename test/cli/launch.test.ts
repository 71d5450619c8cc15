import { chmodSync, cpSync, mkdirSync, readdirSync, statSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import nodeModule from 'node:module';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLI, PROJECT, run, scratch } from '../harness/cli.js';

// On Node 20, `ACTION_NODE=$(node test/harness/node24.mjs)` lends these tests a Node that has a compile cache.
const CACHING_NODE = 'enableCompileCache' in nodeModule ? process.execPath : process.env.ACTION_NODE;

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

async function diff({ node = CACHING_NODE ?? process.execPath, cli = CLI, cwd = PROJECT, ...env }) {
  const args = [cli, 'diff', 'freight@1.1.0', 'freight@2.0.0', '--registry', join(PROJECT, 'registry')];
  const { code, stdout, stderr } = await run(node, args, { cwd, env: { NODE_COMPILE_CACHE: undefined, ...env } });
  return { code, stdout, stderr };
}

let expected;
beforeAll(async () => {
  expected = await diff({ node: process.execPath });
  expect(expected).toMatchObject({ code: 1, stderr: '' });
});

test('a command writes nothing into the installed package, or into the temporary folder', async () => {
  const [copy, TMPDIR] = [scratch(), scratch()];
  for (const name of ['dist/cli.js', 'dist/cli.cjs', 'package.json']) cpSync(join(PROJECT, name), join(copy, name));
  symlinkSync(join(PROJECT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  expect(await diff({ cli: join(copy, 'dist/cli.js'), TMPDIR })).toEqual(expected);
  expect([readdirSync(join(copy, 'dist')).sort(), readdirSync(TMPDIR)]).toEqual([['cli.cjs', 'cli.js'], []]);
});

describe.runIf(CACHING_NODE)("Node's compile cache", () => {
  test("is kept in the user's cache folder, and damage to it changes no answer", async () => {
    const XDG_CACHE_HOME = scratch();
    expect(await diff({ XDG_CACHE_HOME })).toEqual(expected);
    const files = filesIn(join(XDG_CACHE_HOME, 'waybill-code'));
    expect(files).not.toEqual([]);
    expect(await diff({ XDG_CACHE_HOME })).toEqual(expected);
    for (const file of files) truncateSync(file, 1000);
    expect(await diff({ XDG_CACHE_HOME })).toEqual(expected);
  });

  test.skipIf(process.platform === 'win32')('is not kept in a folder that others can write to', async () => {
    const XDG_CACHE_HOME = scratch();
    mkdirSync(join(XDG_CACHE_HOME, 'waybill-code'));
    chmodSync(join(XDG_CACHE_HOME, 'waybill-code'), 0o777);
    expect([await diff({ XDG_CACHE_HOME }), filesIn(XDG_CACHE_HOME)]).toEqual([expected, []]);
  });

  test('is not kept in the working folder', async () => {
    const cwd = scratch();
    expect([await diff({ cwd, XDG_CACHE_HOME: '.' }), readdirSync(cwd)]).toEqual([expected, []]);
  });

  test('is done without where its folder cannot be made', async () => {
    const XDG_CACHE_HOME = scratch();
    writeFileSync(join(XDG_CACHE_HOME, 'waybill-code'), '');
    expect(await diff({ XDG_CACHE_HOME })).toEqual(expected);
  });
});
