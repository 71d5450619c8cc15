import { beforeAll, describe, expect, test } from 'vitest';
import { startMock } from '../../../src/index.js';
import { writeFiles } from '../../harness/cli.js';
import { api, compile, load, sdkFor, writeSdk } from '../../harness/sdk.js';

const responses = { 204: { description: '' } };

test('server variables are typed, checked and filled in', async () => {
  const url = 'https://{tenant}.{region}.example/{base}';
  const variables = {
    tenant: { default: 'demo' },
    region: { default: 'eu', enum: ['eu', 'us'] },
    base: { default: 'v1' },
  };
  const paths = { '/a': { get: { responses } }, '/b': { get: { servers: [{ url: '{endpoint}/files' }], responses } } };
  const { folder } = await writeSdk(api({ servers: [{ url, variables }], paths }));
  const { serverUrl } = await load(folder, 'servers');
  expect(serverUrl(url)).toBe('https://demo.eu.example/v1');
  expect(serverUrl(url, { region: 'us', base: 'api/v2' })).toBe('https://demo.us.example/api/v2');
  expect(serverUrl('{endpoint}/files', { endpoint: 'https://a.example' })).toBe('https://a.example/files');
  expect(() => serverUrl(url, { region: 'mars' })).toThrow('must be one of: eu, us');
  expect(() => serverUrl(url, { tenant: 'other.example/' })).toThrow('must not hold');
  expect(() => serverUrl('{endpoint}/files')).toThrow('needs a value');
  writeFiles(folder, {
    'use.ts': `import { serverUrl } from './sdk/servers.js';
serverUrl('${url}');
// @ts-expect-error
serverUrl('${url}', { region: 'mars' });
// @ts-expect-error
serverUrl('{endpoint}/files');`,
  });
  expect(await compile(folder)).toBe('');
});

describe('x-multi-segment', () => {
  const templates = {
    branch: '/{repo}/branches/{ref}',
    rules: '/{repo}/branches/{ref}/rules',
    compare: '/{repo}/compare/{ref}...{file}',
    blob: '/{repo}/tree/{ref}/blob/{file}',
  };
  const parametersOf = (path) =>
    Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
      'x-multi-segment': name !== 'repo',
    }));
  const paths = Object.entries(templates).map(([operationId, path]) => [
    path,
    { get: { operationId, parameters: parametersOf(path), responses } },
  ]);
  const document = api({ paths: Object.fromEntries(paths) });
  const state = {};
  beforeAll(async () => {
    const sdk = await sdkFor(document, { targets: ['server'] });
    const handlers = Object.keys(templates).map((id) => [id, ({ path }) => Response.json({ id, path })]);
    const server = sdk.createServer({ handlers: Object.fromEntries(handlers) });
    async function fetch(request) {
      Object.assign(state, { sent: new URL(request.url).pathname, served: await (await server(request)).json() });
      return new Response(null, { status: 204 });
    }
    Object.assign(state, { sdk, server, client: sdk.createClient({ baseUrl: 'http://127.0.0.1', fetch }) });
  });

  test.each([
    ['branch', { repo: 'a/b', ref: 'fix/50%2F x/' }, '/a%2Fb/branches/fix/50%252F%20x/'],
    ['rules', { repo: 'a', ref: 'main' }, '/a/branches/main/rules'],
    ['rules', { repo: 'a', ref: 'fix/.x' }, '/a/branches/fix/.x/rules'],
    ['compare', { repo: 'a', ref: 'x/y', file: 'z/w' }, '/a/compare/x/y...z/w'],
    ['blob', { repo: 'a', ref: 'x/y', file: 'z/blob/w' }, '/a/tree/x/y/blob/z/blob/w'],
  ])('%s %j goes from the client to its handler', async (id, path, sent) => {
    await state.sdk[id](state.client, { path });
    expect(state).toMatchObject({ sent, served: { id, path } });
  });

  test.each(['', '..', 'a/../b', 'a/.', './a', '/a'])('the client refuses %j', async (ref) => {
    await expect(state.sdk.branch(state.client, { path: { repo: 'a', ref } })).rejects.toMatchObject({
      path: '/path/ref',
    });
  });

  test.each([
    ['/a/branches/x%2Fy', 200],
    ['/a/branches/x%2f%2e%2e%2fy', 404],
    ['/a/b/branches/x', 404],
  ])('the router answers %s with %i', async (path, status) => {
    expect((await state.server(new Request(`http://127.0.0.1${path}`))).status).toBe(status);
  });

  test('the mock routes it', async () => {
    const seen = [];
    const mock = await startMock({ document }, { port: 0, onEvent: (event) => seen.push(event) });
    await fetch(`${mock.url}/a/branches/x/y/rules`);
    await mock.close();
    expect(seen).toMatchObject([{ operation: `GET ${templates.rules}`, args: { path: { ref: 'x/y' } }, status: 204 }]);
  });
});
