// int64 as bigint and date-time as Date, through every part of an SDK.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { stringifyJson } from '../../src/runtime/json-text.js';
import { parseExactJson } from '../../src/runtime/validation/exact-json.js';
import { writeFiles } from '../harness/cli.js';
import { api, compile, json, load, object, recorder, ref, sdkFor, writeSdk } from '../harness/sdk.js';

const NATIVE = { int64: 'bigint', dates: 'Date' };
const BIG = 9007199254740993n;
const AT = new Date('2026-03-01T10:00:00.000Z');
const text = { type: 'string' };
const long = { type: 'integer', format: 'int64' };
const instant = { type: 'string', format: 'date-time' };
const listOf = (items) => ({ type: 'array', items });
const decoderFor = async (schema, options = NATIVE, others = {}) =>
  (await sdkFor(api({ components: { schemas: { It: schema, ...others } } }), options)).decodeIt;

const form = { 'application/x-www-form-urlencoded': { schema: object({ id: long, at: instant }) } };
const document = api({
  paths: {
    '/loads/{id}': {
      put: {
        operationId: 'putLoad',
        parameters: [
          { name: 'id', in: 'path', required: true, schema: long },
          { name: 'after', in: 'query', schema: listOf(long) },
          { name: 'filter', in: 'query', content: json(object({ id: long })).content },
          { name: 'x-since', in: 'header', schema: instant },
          { name: 'x-id', in: 'header', schema: long },
        ],
        requestBody: { required: true, content: json(ref('Load')).content },
        responses: { 200: json(ref('Load'), { headers: { 'x-next': { schema: long } } }) },
      },
      get: { operationId: 'getLoad', responses: { 200: json(ref('Load')) } },
    },
    '/forms': { post: { operationId: 'postForm', requestBody: { content: form }, responses: { 204: {} } } },
  },
  webhooks: { moved: { post: { requestBody: json(ref('Load')) } } },
  components: {
    schemas: {
      Date: { type: 'string', format: 'date' },
      Status: { type: ['string', 'null'], enum: ['open', 'done', null] },
      Load: {
        ...object({ id: long, at: instant }),
        properties: {
          ...{ id: long, at: instant, day: ref('Date'), weight: { type: 'number' }, status: ref('Status') },
          legs: listOf(ref('Load')),
          stops: listOf(object({ kind: { enum: ['pickup', 'drop'] } })),
        },
      },
    },
  },
});
const cargo = { id: BIG, at: AT, day: '2026-03-01', weight: 1e18, legs: [{ id: 7n, at: AT }] };

let folder;
let sdk;
beforeAll(async () => {
  const earlier = { Load: [{ document, version: '1.0.0', digest: 'sha256:00' }] };
  const targets = ['server', 'zod', 'fixtures', 'audit', 'tanstack-query', 'enums'];
  ({ folder } = await writeSdk(document, { ...NATIVE, targets, earlier }));
  sdk = await load(folder);
});

test('JSON keeps every digit of a 64-bit integer, and leaves text alone', () => {
  const integers = fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n);
  const property = fc.property(integers, fc.string({ unit: fc.constantFrom('"', '\\', `${BIG}`, ' ') }), (id, note) => {
    const parsed = parseExactJson(stringifyJson({ [note]: note, id }));
    expect({ ...parsed, id: BigInt(parsed.id) }).toEqual({ [note]: note, id });
  });
  fc.assert(property, { seed: 1 });
  expect(parseExactJson(`[${BIG}.0, 9.007199254740993e15, -1e18, ${BIG}.5, 1e30]`)).toEqual([
    BIG,
    BIG,
    -(10n ** 18n),
    2 ** 53 + 2,
    1e30,
  ]);
  expect(() => parseExactJson(`{${BIG}: 1}`)).toThrow(SyntaxError);
});

test('a client sends and reads all digits, and a decision holds the value as it came', async () => {
  const body = `{"id":${BIG},"at":"2026-03-01T11:00:00+01:00"}`;
  const { baseUrl, seen } = await recorder((response) => response.writeHead(200).end(body));
  const payloads = [];
  const client = sdk.createClient({
    baseUrl,
    validateRequests: true,
    onDecision: ({ payload }) => payloads.push(payload),
  });
  const { data } = await sdk.putLoad(client, { path: { id: BIG }, body: { id: -BIG, at: AT } });
  expect(seen).toMatchObject([{ url: `/loads/${BIG}`, body: `{"id":-${BIG},"at":"${AT.toJSON()}"}` }]);
  expect(data).toEqual({ id: BIG, at: AT });
  expect(payloads.at(-1)).toEqual({ id: BIG, at: '2026-03-01T11:00:00+01:00' });
  await expect(sdk.putLoad(client, { path: { id: 2n ** 63n }, body: cargo })).rejects.toThrow('format int64');
});

test('a server gets and answers with them, in every place', async () => {
  const received = [];
  const handlers = {
    putLoad: (args) => received.push(args) && { status: 200, body: args.body, headers: { 'x-next': BIG } },
    postForm: (args) => received.push(args) && { status: 204 },
    getLoad() {},
  };
  const client = sdk.createClient({ baseUrl: 'http://localhost', fetch: sdk.createServer({ handlers }) });
  const query = { after: [1n, BIG], filter: { id: BIG } };
  const args = { path: { id: BIG }, query, headers: { 'x-since': AT, 'x-id': -BIG }, body: cargo };
  const { data, response } = await sdk.putLoad(client, args);
  await sdk.postForm(client, { body: { id: BIG, at: AT } });
  expect(received).toMatchObject([args, { body: { id: BIG, at: AT } }]);
  expect([data, response.headers.get('x-next')]).toEqual([cargo, `${BIG}`]);
});

test('a webhook has them, and is ordered by all digits', async () => {
  const events = [];
  const secret = `whsec_${btoa('x'.repeat(32))}`;
  const receive = sdk.createWebhookReceiver({
    secrets: [secret],
    order: ({ payload }) => ({ key: 'load', position: payload.id }),
    handlers: { moved: ({ payload, stale }) => events.push([payload.id, payload.at, stale]) },
  });
  for (const id of [BIG, BIG - 1n]) {
    const body = stringifyJson({ id, at: AT });
    const headers = await sdk.signWebhook(body, { secrets: [secret] });
    await receive(new Request('http://localhost', { method: 'POST', headers, body }));
  }
  expect(events).toEqual([
    [BIG, AT, false],
    [BIG - 1n, AT, true],
  ]);
});

test('decoders, migrations, fixtures, Zod and query keys follow', async () => {
  const parsed = (await load(folder, 'json')).parseJson(stringifyJson(cargo));
  expect(sdk.decodeLoad(parsed).data).toEqual(cargo);
  expect(sdk.decodeLoad.only('id', 'at')(cargo).data).toEqual(cargo);
  expect(sdk.decodeLoad(JSON.parse(stringifyJson(cargo))).error.message).toContain('/id is too large to be exact');
  expect((await load(folder, 'migrations')).createLoadDecoder({}).upgrade('1.0.0', parsed).data).toEqual(cargo);
  expect((await load(folder, 'fixtures')).loadFixture({ at: AT })).toMatchObject({ id: expect.any(BigInt), at: AT });
  const { Load } = await load(folder, 'zod');
  expect([Load.parse(cargo), Load.safeParse({ ...cargo, id: 2n ** 63n }).success]).toEqual([cargo, false]);
  const { queryKey } = (await load(folder, 'query')).getLoadQuery(sdk.createClient({}), { path: { id: BIG } });
  expect(JSON.stringify(queryKey)).toContain(`${BIG}`);
});

test('enums.ts lists the values, and the types say what the program gets', async () => {
  expect({ ...(await load(folder, 'enums')) }).toMatchObject({
    Status: ['open', 'done'],
    Load: { status: ['open', 'done'], stops: { kind: ['pickup', 'drop'] } },
  });
  writeFiles(folder, {
    'program.ts': `import type { Load, Status } from './sdk/index.js';
import * as enums from './sdk/enums.js';
import * as schemas from './sdk/zod.js';
export const load: Load = { id: 1n, at: new Date(), day: '2026-03-01', weight: 1 };
export const id: bigint = schemas.Load.parse(load).id;
export const statuses: readonly Status[] = enums.Status;
// @ts-expect-error It is a bigint.
export const plain: number = load.id;
`,
  });
  expect(await compile(folder)).toBe('');
});

test.each(['strict', 'tolerant'])('to a %s reader, the alternative that matches decides', async (readers) => {
  const tagged = (kind, value) => object({ kind: { const: kind }, value });
  const union = {
    oneOf: [tagged('id', long), tagged('count', { type: 'integer' }), tagged('time', instant), tagged('note', text)],
  };
  const decode = await decoderFor(listOf(union), { ...NATIVE, slice: { readers } });
  const values = [
    ['id', 1],
    ['count', 1],
    ['time', AT.toJSON()],
    ['note', AT.toJSON()],
  ];
  const { data } = decode(values.map(([kind, value]) => ({ kind, value })));
  expect(data.map(({ value }) => value)).toEqual([1n, 1, AT, AT.toJSON()]);
});

test('bounds are exact, and maps, tuples and allOf are converted', async () => {
  const decode = await decoderFor(
    {
      type: 'object',
      properties: { count: { type: 'integer' }, pair: { type: 'array', prefixItems: [text, instant] } },
      additionalProperties: { type: 'integer', allOf: [ref('Id')], maximum: BIG },
    },
    NATIVE,
    { Id: long },
  );
  const day = AT.toJSON();
  expect(decode({ count: 1, pair: [day, day], a: 1, b: BIG }).data).toEqual({
    count: 1,
    pair: [day, AT],
    a: 1n,
    b: BIG,
  });
  expect(decode({ a: BIG + 1n }).error.message).toContain(`must be at most ${BIG}`);
});

test('every spelling of a date-time is read, also without bigint', async () => {
  const decode = await decoderFor(listOf(instant), { dates: 'Date' });
  const { data } = decode([
    '2026-03-01t10:00:00z',
    '2026-03-01 11:00:00.0009+01',
    '2026-03-01T04:30:00-0530',
    '2016-12-31T23:59:60Z',
  ]);
  expect(data).toEqual([AT, AT, AT, new Date('2016-12-31T23:59:59.999Z')]);
  expect(decode([new Date(Number.NaN)]).ok).toBe(false);
});

test('what cannot follow the choice is named, and stays plain', async () => {
  const schemas = {
    Both: { allOf: [object({ id: long }), object({ id: { type: 'integer' } })] },
    Spelt: { ...instant, pattern: 'Z$' },
    Conditional: { if: { required: ['a'] }, else: object({ id: { ...long } }) },
  };
  const made = await writeSdk(api({ components: { schemas } }), { ...NATIVE, targets: ['openapi-typescript'] });
  expect(made.warnings.toSorted()).toEqual(
    [
      '/Both/allOf/0/properties/id: it cannot be a bigint',
      '/Conditional/else/properties/id: it cannot be a bigint',
      '/Spelt: it cannot be a Date',
      'The target openapi-typescript keeps its own types',
    ].map((part) => expect.stringContaining(part)),
  );
  expect(made.files.get('types.ts')).not.toMatch(/bigint|Date/);
  const { decodeBoth } = await load(made.folder);
  expect([decodeBoth({ id: 1 }).data, decodeBoth({ id: BIG }).ok]).toEqual([{ id: 1 }, false]);
});

test('the values that `sends` lists limit a bigint', async () => {
  const slice = { operations: ['putLoad'], sends: { putLoad: { 'query.after': [1, 2] } } };
  const made = await writeSdk(document, { ...NATIVE, slice });
  writeFiles(made.folder, {
    'program.ts': `import type { PutLoadArgs } from './sdk/index.js';
export const listed: PutLoadArgs['query'] = { after: [1n] };
// @ts-expect-error It is not listed.
export const other: PutLoadArgs['query'] = { after: [3n] };
`,
  });
  expect(await compile(made.folder)).toBe('');
});

test('a signed envelope keeps every digit', async () => {
  const { createEnvelopeSigner, createEnvelopeVerifier } = await load(folder, 'audit');
  const path = join(folder, 'key');
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
  const [key, publicKey] = [path, `${path}.pub`].map((file) => readFileSync(file, 'utf8'));
  const sign = await createEnvelopeSigner({ contract: sdk.contract, key });
  const verify = await createEnvelopeVerifier({ contract: sdk.contract, keys: [publicKey], decode: sdk.decodeLoad });
  expect((await verify(await sign(cargo))).data).toEqual(cargo);
});

test.each(['application/jsonl', 'text/event-stream'])('a stream of %s has them, at both ends', async (mediaType) => {
  const content = { [mediaType]: { schema: object({ id: long, at: instant, seen: { type: 'boolean' } }) } };
  const paths = { '/feed': { get: { operationId: 'watch', responses: { 200: { description: '', content } } } } };
  const made = await writeSdk(api({ paths }), { ...NATIVE, targets: ['server'] });
  const { createClient, createServer } = await load(made.folder);
  const { watchStream } = await load(made.folder, 'streams');
  const value = { id: BIG, at: AT, seen: true };
  const sent = [mediaType === 'text/event-stream' ? { data: value } : value];
  const fetch = createServer({ handlers: { watch: () => ({ status: 200, body: sent }) } });
  const received = [];
  for await (const message of (await watchStream(createClient({ baseUrl: 'http://localhost', fetch }))).data) {
    received.push(message);
  }
  expect(received).toEqual(sent);
  expect(await compile(made.folder)).toBe('');
});
