import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { build } from 'esbuild';
import { build as viteBuild } from 'vite';
import { beforeAll, describe, expect, it } from 'vitest';
import { generateSdk } from '../../src/codegen/generate.js';
import { PROJECT, run, writeFiles } from '../harness/cli.js';
import { api, compile, freight, IDENTITY, json, load, object, ref, writeSdk } from '../harness/sdk.js';

const text = { type: 'string' };
const number = { type: 'number' };
const targets = ['server', 'zod', 'tanstack-query'];
const get = (operationId, schema = text) => ({ get: { operationId, responses: { 200: json(schema) } } });
const post = (operationId, schema, mediaType = 'application/json') => ({
  post: {
    operationId,
    requestBody: { required: true, content: { [mediaType]: { schema } } },
    responses: { 200: json(schema) },
  },
});
const NASTY =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it must stay text
  "*/ throw 1; /* ' \" ` ${boom} \\ \n// @ts-expect-error\n\u2028 </script> %zz @internal StatusIn<\nimport * as a from './nowhere.js';";

const TRAPS = api(
  {
    info: { title: NASTY, version: NASTY },
    paths: {
      '/loads/{id}': get(undefined),
      '/a': get('list'),
      '/b': get('list'),
      ...Object.fromEntries(
        ['delete', 'createClient', 'then', '2fa', '__proto__', '***', 'größe', 'Promise'].map((id, index) => [
          `/r${index}`,
          get(id),
        ]),
      ),
      [`/${NASTY.replace(/[{}]/g, '')}`]: {
        get: {
          operationId: NASTY,
          summary: NASTY,
          description: NASTY,
          parameters: [{ name: NASTY, in: 'query', description: NASTY }],
          responses: { 200: json(ref('Nasty')) },
        },
      },
      '/accounts': post('addAccount', ref('Account')),
      '/scans': post('addScan', ref('Scan'), 'multipart/form-data'),
      '/report': {
        get: {
          operationId: 'report',
          responses: {
            200: { content: { 'text/csv': {}, 'application/json': { schema: number } } },
            '4XX': json(text),
            default: json(number),
          },
        },
      },
    },
    'x-webhooks': { [NASTY]: { post: { description: NASTY, requestBody: json(ref('Nasty')) } } },
    components: {
      schemas: {
        Nasty: object(
          { [NASTY]: { enum: [NASTY], default: NASTY, description: NASTY }, ['__proto__']: text, 1: text, NaN: text },
          { description: NASTY },
        ),
        [NASTY]: text,
        ...{
          Error: text,
          Record: text,
          Blob: text,
          ValidationError: text,
          'a-b': text,
          a_b: number,
          string: text,
          Alias: ref('Tree'),
        },
        Counts: object({ name: text }, { additionalProperties: number }),
        Tree: object({
          children: { type: 'array', items: ref('Tree') },
          byName: { type: 'object', additionalProperties: ref('Alias') },
        }),
        Pet: { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' }, properties: { kind: text } },
        Cat: { allOf: [ref('Pet'), object({ lives: number })] },
        Dog: { allOf: [ref('Pet'), object({ friend: { nullable: true, allOf: [ref('Pet')] } })] },
        Loop: { anyOf: [ref('Loop'), text] },
        Big: { type: 'integer', format: 'int64' },
        Account: object({ owner: ref('Owner'), plan: { ...text, default: 'free' } }, { required: ['owner'] }),
        Owner: object({
          id: { ...text, readOnly: true },
          keys: { type: 'array', items: object({ secret: { ...text, writeOnly: true }, name: text }) },
        }),
        Scan: object({ file: { type: 'string', format: 'binary' } }),
      },
    },
  },
  '3.0.3',
);

const USES = {
  'missing, duplicate and reserved operationIds': `
    sdk.getLoadsById(client, { path: { id: 'a' } });
    [sdk.listGetA, sdk.listGetB, sdk.deleteOperation, sdk.createClientOperation, sdk.thenOperation, sdk._2fa, sdk.größe];
    // @ts-expect-error
    sdk.list;`,
  'comment ends, quotes and backticks': `is<sdk.Nasty[${JSON.stringify(NASTY)}]>(${JSON.stringify(NASTY)});`,
  'properties beside additionalProperties': `
    is<string>(is<sdk.Counts>({ name: 'a', trucks: 2 }).name);
    // @ts-expect-error
    is<sdk.Counts>({ name: 'a', trucks: true });`,
  'cyclic schemas': `
    is<sdk.Tree>({ children: [{ children: [], byName: {} }], byName: {} });
    sdk.decodeTree.only('children');
    const pet = is<sdk.Pet>({ kind: 'Dog', friend: { kind: 'Cat', lives: 9 } });
    if (pet.kind === 'Cat') is<number>(pet.lives);
    // @ts-expect-error
    is<sdk.Pet>({ kind: 'Dog', friend: { kind: 'Cat' } });`,
  'int64 as a number': 'is<number>(is<sdk.Big>(1));',
  'a default, and nested readOnly and writeOnly': `
    const { owner } = await sdk.orThrow(sdk.addAccount(client, { body: { owner: { keys: [{ secret: 's', name: 'n' }] } } }));
    is<string>(owner.id);
    // @ts-expect-error
    owner.keys[0]?.secret;
    // @ts-expect-error
    sdk.addAccount(client, { body: { owner: { id: 'mine', keys: [] } } });
    // @ts-expect-error
    sdk.addAccount(client, { body: { owner: { keys: [{ name: 'n' }] } } });`,
  'Blob in multipart': `
    is<string>((await sdk.orThrow(sdk.addScan(client, { body: { file: new Blob([]) } }))).file);
    // @ts-expect-error
    sdk.addScan(client, { body: { file: 'name.png' } });`,
  'ranges of statuses, and a choice of media type': `
    const result = await sdk.report(client);
    if (result.ok) is<number>(result.data);
    else if (result.status === 404) is<string>(result.error);
    else if (result.status === 500) is<number>(result.error);
    is<string>(await sdk.orThrow(sdk.report(client, { accept: 'text/csv' })));`,
};

const consumer = (code) => `import * as sdk from './sdk/index.js';
export const client = sdk.createClient({ baseUrl: 'http://127.0.0.1' });
export const is = <Type>(value: Type): Type => value;
${code}
`;

describe('known traps', () => {
  const state = {};
  beforeAll(async () => {
    const { folder } = await writeSdk(TRAPS, { targets, contract: NASTY, version: NASTY });
    writeFiles(
      folder,
      Object.fromEntries(Object.values(USES).map((code, index) => [`use${index}.ts`, consumer(code)])),
    );
    Object.assign(state, { folder, complaints: (await compile(folder)).split('\n').filter(Boolean) });
  });

  it('leave the SDK itself compiling', () => {
    expect(state.complaints.filter((line) => !/^(use|exit| )/.test(line))).toEqual([]);
  });

  it.each(Object.keys(USES).map((name, index) => [name, index]))('%s', (_, index) => {
    expect(state.complaints.filter((line) => line.startsWith(`use${index}.ts`))).toEqual([]);
  });

  it('leave the validators agreeing with the types', async () => {
    const sdk = await load(state.folder);
    const nasty = { [NASTY]: NASTY, ['__proto__']: '', 1: '', NaN: '' };
    expect(sdk.contract.name).toBe(NASTY);
    expect([nasty, { ...nasty, ['__proto__']: 1 }].map((value) => sdk.decodeNasty(value).ok)).toEqual([true, false]);
    expect([1, 1n, '1', 2 ** 60].map((value) => sdk.decodeBig(value).ok)).toEqual([true, false, false, false]);
    expect(
      [
        { kind: 'Cat', lives: 9 },
        { kind: 'Dog', lives: 9 },
      ].map((value) => sdk.decodePet(value).ok),
    ).toEqual([true, false]);
    expect([{ id: 'a', keys: [{ name: 'n' }] }, { keys: [] }].map((value) => sdk.decodeOwner(value).ok)).toEqual([
      true,
      false,
    ]);
    expect(
      (await load(state.folder, 'zod')).Alias.safeParse({ children: [{ children: [] }], byName: {} }).success,
    ).toBe(false);
  });
});

const FREIGHT_USE = `
import { QueryClient } from '@tanstack/query-core';
import { getShipmentQuery } from './sdk/query.js';

const path = { shipmentId: 'shp_1' };
const result = await sdk.getShipment(client, { path });
if (result.ok) is<sdk.Shipment>(result.data);
else if (result.status === 404) is<'not_found'>(result.error.code);
// @ts-expect-error: an undocumented failure has no type
else if (result.status === 502) result.error.code;
// @ts-expect-error: not before ok is tested
result.data;
// @ts-expect-error: the path is required
sdk.getShipment(client);
// @ts-expect-error: no such scheme
sdk.createClient({ auth: { apiKey: '' } });
is<sdk.Shipment>(await new QueryClient().fetchQuery(getShipmentQuery(client, { path })));

const pages = sdk.paginateByCursor((cursor) => sdk.listShipments(client, { query: { cursor } }), {
  items: (page) => page.items,
  next: (page) => page.nextCursor,
});
for await (const shipment of pages) is<sdk.Shipment>(shipment);

const light = sdk.decodeTelemetry.only('truckId', 'position.latitude')({});
if (light.ok) is<number>(light.data.position.latitude);
// @ts-expect-error: it was not checked
if (light.ok) light.data.position.longitude;
// @ts-expect-error: no such field
sdk.decodeTelemetry.only('position.altitude');

sdk.createWebhookReceiver({
  secrets: [''],
  order: ({ payload }) => ({ key: payload.shipmentId, position: payload.sequence }),
  handlers: { shipmentEvent: ({ payload }) => payload.type === 'pod' && is<string>(payload.signedBy) },
});
// @ts-expect-error: a handler is missing
sdk.createWebhookReceiver({ secrets: [''], handlers: {} });

declare const handlers: sdk.ServerHandlers;
const authenticate = () => 'caller';
is<sdk.ServerHandlers>({ ...handlers, getTender: async ({ path }) => ({ status: 404, body: { code: 'not_found', message: path.tenderId } }) });
// @ts-expect-error: the body of another status
is<sdk.ServerHandlers>({ ...handlers, getTender: async () => ({ status: 200, body: { code: 'not_found', message: '' } }) });
// @ts-expect-error: handlers are missing
sdk.createServer({ authenticate, handlers: { getTender: handlers.getTender } });
// @ts-expect-error: the contract takes credentials
sdk.createServer({ handlers });
`;

const HOSTS = `
import { createServer } from 'node:http';
import Fastify from 'fastify';
import { createClient } from 'redis';
import { type FetchHandler, redisStore, toFastify, toNodeListener } from './sdk/index.js';

declare const handler: FetchHandler;
createServer(toNodeListener(handler));
Fastify().register(toFastify(handler));
redisStore((command) => createClient().sendCommand(command));
`;

describe('the freight SDK', () => {
  let document = {};
  beforeAll(async () => {
    document = await freight();
  });

  it.each([
    ['typescript-latest', { module: 'NodeNext', lib: ['ES2022'], types: ['node'] }, { 'hosts.ts': HOSTS }],
    ['typescript-latest', { module: 'ESNext', moduleResolution: 'Bundler', declaration: true }, {}],
    ['typescript', { module: 'ESNext', moduleResolution: 'Bundler', target: 'ES2017', lib: ['ES2020', 'DOM'] }, {}],
    ['typescript', { module: 'NodeNext', lib: ['ES2022'], types: ['node'] }, {}],
  ])('narrows its types under %s with %j', async (compiler, options, more) => {
    const { folder } = await writeSdk(document, { targets });
    writeFiles(folder, { 'use.ts': consumer(FREIGHT_USE), ...more });
    expect(await compile(folder, options, compiler)).toBe('');
  });

  it('holds a slice and no more, so that code which uses more does not compile', async () => {
    const { folder, files } = await writeSdk(document, {
      slice: { operations: ['getTelemetry'], fields: { getTelemetry: ['position.latitude'] } },
    });
    const use = `const reading = await sdk.orThrow(sdk.getTelemetry(client, { path: { truckId: '' } }));
      is<number>(reading.position.latitude);
      // @ts-expect-error
      reading.speedMph;
      // @ts-expect-error
      reading.position.longitude;
      // @ts-expect-error
      sdk.createTender;`;
    writeFiles(folder, { 'use.ts': consumer(use) });
    expect(await compile(folder)).toBe('');
    expect([...files.keys()].filter((path) => /receiver|router|webhooks/.test(path))).toEqual([]);
  });

  it('is the same bytes each time, and states what it came from', async () => {
    const generate = (source) => generateSdk({ document: source, ...IDENTITY, targets });
    const [first, second] = [await generate(document), await generate(structuredClone(document))];
    expect([...second.files]).toEqual([...first.files]);
    expect(first.files.get('index.ts')).toContain(`test@1.2.3 (${IDENTITY.digest})`);
  });

  const MAIN = `import { createClient, getTelemetry } from './sdk/index.js';
    const client = createClient({ fetch: async () => Response.json({}) });
    export const done = getTelemetry(client, { path: { truckId: 't' } }).catch((error) => console.log(error.path));`;

  it.each(['js', 'ts', 'none'])('runs through tsx with the import extension %s', async (importExtension) => {
    const { folder, files } = await writeSdk(document, { importExtension });
    writeFiles(folder, { 'main.ts': MAIN });
    expect((await run(process.execPath, ['--import', 'tsx', 'main.ts'], { cwd: folder })).stdout).toBe('/truckId\n');
    const endings = [...files.values()].flatMap((code) =>
      Array.from(code.matchAll(/from '\.\/[\w/-]+\.?(\w*)'/g), ([, ending]) => ending || 'none'),
    );
    expect(new Set(endings)).toEqual(new Set([importExtension]));
  });

  it.each(['esbuild', 'Vite'])(
    'bundles with %s to one operation, which runs with no eval and nothing of Node',
    async (bundler) => {
      const { folder } = await writeSdk(document, { targets });
      writeFiles(folder, { 'main.ts': MAIN });
      const [entry, outfile] = [join(folder, 'main.ts'), join(folder, 'dist/main.js')];
      const lib = { entry, name: 'app', formats: ['iife'], fileName: () => 'main.js' };
      if (bundler === 'Vite') await viteBuild({ root: folder, configFile: false, logLevel: 'silent', build: { lib } });
      else await build({ entryPoints: [entry], bundle: true, globalName: 'app', outfile, absWorkingDir: PROJECT });
      const code = readFileSync(outfile, 'utf8');
      expect(['/trucks/', '/tenders', 'emergencyPhone', 'webhook-id'].map((part) => code.includes(part))).toEqual([
        true,
        false,
        false,
        false,
      ]);

      const logged = [];
      const web = {
        Request,
        Response,
        Headers,
        URL,
        Blob,
        AbortController,
        ReadableStream,
        performance,
        setTimeout,
        clearTimeout,
      };
      const context = createContext(
        { ...web, console: { log: (line) => logged.push(line) } },
        { codeGeneration: { strings: false } },
      );
      await runInContext(`${code}; app.done`, context);
      expect(logged).toEqual(['/truckId']);
    },
  );
});

it.each([
  ['nothing', api({})],
  ['only a message', api({ components: { schemas: { Ping: text } } })],
  ['only a bare operation', api({ paths: { '/': { get: {} } } })],
  ['only a bare webhook', api({ webhooks: { ping: { post: {} } } })],
])('compiles for a contract with %s', async (_, document) => {
  expect(await compile((await writeSdk(document, { targets })).folder)).toBe('');
});
