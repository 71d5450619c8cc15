import { readFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT, scratch } from '../harness/cli.js';
import { teamOn } from '../harness/remote.js';
import { listen, S3_ENDPOINT, STORES } from '../harness/stores.js';

const DEPLOY = ['deploy', 'loads@1.0.0', '--env', 'production', '--format', 'json'];

/** Stands before the real store. `meddle` may take a request over, by returning true. */
async function through(meddle) {
  const { url } = await listen((request, response) => {
    const pass = (onAnswer = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers))) => {
      request.pipe(forward(S3_ENDPOINT + request.url, { method: request.method, headers: request.headers }, onAnswer));
    };
    if (!meddle(request, response, pass)) pass();
  });
  return { AWS_ENDPOINT_URL: url };
}

const isEntryWrite = ({ method, url }) => method === 'PUT' && url.endsWith('.entry');

describe.skipIf(!S3_ENDPOINT)('S3', () => {
  test.each([
    ['a write whose answer is lost', (_, response, pass) => pass(() => response.destroy())],
    ['a write that succeeds but answers 500', (_, response, pass) => pass(() => response.writeHead(500).end())],
    ['a connection dropped before the write arrives', (request) => request.destroy()],
    ['a 409', (_, response) => response.writeHead(409).end('<Error><Code>ConditionalRequestConflict</Code></Error>')],
  ])('after %s, the entry is there once and is acknowledged', async (_, fault) => {
    const team = await teamOn(await STORES.s3());
    let faults = 0;
    const env = await through((request, response, pass) => {
      if (!isEntryWrite(request) || faults++ > 0) return false;
      fault(request, response, pass);
      return true;
    });
    expect((await team.with(env, ...DEPLOY)).json()).toMatchObject({
      unchanged: false,
      entry: 'contracts/loads/00000002.entry',
    });
    expect(faults).toBe(2);
    expect((await team.read('verify', '--format', 'json')).json().entries).toBe(3);
  });

  test('a store that ignores the condition gets no entry', async () => {
    const team = await teamOn(await STORES.s3());
    const writes = [];
    const env = await through(
      (request, response) => request.method === 'PUT' && writes.push(request.url) && response.end(),
    );
    expect((await team.with(env, ...DEPLOY)).json().error.code).toBe('unsafe-store');
    expect(writes.filter((url) => !url.endsWith('/.conditional-writes'))).toEqual([]);
  });

  test('credentials come from a profile too, and wrong ones or a missing bucket are no empty registry', async () => {
    const team = await teamOn(await STORES.s3());
    const folder = scratch({ credentials: '[work]\naws_access_key_id = test\naws_secret_access_key = test\n' });
    const none = { AWS_ACCESS_KEY_ID: '', AWS_SHARED_CREDENTIALS_FILE: join(folder, 'credentials') };
    const failure = async (env) => (await team.with(env, 'list', '--format', 'json')).json().error;
    expect(await failure({ ...none, AWS_PROFILE: 'work' })).toBeUndefined();
    expect(await failure({ ...none, AWS_PROFILE: 'play' })).toMatchObject({ code: 'no-credentials' });
    expect(await failure(none)).toMatchObject({ code: 'access-denied' });
    expect(await failure({ AWS_SECRET_ACCESS_KEY: 'wrong' })).toMatchObject({ code: 'access-denied' });
    expect((await failure({ WAYBILL_REGISTRY: 's3://no-such-bucket' })).message).toContain('NoSuchBucket');
  });

  test("under the docs' policy, Waybill writes and nobody deletes", async () => {
    const store = await STORES.s3();
    const team = await teamOn(store);
    const [, text] = /```json\n(.*?)```/s.exec(readFileSync(join(PROJECT, 'docs/sharing.md'), 'utf8'));
    const policy = JSON.parse(text.replaceAll('contracts/registry/', `${store.bucket}/`));
    const [noDeletes, noOverwrites] = policy.Statement;
    expect((await store.call('PUT', '?policy', JSON.stringify({ ...policy, Statement: [noDeletes] }))).ok).toBe(true);

    // Ceph does not know this rule's condition key, so it is applied here, as AWS documents it.
    expect(noOverwrites).toMatchObject({ Action: 's3:PutObject', Condition: { Null: { 's3:if-none-match': 'true' } } });
    const isDenied = ({ method, headers }) => method === 'PUT' && headers['if-none-match'] === undefined;
    const env = await through((request, response) => isDenied(request) && response.writeHead(403).end());
    for (const args of [
      DEPLOY,
      ['publish', 'trucks', 'v2.json'],
      ['checkpoint'],
      ['mirror', `${store.address}/copy`],
    ]) {
      expect(await team.with(env, ...args)).toMatchObject({ code: 0 });
    }
    await store.edit('contracts/loads/00000002.entry', () => undefined);
    expect((await team.read('verify', '--format', 'json')).json().entries).toBe(5);
  });
});
