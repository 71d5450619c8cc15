// The targets for a team that keeps its own client.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { add, check, generate, update } from '../../src/index.js';
import { writeFiles } from '../harness/cli.js';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';

const OWN = { client: false, targets: ['openapi', 'openapi-typescript'], output: 'api' };
const renamed = (document) => Object.assign(document.info, { title: 'Flotte für Ladungen' });

async function ownClient(config = {}) {
  const team = await fleetTeam();
  const tms = await consumerIn(team, 'tms', { ...OWN, operations: ['getLoad'], ...config });
  const text = (file) => readFileSync(join(tms.cwd, file), 'utf8');
  /** Writes a generated file, and its digest into the lock. */
  const forge = (file, content) => {
    writeFiles(tms.cwd, { [`api/${file}`]: content });
    const digest = `sha256:${createHash('sha256').update(content).digest('hex')}`;
    tms.edit({ files: { ...tms.read('waybill.lock').contracts.fleet.files, [file]: digest } }, 'waybill.lock');
  };
  const codes = async () => (await tms.check()).findings.map(({ code }) => code);
  return { team, tms, text, forge, codes };
}

test('openapi is the published document, byte for byte, and neither target needs the client', async () => {
  const { team, tms, text, codes } = await ownClient();
  await team.publish('fleet', fleet(renamed));
  await update({ folder: tms.cwd });
  expect(readdirSync(join(tms.cwd, 'api'))).toEqual(['openapi.json', 'paths.ts']);
  expect(text('api/openapi.json')).toBe((await team.ok('show', 'fleet@1.0.1')).stdout);
  writeFiles(tms.cwd, { 'api/openapi.json': text('api/openapi.json').replaceAll('\n', '\r\n') });
  expect(await codes()).toEqual([]);

  const paths = text('api/paths.ts');
  await add('fleet', { folder: tms.cwd, client: true });
  expect([text('api/paths.ts'), existsSync(join(tms.cwd, 'api/index.ts')), await codes()]).toEqual([paths, true, []]);
});

test.each(['openapi.json', 'paths.ts'])('check notices when %s is edited, missing or stale', async (file) => {
  const { team, tms, text, forge, codes } = await ownClient();
  const old = text(`api/${file}`);
  writeFiles(tms.cwd, { [`api/${file}`]: `${old} ` });
  expect(await codes()).toEqual(['edited-file']);
  rmSync(join(tms.cwd, 'api', file));
  expect(await codes()).toEqual(['missing-file']);
  await team.publish('fleet', fleet(renamed));
  await update({ folder: tms.cwd });
  forge(file, old);
  expect(await codes()).toEqual(['stale-client']);
  await generate({ folder: tms.cwd });
  expect(await codes()).toEqual([]);
});

test('check notices a paths type with more than the slice', async () => {
  const { tms, text, forge } = await ownClient({ operations: ['getLoad', 'createLoad'] });
  const wide = text('api/paths.ts');
  await add('fleet', { folder: tms.cwd, operations: ['getLoad'] });
  forge('paths.ts', wide);
  expect((await tms.check()).findings).toMatchObject([{ message: expect.stringContaining('has POST /loads, which') }]);
});

test('against a base, an edit that the lock hides is found by generating again', async () => {
  const { tms, text, forge } = await ownClient();
  const base = Object.fromEntries(['waybill.json', 'waybill.lock'].map((file) => [file, Buffer.from(text(file))]));
  const readBase = async (path) => base[path.split('/').at(-1)];
  const findings = async () => (await check({ folder: tms.cwd, readBase })).contracts[0].findings;
  await add('fleet', { folder: tms.cwd, operations: ['getLoad', 'listTrucks'] });
  expect(await findings()).toEqual([]);
  forge('paths.ts', text('api/paths.ts').replace('weight: number', 'weight: string'));
  expect(await findings()).toMatchObject([{ code: 'gate-edited' }]);
});

test("a team's own file is not overwritten, and other targets still need the client", async () => {
  const { tms, text } = await ownClient({ targets: ['openapi-typescript'] });
  writeFiles(tms.cwd, { 'api/openapi.json': '{}', 'api/index.ts': '// Our client, typed by Waybill.' });
  await expect(add('fleet', { folder: tms.cwd, targets: OWN.targets })).rejects.toMatchObject({
    code: 'output-in-use',
  });
  expect(text('api/openapi.json')).toBe('{}');
  expect((await tms.cli('add', 'fleet', '--targets', 'zod')).stderr).toContain('the target zod has no effect');
});
