// A pull request can put any file in the working folder. None of them is run in place of a program.
import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { PROJECT, run, scratch, waybill } from '../harness/cli.js';
import { api, provider } from '../harness/registry.js';

const DECOYS = ['git', 'ssh-keygen', 'openssl', 'oasdiff', 'ssh'].flatMap((name) => [name, `bin/${name}`]);
const PATH = `.::bin:${process.env.PATH}`;
let team;
const decoyRan = () => existsSync(join(team.cwd, 'ran'));

beforeAll(async () => {
  team = await provider();
  team.write({ 'api.json': api() });
  for (const line of ['init -b main', 'add api.json', '-c user.name=t -c user.email=t@example.com commit -m all'])
    await run('git', line.split(' '), { cwd: team.cwd });
  for (const name of DECOYS) {
    team.write({ [name]: `#!/bin/sh\necho "$0" >> '${team.cwd}/ran'\n` });
    chmodSync(join(team.cwd, name), 0o755);
  }
});

test.each([
  ['diff main:api.json api.json', 0, 'No changes'],
  ['diff api.json api.json --engine oasdiff', 0, 'No changes'],
  ['checkpoint --key root.key.pub', 2, 'ssh-keygen could not sign'],
])('"%s" runs the real program', async (line, code, said) => {
  const result = await waybill(line.split(' '), { cwd: team.cwd, env: { PATH } });
  expect([result.code, result.stdout + result.stderr, decoyRan()]).toEqual([
    code,
    expect.stringContaining(said),
    false,
  ]);
});

test.each([
  ['diff main:api.json api.json', 'no-git'],
  ['checkpoint --key root.key.pub', 'no-ssh-keygen'],
  ['checkpoint --key root.key --tsa http://127.0.0.1:9', 'no-openssl'],
])('"%s" says that its program is missing, though the working folder has one', async (line, code) => {
  const result = await waybill([...line.split(' '), '--format', 'json'], { cwd: team.cwd, env: { PATH: '.::bin' } });
  expect([result.code, result.json().error.code, decoyRan()]).toEqual([2, code, false]);
});

test('through the library too, git does not find the programs that it starts in the working folder', async () => {
  const tools = scratch({ ssh: '#!/bin/sh\necho "the ssh on PATH" >&2\nexit 1\n' });
  chmodSync(join(tools, 'ssh'), 0o755);
  const script = `import { openRegistry } from '${pathToFileURL(join(PROJECT, 'dist/index.js'))}';
    await (await openRegistry('git+ssh://127.0.0.1/repo.git#main')).trust().catch((error) => console.log(error.message));`;
  const env = { PATH: `.::bin:${tools}:${process.env.PATH}`, GIT_SSH_COMMAND: 'ssh' };
  const { stdout } = await run(process.execPath, ['--input-type=module', '-e', script], { cwd: team.cwd, env });
  expect([stdout, decoyRan()]).toEqual([expect.stringContaining('the ssh on PATH'), false]);
});
