import { beforeAll, describe, expect, test } from 'vitest';
import { writeFiles } from '../../harness/cli.js';
import { api, compile, json, listen, object, ref, sdkFor, sendJson, writeSdk } from '../../harness/sdk.js';

const text = { type: 'string' };
const document = api({
  paths: {
    '/load': { get: { operationId: 'getLoad', responses: { 200: json(ref('Load')), default: json(ref('Problem')) } } },
    '/status': { get: { operationId: 'getStatus', responses: { 204: { description: '' } } } },
  },
  components: {
    schemas: {
      Load: object(
        {
          id: text,
          due: { ...text, format: 'date' },
          gate: { oneOf: ['ipv4', 'ipv6'].map((format) => ({ ...text, format })) },
          count: { type: 'integer', format: 'int32' },
        },
        { required: ['id'] },
      ),
      Problem: object({ message: text }),
      NoDate: { ...text, not: { format: 'date' } },
    },
  },
});

let sdk;
beforeAll(async () => {
  sdk = await sdkFor(document);
});

const sending = (status, body) => (response) => sendJson(response, status, body);
const gateway = (response) => response.writeHead(502, { 'content-type': 'text/html' }).end('<h1>Down</h1>');

async function clientOf(answer, options = {}) {
  const baseUrl = await listen(({ url }, response) =>
    url === '/status' ? response.writeHead(204).end() : answer(response),
  );
  return sdk.createClient({ baseUrl, retry: false, ...options });
}

describe('the reporting mode', () => {
  test('delivers the data, with the mismatch on the result and in the decision', async () => {
    const decisions = [];
    const client = await clientOf(sending(200, { id: 7 }), {
      mismatch: 'report',
      onDecision: (d) => decisions.push(d),
    });
    const result = await sdk.getLoad(client);
    expect(result).toMatchObject({ ok: true, data: { id: 7 }, mismatch: { path: '/id', raw: '{"id":7}' } });
    expect(result.mismatch.message).toMatch(/must be a string$/);
    await expect(sdk.getLoad(client, {}, { mismatch: 'refuse' })).rejects.toThrow(/`mismatch: 'report'`.*`fields`/);
    expect(decisions.map(({ outcome, delivered }) => [outcome, delivered])).toEqual([
      ['invalid', true],
      ['invalid', undefined],
    ]);
  });

  test('adds nothing to a valid answer, and delivers an undocumented success', async () => {
    const get = async (status) => sdk.getLoad(await clientOf(sending(status, { id: 'a' }), { mismatch: 'report' }));
    expect(await get(200)).not.toHaveProperty('mismatch');
    expect(await get(202)).toMatchObject({ ok: true, data: { id: 'a' }, mismatch: { path: '' } });
  });

  test('hands nothing on when onDecision throws', async () => {
    const onDecision = () => JSON.parse('');
    const client = await clientOf(sending(200, { id: 7 }), { mismatch: 'report', onDecision });
    await expect(sdk.getLoad(client)).rejects.toThrow(SyntaxError);
  });

  test.each([{ readers: 'tolerant' }, { fields: { getLoad: ['id'] } }])('works with the slice %j', async (slice) => {
    const sliced = await sdkFor(document, { slice: { operations: ['getLoad'], ...slice } });
    const baseUrl = await listen((_, response) => sendJson(response, 200, { id: 7 }));
    const result = await sliced.getLoad(sliced.createClient({ baseUrl, mismatch: 'report' }));
    expect(result).toMatchObject({ data: { id: 7 }, mismatch: { path: '/id' } });
  });

  test('works in decoders', () => {
    for (const decode of [sdk.decodeLoad, sdk.decodeLoad.only('id')]) {
      expect(decode({ id: 7 }, { mismatch: 'report' })).toMatchObject({ ok: true, mismatch: { path: '/id' } });
      expect(decode({ id: 7 }).error.message).toMatch(/`mismatch: 'report'`.*`only`/);
    }
  });

  test('is typed', async () => {
    const { folder } = await writeSdk(document);
    writeFiles(folder, {
      'use.ts': `import { createClient, decodeLoad, getLoad } from './sdk/index.js';
const result = await getLoad(createClient({ baseUrl: '', mismatch: 'report', validateFormats: false }));
const decoded = decodeLoad(null, { mismatch: 'report' });
export const paths: (string | undefined)[] = [result.mismatch?.path, decoded.ok ? decoded.mismatch?.path : ''];`,
    });
    expect(await compile(folder)).toBe('');
  });
});

describe('validateFormats: false', () => {
  const lenient = { validateFormats: false };

  test('passes a malformed string, and says so in that decision alone', async () => {
    const decisions = [];
    const options = { ...lenient, onDecision: (decision) => decisions.push(decision) };
    const load = { id: 'a', due: 'soon', gate: '10.0.0.1' };
    expect(await sdk.getLoad(await clientOf(sending(200, load), options))).toMatchObject({ data: load });
    sdk.decodeLoad({ id: 'a' }, options);
    expect(decisions.map(({ outcome, formats }) => [outcome, formats])).toEqual([
      ['valid', 'unchecked'],
      ['valid', undefined],
    ]);
    expect(sdk.decodeLoad(load).error.path).toBe('/due');
  });

  test('still checks the rest, and refuses nothing that is valid', () => {
    expect(sdk.decodeLoad({ id: 'a', due: 'soon', count: 2 ** 31 }, lenient).error.path).toBe('/count');
    expect(sdk.decodeNoDate('soon', lenient).ok).toBe(true);
  });
});

describe("a failure's status", () => {
  test.each([
    ['HTML', gateway],
    ['other JSON', sending(502, { error: 'down' })],
    ['nothing', (response) => response.writeHead(502).end()],
  ])('shows when its body is %s', async (_, answer) => {
    const client = await clientOf(answer);
    const message = expect.stringContaining('the 502 response');
    await expect(sdk.getLoad(client)).rejects.toMatchObject({ name: 'ValidationError', status: 502, message });
    const reported = sdk.orThrow(sdk.getLoad(client, {}, { mismatch: 'report' }));
    await expect(reported).rejects.toMatchObject({ name: 'ApiError', status: 502 });
  });

  test('shows when its body breaks off', async () => {
    const client = await clientOf((response) => response.writeHead(503).write('{', () => response.socket.end()));
    await expect(sdk.getLoad(client)).rejects.toThrow('no whole 503 response');
  });
});

describe('two failures in a row', () => {
  async function afterTwo(answer) {
    const circuits = [];
    const onEvent = (event) => event.type === 'circuit' && circuits.push(event.operation ?? 'all');
    const client = await clientOf(answer, { breaker: { failures: 2 }, mismatch: 'report', onEvent });
    const outcome = async (call) => (({ status, reason }) => status ?? reason)(await call(client).catch((e) => e));
    await outcome(sdk.getLoad);
    await outcome(sdk.getLoad);
    return [await outcome(sdk.getLoad), await outcome(sdk.getStatus), circuits];
  }

  test('stop one operation when they are documented', async () => {
    expect(await afterTwo(sending(500, { message: 'no' }))).toEqual(['circuit-open', 204, ['GET /load']]);
  });

  test.each([
    ["a gateway's page", gateway],
    ['no answer', (response) => response.destroy()],
  ])('stop every operation when they are %s', async (_, answer) => {
    expect(await afterTwo(answer)).toEqual(['circuit-open', 'circuit-open', ['all']]);
  });
});
