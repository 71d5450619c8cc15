import { MutationObserver, QueryClient } from '@tanstack/query-core';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { generateSdk } from '../../src/codegen/generate.js';
import { run, writeFiles } from '../harness/cli.js';
import {
  api,
  canRun,
  compile,
  freight,
  IDENTITY,
  listen,
  load,
  object,
  recorder,
  ref,
  sendJson,
  writeSdk,
} from '../harness/sdk.js';
import { PYTHON } from './language-tools.js';

const state = {};
beforeAll(async () => {
  const document = await freight();
  const targets = ['server', 'json-schema', 'tanstack-query', 'python', 'go', 'java', 'php'];
  const example = (name) => document.components.schemas[name].examples[0];
  Object.assign(state, { example, ...(await writeSdk(document, { targets })) });
  state.sdk = await load(state.folder);
});

describe('zod', () => {
  const text = { type: 'string' };
  const schemas = {
    LoadId: { ...text, minLength: 2, 'x-waybill-brand': 'LoadId' },
    Closed: object({ a: ref('LoadId') }, { additionalProperties: false }),
    Open: {
      type: 'object',
      properties: { a: { type: ['integer', 'null'], maximum: 1, format: 'uint8' } },
      required: ['b'],
    },
    Map: { type: 'object', properties: { a: text }, additionalProperties: { type: 'number' } },
    Either: { oneOf: [object({ a: true }), object({ b: true })] },
    Both: { allOf: [ref('Open'), { type: 'object', properties: { b: { type: 'string', format: 'date' } } }] },
    Mixed: { enum: ['ab', 1, null] },
    Typed: { type: 'string', enum: ['ab', 'x', 1], minLength: 2 },
    Nested: { anyOf: [{ type: 'array', items: ref('Nested'), uniqueItems: true }, { type: 'boolean' }] },
  };

  const scalar = fc.constantFrom(null, true, false, 1, -1, 2.5, 'x', 'ab', '2026-01-01');
  const value = fc.oneof(scalar, fc.array(scalar, { maxLength: 2 }), fc.dictionary(fc.constantFrom('a', 'b'), scalar));
  const values = fc.sample(value, { seed: 3, numRuns: 1500 });

  let folder;
  let sdk;
  let zod;
  beforeAll(async () => {
    ({ folder } = await writeSdk(api({ components: { schemas } }), { targets: ['zod'] }));
    [sdk, zod] = [await load(folder), await load(folder, 'zod')];
  });

  it.each(Object.keys(schemas))('accepts what the validator of %s accepts', (name) => {
    const accepted = values.filter((each) => sdk[`decode${name}`](each).ok);
    expect(accepted.length).toBeGreaterThan(0);
    expect(values.filter((each) => zod[name].safeParse(each).success !== accepted.includes(each)).slice(0, 3)).toEqual(
      [],
    );
  });

  it('keeps brands', async () => {
    const use = `import type { z } from 'zod';
      import { Closed, type LoadId } from './sdk/zod.js';
      export const parsed: z.infer<typeof LoadId> = Closed.parse({}).a;
      // @ts-expect-error
      export const plain: z.infer<typeof LoadId> = 'ab';`;
    writeFiles(folder, { 'use.ts': use });
    expect(await compile(folder)).toBe('');
  });
});

it('json-schema gives files that stand alone', () => {
  const validate = new Ajv2020({ strict: false, logger: false }).compile(
    JSON.parse(state.files.get('json-schema/Telemetry.json')),
  );
  const reading = state.example('Telemetry');
  expect([validate(reading), validate({ ...reading, position: { latitude: 91, longitude: 0 } })]).toEqual([
    true,
    false,
  ]);
});

it('tanstack-query caches a query by its arguments, and throws for a failed mutation', async () => {
  const { baseUrl, seen } = await recorder((response, all) =>
    all.at(-1).method === 'GET' ? sendJson(response, 200, state.example('Telemetry')) : sendJson(response, 403, {}),
  );
  const { getTelemetryQuery, createTenderMutation } = await load(state.folder, 'query');
  const client = state.sdk.createClient({ baseUrl });
  const queries = new QueryClient({ defaultOptions: { queries: { staleTime: Number.POSITIVE_INFINITY } } });
  for (const truckId of ['a', 'a', 'b']) {
    expect(await queries.fetchQuery(getTelemetryQuery(client, { path: { truckId } }))).toEqual(
      state.example('Telemetry'),
    );
  }
  expect(seen.map(({ url }) => url)).toEqual(['/trucks/a/telemetry', '/trucks/b/telemetry']);
  await expect(new MutationObserver(queries, createTenderMutation(client)).mutate({ body: {} })).rejects.toMatchObject({
    status: 403,
  });
});

describe('other languages', () => {
  it.each(['python/client.py', 'go/client.go', 'java/Client.java', 'php/client.php'])(
    '%s is marked, and names its source',
    (path) => {
      expect(state.files.get(path)).toMatch(
        /^(<\?php\s+)?(#|\/\/) Experimental\. Generated through Waybill from test@1\.2\.3/,
      );
      expect(state.files.get(path)).toContain('/trucks/{truckId}/telemetry');
      expect(state.warnings).toContainEqual(expect.stringContaining(`${path.split('/')[0]} client is experimental`));
    },
  );

  it.skipIf(!canRun(PYTHON, ['-c', 'import httpx']))('the Python client talks to the generated router', async () => {
    const getTelemetry = ({ path }) =>
      path.truckId === 'trk_7k2m9x4q'
        ? { status: 200, body: state.example('Telemetry') }
        : { status: 404, body: state.example('NotFound') };
    const authenticate = ({ credentials }) => (credentials.bearerToken === 'token' ? 'tms' : undefined);
    const server = state.sdk.createServer({ handlers: new Proxy({}, { get: () => getTelemetry }), authenticate });
    const script = `
import sys
from client import ApiError, Client
api = Client(sys.argv[1], auth={"bearer": "token"})
print(api.get_telemetry("trk_7k2m9x4q").position.latitude)
try:
    api.get_telemetry("trk_00000000")
except ApiError as error:
    print(error.status)`;
    const url = await listen(state.sdk.toNodeListener(server));
    const { stdout, stderr } = await run(PYTHON, ['-c', script, url], {
      cwd: `${state.folder}/sdk/python`,
      env: { NO_PROXY: '127.0.0.1' },
    });
    expect([stdout, stderr]).toEqual(['31.9686\n404\n', '']);
  });

  it('fetch nothing that an example refers to', async () => {
    const { baseUrl, seen } = await recorder();
    const schemas = {
      Note: { type: 'object', example: { $ref: `${baseUrl}/a.json` }, 'x-more': { $ref: `${baseUrl}/b.json` } },
    };
    const { files } = await generateSdk({
      document: api({ components: { schemas } }),
      ...IDENTITY,
      targets: ['python'],
    });
    expect([files.has('python/client.py'), seen]).toEqual([true, []]);
  });
});

it('refuses a target that does not exist', async () => {
  await expect(generateSdk({ document: api({}), ...IDENTITY, targets: ['pyhton'] })).rejects.toMatchObject({
    code: 'unknown-target',
    remedy: expect.stringContaining('Did you mean "python"?'),
  });
});
