import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { beforeAll, expect, test } from 'vitest';
import { generateFrom, startMock } from '../../src/index.js';
import { run, scratch, writeFiles } from '../harness/cli.js';
import { consumerIn, fleetTeam } from '../harness/consumer.js';
import { api, compile, freight } from '../harness/sdk.js';

const state = {};
const sourceOf = (document) => ({ name: 'openapi.json', document, warnings: [], locate: () => ({}) });

beforeAll(async () => {
  const [output, app] = [scratch(), scratch({ 'package.json': { private: true, type: 'module' } })];
  const source = sourceOf(await freight());
  const choices = {
    targets: ['package', 'tanstack-query', 'zod'],
    packageName: '@acme/freight',
    importExtension: 'ts',
  };
  await generateFrom(source, { output, version: '1.4.0', ...choices });
  const npm = async (...args) => {
    const result = await run(
      'npm',
      [...args, '--offline', '--no-audit', '--no-update-notifier', '--cache', scratch()],
      { cwd: app },
    );
    expect(result, result.stderr).toMatchObject({ code: 0 });
  };
  await npm('pack', join(output, 'package'));
  await npm('install', './acme-freight-1.4.0.tgz');
  Object.assign(state, { source, app, installed: join(app, 'node_modules/@acme/freight') });
}, 180_000);

test('publint has nothing to say of what is installed', async () => {
  expect((await publint({ pkgDir: state.installed, pack: false, strict: true })).messages).toEqual([]);
});

test("the README's calls succeed, with import and with require", async () => {
  const seen = [];
  const mock = await startMock(state.source, {
    port: 0,
    onEvent: ({ operation, status }) => seen.push([operation, status < 300]),
  });
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(state.installed, 'README.md'), 'utf8'));
  const esm = example.replace(/baseUrl: ".*?"/, `baseUrl: "${mock.url}"`);
  expect(esm).toContain(mock.url);
  const cjs = `(async () => {${esm.replace(/import (.*) from (.*);/, 'const $1 = require($2);')}})();`;
  writeFiles(state.app, { 'readme.mjs': esm, 'readme.cjs': cjs });
  for (const file of ['readme.mjs', 'readme.cjs']) {
    expect(await run(process.execPath, [file], { cwd: state.app })).toMatchObject({ code: 0, stderr: '' });
  }
  await mock.close();
  const calls = [
    ['GET /tenders/{tenderId}', true],
    ['POST /tenders', true],
  ];
  expect(seen).toEqual([...calls, ...calls]);
});

test('the declarations hold for both kinds of module, with no TanStack package installed', async () => {
  const code = `import { createClient, getTender } from '@acme/freight';
import { clientCredentials } from '@acme/freight/oauth';
import { getTenderQuery } from '@acme/freight/query';
const client = createClient({ auth: { bearerToken: clientCredentials({ tokenUrl: '', clientId: '', clientSecret: '' }) } });
// @ts-expect-error
getTender(client, { path: {} });
// @ts-expect-error
export const id: 'other' = getTenderQuery(client, { path: { tenderId: 'a' } }).queryKey[2];`;
  writeFiles(state.app, { 'use.ts': `${code}\nimport './use-require.cjs';`, 'use-require.cts': code });
  expect(await compile(state.app, { skipLibCheck: false, verbatimModuleSyntax: false })).toBe('');
});

test('a version or a name that npm would refuse is refused', async () => {
  const source = sourceOf(api({ info: { title: 'Fleet', version: '2024-06-20' } }));
  const options = { output: scratch(), targets: ['package'] };
  await expect(generateFrom(source, options)).rejects.toMatchObject({ code: 'bad-version' });
  await expect(generateFrom(source, { ...options, version: '1.0.0', packageName: 'My SDK' })).rejects.toMatchObject({
    code: 'bad-name',
  });
});

test('in a project, the package has the locked version', async () => {
  const { cwd } = await consumerIn(await fleetTeam(), 'tms', { targets: ['package'], packageName: 'fleet-sdk' });
  const manifest = JSON.parse(readFileSync(join(cwd, 'generated/fleet/package/package.json'), 'utf8'));
  expect(manifest).toMatchObject({ name: 'fleet-sdk', version: '1.0.0' });
}, 120_000);
