import { beforeAll, describe, expect, test } from 'vitest';
import { generateSdk } from '../../src/codegen/generate.js';
import { writeFiles } from '../harness/cli.js';
import {
  api,
  compile,
  IDENTITY,
  json,
  load,
  object,
  recorder,
  ref,
  sdkFor,
  sendJson,
  writeSdk,
} from '../harness/sdk.js';

const text = { type: 'string' };
const number = { type: 'number' };
const list = (items) => ({ type: 'array', items });
const optionalKind = (kind, name) => object({ kind: { const: kind }, [name]: text }, { required: [name] });

function loads(states = ['open', 'done']) {
  const Load = object(
    {
      id: { type: 'string', maxLength: 3 },
      state: ref('State'),
      axles: { type: 'integer', enum: [2, 3] },
      due: { type: 'string', format: 'date' },
      cargo: ref('Cargo'),
      area: { oneOf: [object({ radius: number }), object({ corners: list(number) })] },
      note: { oneOf: [optionalKind('typed', 'words'), optionalKind('spoken', 'audio')] },
      limit: { oneOf: [text, object({ tons: number })] },
      outcome: { oneOf: [object({ ok: { const: true }, eta: text }), object({ ok: { const: false }, why: text })] },
    },
    { required: ['id', 'state'], additionalProperties: false },
  );
  const schemas = {
    Load,
    State: { type: 'string', enum: states },
    Cargo: { oneOf: [ref('Box'), ref('Tank')], discriminator: { propertyName: 'kind' } },
    Box: object({ kind: text, count: { type: 'integer' } }),
    Tank: object({ kind: text, litres: number }),
    Search: object({ order: { enum: ['asc', 'desc'] } }),
    Account: object({ id: { type: 'string', readOnly: true }, state: ref('State') }),
    UnknownString: text,
  };
  const failure = json(object({ code: { enum: ['gone'] } }));
  const state = { name: 'state', in: 'query', schema: ref('State') };
  const post = (operationId, sent, answer) => ({
    post: { operationId, requestBody: json(ref(sent), { required: true }), responses: { 200: json(answer) } },
  });
  return api({
    paths: {
      '/load': {
        get: { operationId: 'getLoad', parameters: [state], responses: { 200: json(ref('Load')), 404: failure } },
        delete: { operationId: 'dropLoad', responses: { 204: { description: '' } } },
        ...post('addLoad', 'Load', ref('Load')),
      },
      '/search': post('search', 'Search', list(ref('Load'))),
      '/account': post('addAccount', 'Account', ref('Account')),
    },
    webhooks: { moved: { post: { requestBody: json(ref('Load')) } } },
    components: { schemas },
  });
}

const slice = { readers: 'tolerant' };
const LOAD = { id: 'a', state: 'open' };
const GROWN = { id: 'longer', state: 'lost', axles: 5, cargo: { kind: 'Cage' }, area: 'all', note: {}, extra: 1 };

let folder;
let sdk;
beforeAll(async () => {
  const earlier = { Load: [{ document: loads(['open', 'closed']), version: '0.9.0', digest: 'sha256:00' }] };
  const targets = ['server', 'tanstack-query', 'fixtures', 'msw', 'zod', 'audit'];
  ({ folder } = await writeSdk(loads(), { slice, targets, earlier }));
  sdk = await load(folder);
});

async function answering(status, body, options = {}, { createClient } = sdk) {
  const { baseUrl } = await recorder((response) => sendJson(response, status, body));
  return createClient({ baseUrl, ...options });
}

describe('a tolerant client', () => {
  test('delivers growth unchanged, in successes, failures, webhooks and messages', async () => {
    expect(await sdk.orThrow(sdk.getLoad(await answering(200, GROWN)))).toEqual(GROWN);
    expect(await sdk.getLoad(await answering(404, { code: 'hidden' }))).toMatchObject({ error: { code: 'hidden' } });
    expect(sdk.decodeLoad(GROWN)).toEqual({ ok: true, data: GROWN });
    expect(sdk.decodeLoad.only('state', 'cargo.kind')(GROWN).ok).toBe(true);
    expect(sdk.decodeSearch({ order: 'random' }).ok).toBe(true);

    const [secrets, payloads, body] = [[`whsec_${btoa('a secret for this test alone')}`], [], JSON.stringify(GROWN)];
    const receive = sdk.createWebhookReceiver({
      secrets,
      handlers: { moved: ({ payload }) => payloads.push(payload) },
    });
    const headers = await sdk.signWebhook(body, { secrets });
    await receive(new Request('http://127.0.0.1/', { method: 'POST', headers, body }));
    expect(payloads).toEqual([GROWN]);
  });

  test.each([
    [{ state: undefined }, '/state'],
    [{ state: null }, '/state'],
    [{ state: 7 }, '/state'],
    [{ due: 'soon' }, '/due'],
    [{ cargo: { kind: 'Box', litres: 1 } }, '/cargo/count'],
    [{ cargo: { count: 1 } }, '/cargo/kind'],
    [{ cargo: { kind: null } }, '/cargo/kind'],
    [{ area: { radius: 'wide' } }, '/area/radius'],
    [{ area: null }, '/area'],
  ])('still refuses %j', async (change, path) => {
    await expect(sdk.getLoad(await answering(200, { ...LOAD, ...change }))).rejects.toMatchObject({ path });
  });

  test('gives an undocumented success as a result, and never as documented data', async () => {
    const client = await answering(202, { queued: true });
    const answer = { status: 202, data: { queued: true } };
    expect(await sdk.getLoad(client)).toMatchObject({ ok: true, undocumented: true, ...answer });
    const [page, paging] = [() => sdk.getLoad(client), { items: () => [1], next: () => undefined }];
    const { getLoadQuery } = await load(folder, 'query');
    for (const work of [
      () => sdk.orThrow(page()),
      () => getLoadQuery(client).queryFn({}),
      ...[sdk.paginateByCursor, sdk.paginateByLink, sdk.paginateByOffset].map(
        (each) => () => each(page, paging).next(),
      ),
    ]) {
      await expect(work()).rejects.toMatchObject({ name: 'UndocumentedSuccessError', ...answer });
    }
    expect(await sdk.orThrow(sdk.dropLoad(client))).toEqual({ queued: true });
  });

  test('reads the listed fields tolerantly', async () => {
    const cut = await sdkFor(loads(), { slice: { ...slice, fields: { getLoad: ['state', 'cargo.count'] } } });
    const read = async (body) => cut.orThrow(cut.getLoad(await answering(200, body, {}, cut)));
    expect(await read({ ...GROWN, id: 7 })).toMatchObject({ state: 'lost', cargo: { kind: 'Cage' } });
    await expect(read({ ...LOAD, cargo: { kind: 'Box' } })).rejects.toMatchObject({ path: '/cargo/count' });
  });

  test('reads older messages tolerantly, and still needs a step for a renamed value', async () => {
    const { createLoadDecoder } = await load(folder, 'migrations');
    expect(() => createLoadDecoder({})).toThrow('needs a step to 1.2.3');
    expect(createLoadDecoder({ '1.2.3': (older) => older }).upgrade('0.9.1', GROWN)).toEqual({ ok: true, data: GROWN });
  });

  test('leaves requests, the server, fixtures and Zod strict', async () => {
    const lost = { ...LOAD, state: 'lost' };
    const client = await answering(200, LOAD, { validateRequests: true });
    await expect(sdk.addLoad(client, { body: lost })).rejects.toMatchObject({ source: 'request', path: '/state' });
    await expect(sdk.getLoad(client, { query: { state: 'lost' } })).rejects.toMatchObject({ source: 'request' });

    const handler = () => ({ status: 200, body: lost });
    const handlers = Object.fromEntries(
      ['getLoad', 'dropLoad', 'addLoad', 'search', 'addAccount'].map((id) => [id, handler]),
    );
    const serve = sdk.createServer({ handlers, onError: () => {} });
    expect((await serve(new Request('http://127.0.0.1/load'))).status).toBe(500);
    expect((await serve(new Request('http://127.0.0.1/load?state=lost'))).status).toBe(400);

    const { loadFixture } = await load(folder, 'fixtures');
    expect(() => loadFixture({ state: 'lost' })).toThrow('/state must be one of');
    const { Load } = await load(folder, 'zod');
    expect([LOAD, lost].map((value) => Load.safeParse(value).success)).toEqual([true, false]);
  });
});

test('each target that stays strict gets a warning, and a strict SDK has no tolerant module', async () => {
  const input = { document: loads(), ...IDENTITY, targets: ['zod', 'json-schema', 'server', 'audit'] };
  const { warnings } = await generateSdk({ ...input, slice });
  expect(warnings.map((warning) => /^The target (\S+) stays strict/.exec(warning)?.[1])).toEqual([
    'zod',
    'json-schema',
  ]);
  const strict = await generateSdk(input);
  expect(strict.warnings).toEqual([]);
  expect([...strict.files.keys()].filter((path) => /tolerant|unknown/.test(path))).toEqual([]);
});

const USE = `import * as sdk from './sdk/index.js';
import { loadFixture } from './sdk/fixtures.js';
import { getLoadQuery } from './sdk/query.js';
import { type Known, membersOf, type UnknownString } from './sdk/tolerant.js';

type Same<A, B> = [A, B] extends [B, A] ? true : false;
declare function is<Wanted>(): <Given>(value: Given, ...differs: Same<Given, Wanted> extends true ? [] : [never]) => void;
declare const client: sdk.ApiClient;
declare const load: Required<sdk.Load>;

switch (load.state) {
  case 'open':
  case 'done':
    break;
  default:
    // @ts-expect-error
    load.state satisfies never;
    is<UnknownString>()(load.state);
    load.state.toUpperCase();
}
// @ts-expect-error
if (load.state === 'opne') throw load;
// @ts-expect-error
if (load.axles === 4) throw load;
load.axles.toFixed();
const labels: Record<Known<sdk.State>, string> = { open: 'Open', done: 'Done' };
// @ts-expect-error
labels[load.state];
// @ts-expect-error
({ open: 'Open', done: 'Done' }) satisfies Record<sdk.State, string>;

switch (load.cargo.kind) {
  case 'Box':
    is<number>()(load.cargo.count);
    break;
  case 'Tank':
    load.cargo satisfies sdk.Tank;
    break;
  default:
    // @ts-expect-error
    load.cargo satisfies never;
    is<unknown>()(membersOf(load.cargo)['bars']);
}
if ('litres' in load.cargo) is<number>()(load.cargo.litres);
if (typeof load.area === 'object' && 'radius' in load.area) is<{ radius: number }>()(load.area);
// @ts-expect-error: a new alternative may be a string, on which \`in\` throws.
if ('radius' in load.area) throw load;
if (load.note.kind === 'typed') is<string>()(load.note.words);
if (typeof load.limit === 'string') is<string>()(load.limit);
is<string>()(load.outcome.ok ? load.outcome.eta : load.outcome.why);

const result = await sdk.getLoad(client);
if (result.ok) is<unknown>()(result.data);
if (result.status === 200) is<sdk.Load>()(result.data);
if (result.status === 404) is<'gone' | UnknownString>()(result.error.code);
is<sdk.Load>()(await sdk.orThrow(result));
is<sdk.Load>()(await getLoadQuery(client).queryFn({ signal: AbortSignal.abort() }));
const order: sdk.Search = { order: 'asc' };
const page = () => sdk.search(client, { body: order });
for await (const each of sdk.paginateByOffset(page, { items: (all) => all })) is<sdk.Load>()(each);
for await (const each of sdk.paginateByLink(page, { items: (all) => all })) is<sdk.Load>()(each);
for await (const each of sdk.paginateByCursor(page, { items: (all) => all, next: (all) => all[0]?.id })) is<sdk.Load>()(each);

// @ts-expect-error
sdk.addLoad(client, { body: load });
// @ts-expect-error
sdk.getLoad(client, { query: { state: load.state } });
// @ts-expect-error
({ status: 200, body: load }) satisfies sdk.GetLoadReply;
sdk.addLoad(client, { body: loadFixture() });
loadFixture() satisfies sdk.Load;
is<sdk.LoadInput>()(loadFixture());
is<sdk.AccountStrict>()({} as sdk.AddAccountReply['body']);
is<sdk.AccountInput>()({} as sdk.AddAccountArgs['body']);
is<sdk.Decoder<sdk.SearchOutput>>()(sdk.decodeSearch);
sdk.decodeLoad.only('state', 'cargo.kind');
`;

test.each(['typescript', 'typescript-latest'])('%s makes the caller handle what is unknown', async (compiler) => {
  writeFiles(folder, { 'use.ts': USE });
  expect(await compile(folder, {}, compiler)).toBe('');
});
