import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI, waybill } from '../harness/cli.js';
import { api, provider } from '../harness/registry.js';
import { ISOLATED } from '../harness/stores.js';

let team;
let server;
let url;
beforeAll(async () => {
  team = await provider();
  await team.publish('loads', api());
  await team.ok('deploy', 'loads@1.0.0', '--env', 'production');
  team.write({ 'secret.json': '{}', 'registry/stray.key': 'secret', 'registry/guide/1.0/index.html': '<p>Guide' });
  symlinkSync(join(team.cwd, 'secret.json'), join(team.folder, 'link.json'));
  server = spawn(process.execPath, [CLI, 'serve', '--port', '0', '--format', 'json'], { cwd: team.cwd });
  ({ url } = JSON.parse(String(await once(server.stdout, 'data'))));
});
afterAll(() => server.kill());

const statusOf = async (path, options = {}) =>
  (await once(request(url, { path, ...options }).end(), 'response'))[0].resume().statusCode;

test('its loopback address works as a registry', async () => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect((await waybill(['verify', '--registry', url, '--root', team.root], { env: ISOLATED })).stdout).toContain(
    'Verified: 1 contract',
  );
});

test.each([
  ['/contracts', 200, '/contracts'],
  ['/contracts/loads', 200, '/contracts/{contract}'],
  ['/contracts/laods', 404, '/contracts/{contract}'],
  ['/contracts/loads/lookup?env=production', 200, '/contracts/{contract}/lookup'],
  ['/contracts/loads/lookup?at=03/04/2026', 400, '/contracts/{contract}/lookup'],
  ['/contracts/loads/versions/%5E1', 200, '/contracts/{contract}/versions/{version}'],
  ['/contracts/loads/versions/9.0.0', 404, '/contracts/{contract}/versions/{version}'],
])('the API answers %s with %i, as its own document says', async (path, status, template) => {
  const document = await (await fetch(`${url}/api/openapi.json`)).json();
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const response = await fetch(`${url}/api${path}`);
  const { schema } = document.paths[template].get.responses[status].content['application/json'];
  expect(response.status).toBe(status);
  expect(ajv.validate({ ...schema, components: document.components }, await response.json())).toBe(true);
});

test('the API answers as the CLI does', async () => {
  const today = new Date().toISOString().slice(0, 10);
  const fromCli = (await team.ok('lookup', 'loads', '--at', today, '--format', 'json')).json();
  expect(fromCli).toMatchObject(await (await fetch(`${url}/api/contracts/loads/lookup?at=${today}`)).json());
});

test('it serves pages', async () => {
  const page = await fetch(`${url}/guide/1.0`);
  expect([page.url, page.headers.get('content-type'), await page.text()]).toEqual([
    `${url}/guide/1.0/`,
    'text/html; charset=utf-8',
    '<p>Guide',
  ]);
});

test.each([
  '/../secret.json',
  '/..%2fsecret.json',
  '/%2e%2e/secret.json',
  '/link.json',
  '/stray.key',
  '/.gitignore',
  '/a%00.json',
  '/%',
])('it serves nothing outside the folder, hidden or of another kind: %s', async (path) => {
  expect(await statusOf(path)).toBe(404);
});

test('it refuses a write, and a request for another host', async () => {
  expect(await statusOf('/trust/00000001.entry', { method: 'PUT' })).toBe(405);
  expect(await statusOf('/trust/00000001.entry', { headers: { host: 'rebound.example' } })).toBe(403);
});

test('a port in use exits 2, and a registry that stops verifying gives no answers', async () => {
  expect((await team.cli('serve', '--port', new URL(url).port)).code).toBe(2);
  team.write({ 'registry/contracts/loads/00000002.entry': 'damaged' });
  expect(await statusOf('/api/contracts/loads/lookup')).toBe(500);
});
