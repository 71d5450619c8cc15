import { inspect } from 'node:util';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { api, compile, load, recorder, sendJson, writeSdk } from '../../harness/sdk.js';

const SECRET = 'p@ss w:rd';
const responses = { 204: { description: '' } };
const flows = (tokenUrl) => ({ type: 'oauth2', flows: { clientCredentials: { tokenUrl, scopes: {} } } });
const document = api({
  servers: [{ url: 'https://fleet.example/v1' }],
  security: [{ oauth: [] }, { plain: [] }],
  paths: {
    '/loads': {
      get: { operationId: 'list', responses },
      post: { operationId: 'create', requestBody: { content: { 'application/octet-stream': {} } }, responses },
    },
  },
  components: { securitySchemes: { oauth: flows('/token'), plain: flows('http://fleet.example/token') } },
});

const state = {};
beforeAll(async () => {
  const { folder } = await writeSdk(document);
  Object.assign(state, { folder, sdk: await load(folder), oauth: await load(folder, 'oauth') });
});
afterEach(() => vi.useRealTimers());

const issue = (response, seen) =>
  sendJson(response, 200, {
    access_token: `t${seen.length}`,
    token_type: 'Application Access Token',
    expires_in: '3600',
  });

async function setUp({ token = issue, accepts = () => true, ...options } = {}) {
  const tokens = await recorder(token);
  const server = await recorder((response, seen) =>
    response.writeHead(accepts(seen.at(-1).headers.authorization) ? 204 : 401).end(),
  );
  const given = {
    tokenUrl: tokens.baseUrl,
    clientId: 'a:b',
    clientSecret: SECRET,
    retry: { baseDelayMs: 1 },
    ...options,
  };
  const events = [];
  const auth = { oauth: state.oauth.clientCredentials(given) };
  const client = state.sdk.createClient({ baseUrl: server.baseUrl, auth, onEvent: (event) => events.push(event) });
  return {
    client,
    events,
    asked: tokens.seen,
    sent: () => server.seen.map(({ headers }) => headers.authorization.slice(7)),
  };
}

test('the module compiles, and lists only token endpoints with TLS', async () => {
  expect(await compile(state.folder)).toBe('');
  expect(state.oauth.tokenUrls).toEqual({ oauth: 'https://fleet.example/token' });
});

test('calls share one token until shortly before it expires', async () => {
  const { client, asked, sent } = await setUp({ scopes: ['read', 'write'], parameters: { audience: 'fleet' } });
  await Promise.all([1, 2, 3].map(() => state.sdk.list(client)));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_500_000 });
  await state.sdk.list(client);
  vi.setSystemTime(Date.now() + 80_000);
  await state.sdk.list(client);
  expect(sent()).toEqual(['t1', 't1', 't1', 't1', 't2']);
  expect(asked[0].body).toBe('audience=fleet&grant_type=client_credentials&scope=read+write');
  expect(atob(asked[0].headers.authorization.slice(6))).toBe('a%3Ab:p%40ss+w%3Ard');
});

test('the secret can go in the body', async () => {
  const { client, asked } = await setUp({ authentication: 'body', clientSecret: async () => SECRET });
  await state.sdk.list(client);
  expect(new URLSearchParams(asked[0].body).get('client_secret')).toBe(SECRET);
  expect(asked[0].headers.authorization).toBeUndefined();
});

test('calls that are refused share one new token, whatever their method', async () => {
  const { client, asked } = await setUp({ accepts: (header) => header !== 'Bearer t1' });
  const results = await Promise.all([1, 2, 3, 4].map(() => state.sdk.create(client, { body: 'x' })));
  expect(results.map(({ status }) => status)).toEqual([204, 204, 204, 204]);
  expect(asked).toHaveLength(2);
});

test('a second 401 is the result, and a stream is not sent again', async () => {
  const { client, sent } = await setUp({ accepts: () => false });
  expect((await state.sdk.list(client)).status).toBe(401);
  expect((await state.sdk.create(client, { body: new Blob(['x']).stream() })).status).toBe(401);
  expect(sent()).toEqual(['t1', 't2', 't3']);
});

test('a passing fault of the endpoint is retried, and a failure is not kept', async () => {
  const token = (response, seen) =>
    seen.length < 3 ? sendJson(response, [503, 400][seen.length - 1], {}) : issue(response, seen);
  const { client } = await setUp({ token });
  await expect(state.sdk.list(client)).rejects.toMatchObject({ name: 'OAuthError', status: 400 });
  expect((await state.sdk.list(client)).status).toBe(204);
});

test.each([
  [
    'answered 401 invalid_client',
    (response) => sendJson(response, 401, { error: 'invalid_client', error_description: SECRET }),
  ],
  ['answered 400', (response) => sendJson(response, 400, { error: SECRET })],
  ['answered 200 with no usable token', (response) => response.end(SECRET)],
  ['answered 200 with no usable token', (response) => sendJson(response, 200, { access_token: `${SECRET}\nx` })],
  [
    'gave a token that is not of the type Bearer',
    (response) => sendJson(response, 200, { access_token: SECRET, token_type: 'mac' }),
  ],
  ['answered 307', (response) => response.writeHead(307, { location: '/elsewhere' }).end()],
  ['could not be reached', (response) => response.destroy()],
  ['gave no answer in 1000 ms', () => {}],
])('no secret shows when the endpoint %s', async (detail, token) => {
  const { client, events, asked, sent } = await setUp({ token, retry: false, timeoutMs: 1000 });
  const error = await state.sdk.list(client).catch((thrown) => thrown);
  expect(error.message).toContain(detail);
  expect(inspect([error, events, client], { depth: 9, showHidden: true })).not.toContain(SECRET);
  expect([asked.length, sent().length]).toEqual([1, 0]);
});
