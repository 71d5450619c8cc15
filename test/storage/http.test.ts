import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { run, scratch, waybill } from '../harness/cli.js';
import { teamOn } from '../harness/remote.js';
import { ISOLATED, listen, STORES, staticFiles } from '../harness/stores.js';

const NEWEST = '/contracts/loads/00000002.entry';
let store;
let team;
let files;
beforeAll(async () => {
  store = await STORES.http();
  team = await teamOn(store);
  await team.write('publish', 'loads', 'v2.json');
  files = staticFiles(store.address);
});

const latestFrom = (url, env = {}) =>
  team.with({ WAYBILL_REGISTRY: url, WAYBILL_CACHE: scratch(), ...env }, 'show', 'loads@latest');
const versionIn = (result) => (result.code === 0 ? result.json().info.version : result.stderr);

test.each([
  ['a 403', (response) => response.writeHead(403).end(), 's3:ListBucket'],
  ['a 401', (response) => response.writeHead(401).end(), 'WAYBILL_TOKEN'],
  ['a 503', (response) => response.writeHead(503).end(), 'answered 503, after 4 attempts'],
  ['a 204', (response) => response.writeHead(204).end(), 'answered 204'],
  ['a fallback page', (response) => response.end('\n<!doctype html><title>App</title>'), 'answered with a web page'],
  [
    'a cut-off body',
    (response) => response.writeHead(200, { 'content-length': 900 }).write('{', () => response.destroy()),
    'cut off',
  ],
  ['silence', () => {}, 'no answer in 1 s'],
  [
    'an endless size',
    (response) => response.writeHead(200, { 'content-length': 2 ** 40 }).write('{'),
    'larger than 512 MiB',
  ],
  ['a redirect loop', (response) => response.writeHead(302, { location: NEWEST }).end(), 'redirects without end'],
])('%s is never the end of a log', async (kind, answer, reason) => {
  const { url } = await listen((request, response) =>
    request.url === NEWEST ? answer(response) : files(request, response),
  );
  const result = await latestFrom(url, { WAYBILL_TIMEOUT: kind === 'silence' ? '1' : '' });
  expect(result.stderr).toContain(reason);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(NEWEST) });
});

test('passing faults are retried, and gzip is taken', async () => {
  const faults = [
    (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
    (response) => response.destroy(),
  ];
  const zipped = (response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(readFileSync(store.address + NEWEST)));
  const { url } = await listen((request, response) =>
    request.url === NEWEST ? (faults.pop() ?? zipped)(response) : files(request, response),
  );
  expect(versionIn(await latestFrom(url))).toBe('2.0.0');
  expect(faults).toEqual([]);
});

const tokensSeenBy = ({ requests }) => [...new Set(requests.splice(0).map(({ headers }) => headers.authorization))];

test('the token never follows a redirect to another origin', async () => {
  const other = await listen(files);
  const first = await listen((request, response) =>
    response.writeHead(307, { location: other.url + request.url }).end(),
  );
  expect(versionIn(await latestFrom(first.url, { WAYBILL_TOKEN: 'secret' }))).toBe('2.0.0');
  expect([tokensSeenBy(first), tokensSeenBy(other)]).toEqual([['Bearer secret'], [undefined]]);
});

test('an address from waybill.json gets the token only when the user tied it to that origin', async () => {
  const host = await listen(files);
  const cwd = scratch({ 'waybill.json': { registry: host.url } });
  const list = (env) => waybill(['list'], { cwd, env: { ...ISOLATED, WAYBILL_TOKEN: 'secret', ...env } });
  await list({});
  expect(tokensSeenBy(host)).toEqual([undefined]);
  await list({ WAYBILL_TOKEN_ORIGIN: host.url });
  expect(tokensSeenBy(host)).toEqual(['Bearer secret']);
});

test('http and https go through the proxy variables, unless NO_PROXY says otherwise', async () => {
  const keys = scratch();
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await run('openssl', ['req', '-x509', '-newkey', 'ed25519', '-nodes', '-keyout', 'key', '-out', 'cert', ...subject], {
    cwd: keys,
  });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(keys, name)));
  const secure = (await listen(files, (handle) => createTlsServer({ key, cert }, handle))).url.replace('http', 'https');
  const proxy = await listen((request, response) => {
    forward(request.url, (answer) => answer.pipe(response.writeHead(answer.statusCode))).end();
  });
  const tunnels = new Set();
  proxy.server.on('connect', (request, socket) => {
    tunnels.add(request.url);
    socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(Number(request.url.split(':')[1]), '127.0.0.1').on('error', () => {})).pipe(socket);
  });

  expect(versionIn(await latestFrom(store.readAddress, { HTTP_PROXY: proxy.url, NO_PROXY: '127.0.0.1' }))).toBe(
    '2.0.0',
  );
  expect(proxy.requests).toEqual([]);
  expect(versionIn(await latestFrom(store.readAddress, { HTTP_PROXY: proxy.url }))).toBe('2.0.0');
  expect(proxy.requests.map(({ url }) => url)).toContain(store.readAddress + NEWEST);
  expect(versionIn(await latestFrom(secure, { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: join(keys, 'cert') }))).toBe(
    '2.0.0',
  );
  expect([...tunnels]).toEqual([new URL(secure).host]);

  proxy.requests.length = 0;
  expect(versionIn(await latestFrom(store.readAddress, { HTTP_PROXY: proxy.url, WAYBILL_TOKEN: 'x' }))).toBe('2.0.0');
  expect(proxy.requests).toEqual([]);
  const source = `${store.readAddress}/documents/${readdirSync(join(store.address, 'documents'))[0]}`;
  expect((await team.with({ HTTP_PROXY: proxy.url }, 'build', source)).code).toBe(0);
  expect(proxy.requests.map(({ url }) => url)).toEqual([source]);
});

test("a proxy's 404 to a tunnel is not the server's word that a file is absent", async () => {
  const proxy = await listen(() => {});
  proxy.server.on('connect', (_, socket) => socket.end('HTTP/1.1 404 Not Found\r\ncontent-length: 0\r\n\r\n'));
  expect(await latestFrom(store.readAddress.replace('http', 'https'), { HTTPS_PROXY: proxy.url })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('the proxy answered 404'),
  });
});

test('a warm read asks only whether the logs have moved, and a damaged cache is passed over', async () => {
  const host = await listen(files);
  const env = { WAYBILL_CACHE: scratch() };
  await latestFrom(host.url, env);
  host.requests.length = 0;
  await latestFrom(host.url, env);
  expect(host.requests.map(({ url }) => url)).toEqual([
    '/trust/00000002.entry',
    '/trust/00000001.entry',
    '/checkpoints/00000001.entry',
    '/contracts/loads/00000003.entry',
    NEWEST,
  ]);
  const objects = join(env.WAYBILL_CACHE, 'objects');
  for (const name of readdirSync(objects)) writeFileSync(join(objects, name), '{"info":{"version":"6.6.6"}}');
  expect((await team.with({ ...env, WAYBILL_REGISTRY: host.url }, 'show', 'loads@latest', '--offline')).code).toBe(2);
  expect(versionIn(await latestFrom(host.url, env))).toBe('2.0.0');
});

test('an HTTP registry is read-only, and its password is never shown', async () => {
  const env = { WAYBILL_REGISTRY: store.readAddress.replace('//', '//me:hunter2@') };
  await team.with(env, 'list');
  const result = await team.with(env, 'deploy', 'loads@1.0.0', '--env', 'x');
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(`${store.readAddress} is read-only`) });
  expect(store.host.requests.at(-1).headers.authorization).toBe(`Basic ${btoa('me:hunter2')}`);
});
