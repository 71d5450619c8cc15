import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateFrom } from '../../src/index.js';
import { PROJECT, scratch, waybill, waybillOk, writeFiles } from '../harness/cli.js';
import { snapshot } from '../harness/registry.js';
import { api, json, object, ref } from '../harness/sdk.js';

const document = api({
  info: { title: 'Café Fleet API', version: '1.0.0' },
  paths: { '/truck': { get: { operationId: 'getTruck', responses: { 200: json(ref('Truck')) } } } },
  components: { schemas: { Truck: object({ plate: { type: 'string' } }) } },
});

function project(files = {}) {
  const cwd = scratch({ 'openapi.json': document, ...files });
  const generate = (options = {}) => generateFrom(join(cwd, 'openapi.json'), { output: join(cwd, 'sdk'), ...options });
  return { cwd, generate, sdk: (name = '') => join(cwd, 'sdk', name) };
}

test('the command needs no registry, and writes the files that add would', async () => {
  const { cwd, sdk } = project();
  const from = ['generate', 'fleet', '--from', 'openapi.json', '-o', 'sdk', '--targets', 'zod,openapi'];
  expect((await waybill([...from, '--check'], { cwd })).code).toBe(1);
  expect(existsSync(sdk())).toBe(false);
  const { files } = JSON.parse((await waybill([...from, '--format', 'json'], { cwd })).stdout);
  expect(['waybill.json', 'waybill.lock'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  expect((await waybill([...from, '--check'], { cwd })).code).toBe(0);

  await waybillOk(['init', '--key', 'key'], { cwd });
  await waybillOk(['publish', 'fleet', 'openapi.json', '--key', 'key'], { cwd });
  await waybillOk(['add', 'fleet', '--targets', 'zod,openapi'], { cwd });
  expect(files).toContain('zod.ts');
  for (const file of files)
    expect(readFileSync(sdk(file), 'utf8')).toBe(readFileSync(join(cwd, 'generated/fleet', file), 'utf8'));
});

test.each([
  [['add', './openapi.json'], 'waybill generate --from ./openapi.json'],
  [['add', 'openapi.json'], 'waybill generate --from openapi.json'],
  [['generate', '--from', 'openapi.json'], '-o <folder>'],
  [['generate', '--targets', 'zod'], '--targets needs --from'],
  [['generate', '--from', 'openapi.json', '-o', 'sdk', '--no-client'], 'nothing to generate'],
])('%j says the way forward', async (args, remedy) => {
  expect(await waybill(args, { cwd: project().cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(remedy),
  });
});

test('the name comes from the title', async () => {
  expect(await project().generate()).toMatchObject({ contract: 'cafe-fleet-api', version: '1.0.0' });
});

test('it removes what it no longer needs, unless that was edited', async () => {
  const { generate, sdk } = project({ 'sdk/mine.ts': 'mine' });
  await generate({ targets: ['zod', 'json-schema', 'server'] });
  writeFileSync(sdk('zod.ts'), 'now mine');
  expect((await generate({ dryRun: true })).changed).toContain(sdk('server.ts'));
  const { warnings } = await generate();
  expect(['mine.ts', 'zod.ts', 'server.ts', 'json-schema'].filter((name) => existsSync(sdk(name)))).toEqual([
    'mine.ts',
    'zod.ts',
  ]);
  expect(warnings).toEqual([expect.stringContaining('zod.ts is no longer generated')]);
});

test("it writes nothing where it would overwrite the user's file", async () => {
  const { generate, sdk } = project({ 'sdk/index.ts': '// Wraps the Waybill client.' });
  const before = snapshot(sdk());
  await expect(generate()).rejects.toMatchObject({ code: 'output-in-use' });
  expect(snapshot(sdk())).toEqual(before);
});

test('an edited file is restored while it says that it is generated, and is otherwise the user’s', async () => {
  const { generate, sdk } = project();
  await generate();
  writeFileSync(sdk('client.ts'), '// edit', { flag: 'a' });
  expect((await generate()).changed).toEqual([sdk('client.ts')]);
  writeFileSync(sdk('client.ts'), 'mine');
  await expect(generate()).rejects.toMatchObject({ code: 'output-in-use' });
});

test('neither a link nor the list of files leads out of the folder', async () => {
  const { cwd, generate, sdk } = project({ 'other/keep': '' });
  mkdirSync(sdk());
  symlinkSync(join(cwd, 'other'), sdk('runtime'), 'junction');
  await expect(generate()).rejects.toMatchObject({ code: 'outside-project' });
  writeFiles(sdk(), { '.waybill-files.json': { format: 1, files: { '../other/keep': `sha256:${'0'.repeat(64)}` } } });
  await expect(generate()).rejects.toMatchObject({ code: 'bad-file-list' });
});

test('a list of files in format 1 still opens', async () => {
  const { generate, sdk } = project();
  cpSync(join(PROJECT, 'test/fixtures/formats/file-list-1'), sdk(), { recursive: true });
  expect((await generate()).changed).toContain(sdk('earlier.txt'));
  expect(existsSync(sdk('earlier.txt'))).toBe(false);
});
