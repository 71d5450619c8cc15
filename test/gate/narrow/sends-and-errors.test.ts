import { beforeAll, describe, expect, test } from 'vitest';
import { narrow } from '../../../src/index.js';
import { writeFiles } from '../../harness/cli.js';
import { consumerIn, fleet } from '../../harness/consumer.js';
import { narrowEach } from '../../harness/narrow.js';
import { provider } from '../../harness/registry.js';

const ALL = undefined;
const prelude = `import axios from 'axios';
import createOwn from 'openapi-fetch';
import { useMutation, useQuery } from '@tanstack/react-query';
import * as api from '../../generated/fleet/index.js';
import * as options from '../../generated/fleet/query.js';
const client = api.createClient();
declare const text: string, flag: boolean, anything: any, log: (...all: unknown[]) => void;`;
const config = { targets: ['tanstack-query'] };
const header = true;

const SENDS = [
  [
    'literals',
    "api.list#(client, { query: { status: 'open', cursor: 'a' } }); api.list#(client, { query: { status: flag ? 'done' : undefined } });",
    { list: { 'query.cursor': true, 'query.status': ['done', 'open'] } },
  ],
  ['nothing', 'api.list#(client); api.get#(client, { path: { id: text } });', { list: {}, get: ALL }],
  [
    'a union type',
    "declare const status: 'open' | 'lost'; api.list#(client, { query: { status } });",
    { list: { 'query.status': ['lost', 'open'] } },
  ],
  [
    'the whole enum',
    "declare const status: 'open' | 'lost' | 'done'; api.list#(client, { query: { status } });",
    { list: { 'query.status': true } },
  ],
  ['a cast', "api.list#(client, { query: { status: text as 'open' } });", { list: { 'query.status': true } }],
  [
    'a nested body',
    "api.create#(client, { headers: { 'X-Tenant': text }, body: { stops: [text].map((city) => ({ city, kind: 'drop' })) } });",
    { create: { header, 'header.X-Tenant': true, 'body.stops[].city': true, 'body.stops[].kind': ['drop'] } },
  ],
  ['an empty body', 'api.create#(client, { body: {} });', { create: { header, 'body.equipment': [] } }],
  ['an empty list', 'api.create#(client, { body: { stops: [] } });', { create: { header, 'body.stops[]': [] } }],
  [
    'an empty body beside another',
    'api.create#(client, { body: {} }); api.create#(client, { body: { note: text } });',
    { create: { header, 'body.note': true } },
  ],
  [
    'a spread of something unknown',
    "api.create#(client, { body: { ...anything, equipment: 'dry' } });",
    { create: { header, body: true, 'body.equipment': true } },
  ],
  [
    'an unknown list',
    "api.create#(client, { body: { stops: anything, equipment: 'dry' } });",
    { create: { header, 'body.stops': true, 'body.equipment': ['dry'] } },
  ],
  [
    'all callers of a function',
    "const book = (body: { equipment: 'dry' }) => api.create#(client, { body }); book({ equipment: 'dry' });",
    { create: { header, 'body.equipment': ['dry'] } },
  ],
  [
    'a type that would not compile with less',
    "const book = (body: { equipment: 'dry' | 'reefer' }) => api.create#(client, { body }); book({ equipment: 'dry' }); api.list#(client);",
    { create: { header, body: true, 'body.equipment': true }, list: {} },
  ],
  [
    'a member that is set later',
    "const query: { status?: 'open' } = {}; if (flag) query.status = 'open'; api.list#(client, { query });",
    { list: { 'query.status': ['open'] } },
  ],
  [
    'an object that others may change',
    'const query = { cursor: text }; const fill = (target: object) => Object.assign(target, anything); fill(query); api.list#(client, { query });',
    { list: { query: true, 'query.cursor': true } },
  ],
  [
    'a list that grows',
    'const stops = [{ city: text }]; stops.push(anything); api.create#(client, { body: { stops } });',
    { create: { header, 'body.stops': true, 'body.stops[].city': true } },
  ],
  [
    'a function that is handed on',
    "api.list#(client, { query: { status: 'open' } }); log(api.list#);",
    { list: { query: true, 'query.status': true } },
  ],
  ['the URL of the next page', 'api.list#(client, {}, { url: text });', { list: ALL }],
  [
    'a path parameter',
    "api.report#(client, { path: { kind: 'daily' } }); fetch('/c#/reports/daily');",
    { report: { 'path.kind': ['daily'] } },
  ],
  [
    'generated options',
    "useQuery(options.list#Query(client, { query: { status: 'open' } })); useMutation(options.create#Mutation(client)).mutate({ body: { note: text } });",
    { list: { 'query.status': ['open'] }, create: { header, 'body.note': true } },
  ],
  [
    'a query string',
    "fetch('/c#/loads?status=open&cursor=' + text);",
    { list: { 'query.status': ['open'], 'query.cursor': true } },
  ],
  [
    'URLSearchParams',
    "const query = new URLSearchParams({ cursor: text }); query.set('status', 'done'); fetch('/c#/loads?' + query.toString());",
    { list: { 'query.status': ['done'], 'query.cursor': true } },
  ],
  [
    'an unknown query string',
    "fetch('/c#/loads?status=open&' + text);",
    { list: { query: true, 'query.status': true } },
  ],
  [
    'a wrapper of fetch',
    "const post = (url: string, body: unknown) => fetch(url, { method: 'POST', headers: { 'x-tenant': text }, body: JSON.stringify(body) }); post('/c#/loads', { equipment: 'dry' });",
    { create: { header, 'header.X-Tenant': true, 'body.equipment': ['dry'] } },
  ],
  [
    'a property that the contract lacks',
    "axios.post('/c#/loads', { dock: 1, note: text });",
    { create: { header, body: true, 'body.note': true } },
  ],
  [
    'an instance of axios',
    "const own = axios.create({ params: { cursor: text } }); own.interceptors.request.use((config) => { config.headers.Authorization = text; return config; }); own.get('/c#/loads', { params: { status: 'lost' } });",
    { list: { 'query.status': ['lost'], 'query.cursor': true } },
  ],
  [
    'an interceptor that adds to the query',
    "const own = axios.create(); own.interceptors.request.use((config) => ({ ...config, params: anything })); own.get('/c#/loads');",
    { list: ALL },
  ],
  [
    'openapi-fetch',
    "createOwn<any>().GET('/c#/loads', { params: { query: { status: 'open' } } });",
    { list: { 'query.status': ['open'] } },
  ],
];

const GET = "api.get#(client, { path: { id: '1' } })";
const ERRORS = [
  ['a result', `const result = await ${GET}; if (result.status === 404) log(result.error.code);`, ['code']],
  ['a result whose error is not read', `log((await ${GET}).ok);`, []],
  ['a result whose error is logged', `const result = await ${GET}; if (!result.ok) log(result.error);`, ALL],
  [
    'an error that nothing reads',
    `try { await api.orThrow(${GET}); } catch (error) { if (error instanceof api.ApiError) log(error.status); else throw error; }`,
    [],
  ],
  [
    'fetch',
    "const response = await fetch('/c#/loads/1'); const body = await response.json(); if (!response.ok) throw new Error(body.detail); log(body.id);",
    ['detail'],
  ],
  ['fetch without a test of the status', "log((await (await fetch('/c#/loads/1')).json()).id);", ALL],
  [
    'openapi-fetch',
    "const { error } = await createOwn<any>().GET('/c#/loads/{id}', {}); log((error as any)?.code);",
    ['code'],
  ],
  ['axios that accepts any status', "axios.get('/c#/loads/1', { validateStatus: () => true });", ALL],
];

describe('in one project', () => {
  let project;
  beforeAll(async () => {
    project = await narrowEach(
      [...SENDS, ...ERRORS].map(([, code]) => code),
      { config, prelude },
    );
  });

  test.each(SENDS.map(([title], index) => [title, index]))('sends: %s', (_title, index) => {
    expect(project.of(index, 'sends')).toStrictEqual(SENDS[index][2]);
  });

  test.each(ERRORS.map(([title], index) => [title, index]))('error fields: %s', (_title, index) => {
    expect(project.of(SENDS.length + index, 'errorFields')).toStrictEqual({ get: ERRORS[index][2] });
  });
});

test.each([
  [
    'a catch block',
    'try { log(); } catch (error) { log((error as any).error.code, (error as any).response.data.detail); }',
    [['code'], ['detail']],
  ],
  ['a handler that logs', 'Promise.resolve().catch(log);', [ALL, ALL]],
  ['a hook', 'log((useQuery({ queryKey: [] }).error as any)?.error.detail);', [['detail'], []]],
  [
    'an error boundary',
    'export const Boundary = ({ error }: { error: Error }) => error instanceof api.ApiError && log(error.error);',
    [ALL, []],
  ],
])('%s in another file may read any thrown body', async (_title, handler, expected) => {
  const { of } = await narrowEach([`await api.orThrow(${GET});`, "await axios.get('/c#/loads/1');", handler], {
    config,
    prelude,
  });
  expect([0, 1].map((index) => of(index, 'errorFields').get)).toStrictEqual(expected);
});

test('middleware that may rewrite a request leaves its query open', async () => {
  const call = "api.list#(client, { query: { status: 'open' } });";
  const sendsWith = async (middleware) =>
    (await narrowEach([`${call} api.createClient({ middleware: [${middleware}] });`], { config, prelude })).of(
      0,
      'sends',
    ).list;
  expect(await sendsWith("(request, next) => { request.headers.set('a', text); return next(request); }")).toEqual({
    'query.status': ['open'],
  });
  expect(await sendsWith('(request, next) => next(new Request(text, request))')).toEqual({
    query: true,
    'query.status': true,
  });
});

test('the idempotency key that the generated client adds is known to be sent', async () => {
  const team = await provider();
  const key = { name: 'Idempotency-Key', in: 'header', schema: { type: 'string' } };
  await team.publish(
    'fleet',
    fleet(({ paths }) => Object.assign(paths['/loads'].post, { parameters: [key] })),
  );
  const code = `import { createClient, createLoad } from './generated/fleet/index.js';
    createLoad(createClient(), { body: { equipment: 'dry' } });`;
  const tms = await consumerIn(team, 'tms', {}, { 'main.ts': code });
  await narrow({ folder: tms.cwd });
  await team.publish('fleet', fleet());
  expect((await tms.check()).findings).toMatchObject([{ level: 'error', change: { rule: 'parameter-removed' } }]);
});

test('the report, --no-fields, and --check before and after a project has the two keys', async () => {
  const code = (status) => `log(useQuery(options.list#Query(client, { query: { status: '${status}' } })).data?.total);`;
  const project = await narrowEach([code('open')], { config, prelude });
  const check = async () => (await project.cli('narrow', '--check')).code;
  expect((await project.cli('narrow')).stdout).toBe(
    'The slice of fleet stays:\n   list0  total\n          sends query.status = open\n          of errors: no field\n',
  );
  writeFiles(project.cwd, { 'src/c0/main.tsx': `${prelude}\n${code('done').replace('#', 0)}` });
  expect(await check()).toBe(1);

  await narrow({ folder: project.cwd, fields: false });
  expect(project.read('waybill.json').contracts.fleet).toEqual({ range: '^1.0.0', operations: ['list0'], ...config });
  expect(await narrow({ folder: project.cwd, dryRun: true })).toMatchObject([{ changed: false, refined: true }]);
  project.edit({ fields: { list0: ['next'] } });
  expect(await check()).toBe(1);
});
