// The places that a registry can live in, behind one face: `address` takes writes and `readAddress` reads.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AwsClient } from 'aws4fetch';
import { afterAll } from 'vitest';
import { run, scratch } from './cli.js';

export const S3_ENDPOINT = process.env.TEST_S3_ENDPOINT;
if (!S3_ENDPOINT && process.env.CI === 'true') throw new Error('CI must run the tests under test/harness/with-s3.mjs');
export const S3_SKIPPED = 'The S3 tests are skipped. Run them with: node test/harness/with-s3.mjs npm test';

/** Nothing of the developer's own: no proxy, no AWS files, no instance metadata, no git configuration. */
export const ISOLATED = {
  ...Object.fromEntries(
    ['http', 'https', 'all', 'no']
      .flatMap((name) => [`${name}_proxy`, `${name}_proxy`.toUpperCase()])
      .map((name) => [name, '']),
  ),
  ...Object.fromEntries(['proxy', 'http_proxy', 'https_proxy', 'no_proxy'].map((name) => [`npm_config_${name}`, ''])),
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  GIT_CONFIG_GLOBAL: '/dev/null',
};

const servers = [];
afterAll(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** A server on loopback. `requests` lists what it was asked. */
export async function listen(handle, create = createServer) {
  const requests = [];
  const server = create((request, response) => {
    requests.push({ method: request.method, url: request.url, headers: request.headers });
    handle(request, response);
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, requests, url: `http://127.0.0.1:${server.address().port}` };
}

/** The least that a static host does. */
export function staticFiles(folder) {
  return (request, response) => {
    const path = join(folder, new URL(request.url, 'http://host').pathname);
    if (existsSync(path) && statSync(path).isFile()) response.end(readFileSync(path));
    else response.writeHead(404).end('<html>Not found</html>');
  };
}

export async function git(cwd, ...args) {
  const result = await run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
    cwd,
    env: ISOLATED,
  });
  if (result.code !== 0) throw new Error(`git ${args.join(' ')}: ${result.stderr}`);
  return result.stdout;
}

function editFile(path, change) {
  const text = change(existsSync(path) ? readFileSync(path, 'utf8') : undefined);
  mkdirSync(dirname(path), { recursive: true });
  if (text === undefined) rmSync(path);
  else writeFileSync(path, text);
}

async function folderStore() {
  const folder = scratch();
  return {
    address: folder,
    readAddress: folder,
    env: ISOLATED,
    edit: async (path, change) => editFile(join(folder, path), change),
  };
}

async function httpStore() {
  const store = await folderStore();
  const host = await listen(staticFiles(store.address));
  return { ...store, host, readAddress: host.url };
}

async function gitStore() {
  const bare = scratch();
  await git(bare, 'init', '--bare');
  const address = `git+${pathToFileURL(bare)}#releases/api:the contracts/registry`;
  async function edit(path, change) {
    const checkout = scratch();
    await git(checkout, 'clone', '--branch', 'releases/api', bare, '.');
    editFile(join(checkout, 'the contracts/registry', path), change);
    for (const args of [['add', '.'], ['commit', '-m', 'edit'], ['push']]) await git(checkout, ...args);
  }
  return { bare, address, readAddress: address, env: ISOLATED, edit };
}

async function s3Store() {
  const client = new AwsClient({ accessKeyId: 'test', secretAccessKey: 'test', service: 's3', region: 'us-east-1' });
  const bucket = `test-${crypto.randomUUID()}`;
  const call = (method, key, body = undefined) => client.fetch(`${S3_ENDPOINT}/${bucket}${key}`, { method, body });
  await call('PUT', '');
  async function edit(path, change) {
    const key = `/the%20contracts/${path}`;
    const found = await call('GET', key);
    const text = change(found.ok ? await found.text() : undefined);
    await call(text === undefined ? 'DELETE' : 'PUT', key, text);
  }
  const address = `s3://${bucket}/the contracts`;
  const env = { ...ISOLATED, AWS_ENDPOINT_URL: S3_ENDPOINT, AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'test' };
  return { bucket, call, address, readAddress: address, env, edit };
}

/** `edit(path, change)` goes behind Waybill's back; a change to undefined removes the file. */
export const STORES = { folder: folderStore, git: gitStore, http: httpStore, s3: s3Store };
