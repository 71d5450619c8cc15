import { beforeAll, describe, expect, test } from 'vitest';
import { narrow } from '../../../src/index.js';
import { writeFiles } from '../../harness/cli.js';
import { consumerIn, fleetTeam } from '../../harness/consumer.js';
import { narrowEach } from '../../harness/narrow.js';

const WHOLE = undefined;
const UNREAD = 'unread';
const prelude = `import axios from 'axios';
import createClient from 'openapi-fetch';
declare const id: string, flag: boolean, process: { env: Record<string, string> }, log: (...all: unknown[]) => void;
interface Load { id: string; weight: number; origin: { city: string; zip: string } }`;
const JSON_OF = 'const json = async (url: string) => (await fetch(url)).json();';

// `$[…]` is a placeholder of a template.
const CASES = [
  [
    'fetch with a host',
    'log((await (await fetch(`https://staging.example/v1/c#/loads/$[id]?x=1`)).json()).origin.city);',
    { get: ['origin.city'] },
  ],
  [
    'a cast to an own interface',
    "const load = (await (await fetch('/v1/c#/loads/' + id)).json()) as Load; log(load.weight);",
    { get: ['weight'] },
  ],
  [
    'lists of type any',
    "fetch('/api/c#/loads').then((r) => r.json()).then((page) => page.items.filter((l: any) => l.weight).forEach((l: any) => log(l.id)));",
    { list: ['items[].id', 'items[].weight'] },
  ],
  [
    'constants',
    "const BASE = process.env.URL ?? 'http://localhost'; const LOADS = `$[BASE]/c#/loads`; await fetch(`$[LOADS]/$[encodeURIComponent(id)]`, { method: 'DELETE' });",
    { delete: [] },
  ],
  [
    'a table of URLs',
    'const urls = { one: (key: string) => `/c#/loads/$[key]` }; log((await (await fetch(urls.one(id))).json()).id);',
    { get: ['id'] },
  ],
  [
    'a URL object',
    "const url = new URL('/v1/c#/loads', process.env.URL); url.searchParams.set('status', 'open'); log((await (await fetch(url)).json()).total);",
    { list: ['total'] },
  ],
  ['a Request', "await fetch(new Request('/c#/loads', { method: 'POST' }));", { create: [] }],
  ['joined segments', "await fetch(['', 'c#', 'loads', id, 'position'].join('/'));", { position: [] }],
  ['a URL that grows', "let url = '/c#/loads'; if (flag) url += `/$[id]`; await fetch(url);", { get: [], list: [] }],
  ['a literal before a parameter', "await fetch('/c#/loads/search');", { search: [] }],
  [
    'a hole where the path has a word',
    'declare const what: string; await fetch(`/c#/loads/$[id]/$[what]`);',
    { get: [], position: [] },
  ],
  [
    'a hole after a word',
    'declare const more: string; await fetch(`/c#/loads$[more]`);',
    { list: [], get: [], search: [], position: [] },
  ],
  [
    'an unknown method',
    'declare const init: RequestInit; await fetch(`/c#/loads/$[id]`, init);',
    { get: [], delete: [] },
  ],
  [
    'a wrapper',
    `async function api<T>(path: string, init?: RequestInit): Promise<T> {
      const response = await fetch(\`$[process.env.URL]/v1$[path]\`, { ...init, headers: {} });
      if (!response.ok) throw new Error(\`$[path] failed: $[await response.text()]\`);
      return response.json();
    }
    const post = <T,>(path: string) => api<T>(path, { method: 'POST' });
    log((await api<Load>(\`/c#/loads/$[id]\`)).id, (await post<Load>('/c#/loads')).weight);`,
    { get: ['id'], create: ['weight'] },
  ],
  [
    'a wrapper that tries again',
    "async function get(url: string, tries = 2): Promise<any> { const response = await fetch(url); return response.ok ? response.json() : get(url, tries - 1); } log((await get('/c#/loads')).total);",
    { list: ['total'] },
  ],
  ['a prefix of a proxy', "await fetch('gateway/fleet/c#/loads/' + id);", { get: [] }],
  [
    'a class',
    `class Api {
      constructor(private baseUrl: string) {}
      private async send#(method: string, path: string) { return (await fetch(this.baseUrl + path, { method })).json(); }
      load#(key: string): Promise<Load> { return this.send#('GET', '/c#/loads/' + key); }
    }
    log((await new Api('').load#(id)).origin.zip);`,
    { get: ['origin.zip'] },
  ],
  ['text that is parsed by hand', 'log(JSON.parse(await (await fetch(`/c#/loads/$[id]`)).text()).id);', { get: WHOLE }],
  ['a field that the contract lacks', `${JSON_OF} log((await json(\`/c#/loads/$[id]\`)).dock);`, { get: WHOLE }],
  [
    'a URL that also goes elsewhere',
    `${JSON_OF} const url = '/c#/loads/search'; log((await json(url)).id); new EventSource(url);`,
    { search: WHOLE },
  ],
  [
    'another client',
    "const request = new XMLHttpRequest(); request.open('DELETE', `/v1/c#/loads/$[id]`);",
    { delete: WHOLE },
  ],
  ['a route with its method', "log('GET /c#/loads/{id}/position');", { position: WHOLE }],
  ['pages and comparisons', "declare const Link: any; log(<Link to={`/c#/loads/$[id]`} />, id === '/c#/loads');", {}],
  ['a mock in a test', { 'load.test.ts': "export const answers = { '/c#/loads': [] };" }, {}],
  ['a URL from elsewhere', 'declare const next: string; await fetch(next);', {}, UNREAD],
  [
    'a wrapper that is handed on',
    `${JSON_OF} log((await json('/c#/loads')).total, json);`,
    { list: ['total'] },
    UNREAD,
  ],
  ['axios', 'const { data } = await axios.get<Load>(`/c#/loads/$[id]`); log(data.id);', { get: ['id'] }],
  [
    'an instance of axios',
    "const api = axios.create({ baseURL: 'https://fleet.example/v1/c#/loads' }); log((await api.get(`$[id]/position`)).data.id, (await api.post('', {})).data.weight);",
    { position: ['id'], create: ['weight'] },
  ],
  [
    'a config of axios',
    "log((await axios({ method: 'post', url: '/c#/loads' })).data.id, (await axios.request({ url: '/c#/loads' })).data.total, (await axios('/c#/loads/search')).status);",
    { create: ['id'], list: ['total'], search: [] },
  ],
  [
    'an interceptor that unwraps',
    'const api = axios.create(); api.interceptors.response.use((response) => response.data); const load: any = await api.get(`/c#/loads/$[id]`); log(load.status);',
    { get: ['status'] },
  ],
  [
    'an interceptor that reads',
    'const api = axios.create(); api.interceptors.response.use((response) => { log(response.data.note); return response; }); log((await api.get(`/c#/loads/$[id]`)).data.id);',
    { get: ['id', 'note'] },
  ],
  [
    'a transformed response',
    'log((await axios.get(`/c#/loads/$[id]`, { transformResponse: [(body) => body] })).data.id);',
    { get: WHOLE },
  ],
  [
    'openapi-fetch',
    "const api = createClient<any>(); const { data } = await api.GET('/c#/loads/{id}', { params: { path: { id } } }); log(data?.origin.zip); const { DELETE } = api; await DELETE('/c#/loads/{id}', {});",
    { get: ['origin.zip'], delete: [] },
  ],
  [
    'middleware of openapi-fetch',
    "const api = createClient<any>(); api.use({ async onResponse({ response }) { log((await response.clone().json()).note); return response; } }); log((await api.request('get', '/c#/loads/search', {})).data.id);",
    { search: ['id', 'note'] },
  ],
  [
    'Python',
    {
      'sync.py': 'LOADS = BASE + "/c#/loads"\n# "/c#/loads/search"\nrequests.get(f"{LOADS}/{load[\'id\']}/position")\n',
    },
    { list: WHOLE, create: WHOLE, position: WHOLE },
  ],
  [
    'Go',
    {
      'sync.go': 'http.Get(fmt.Sprintf("%s/v1/c#/loads/%d/position", base, id))\nurl := base + "/c#/reports/" + kind\n',
    },
    { position: WHOLE, report: WHOLE },
  ],
  ['a shell script', { 'sync.sh': 'curl -s $API/v1/c#/loads/$1/position\n' }, { position: WHOLE }],
  ['a URL that Python builds', { 'sync.py': 'requests.get(url_for(load))\n' }, {}, UNREAD],
  [
    'Vue',
    { 'Load.vue': "<a @click=\"axios.get('/c#/loads/' + load.id + '/position')\">It's here</a>" },
    { position: WHOLE },
  ],
  [
    'a function that Svelte imports too',
    {
      'api.ts': "export const find# = async () => (await fetch('/c#/loads/search')).json();",
      'main.ts': "import { find# } from './api.js';\nconsole.log((await find#()).id);",
      'Load.svelte': "<script>import { find# } from './api.js'; const load = await find#();</script>{load.note}",
    },
    { search: WHOLE },
  ],
];

const filled = (code) => (typeof code === 'string' ? code.replace(/\$\[(.*?)\]/g, (_, inner) => `\${${inner}}`) : code);

describe('a project with its own client', () => {
  let project;
  beforeAll(async () => {
    project = await narrowEach(
      CASES.map(([, code]) => filled(code)),
      { config: { client: false }, prelude },
    );
  });

  test.each(CASES.map((each, index) => [each[0], index]))('%s', (_title, index) => {
    const [, , fields, unread] = CASES[index];
    expect(project.of(index)).toStrictEqual(fields);
    expect(project.isUnread(index)).toBe(unread === UNREAD);
  });
});

test('what waybill.json lists stays while a URL cannot be read, and narrow names the place', async () => {
  const config = { client: false, operations: ['listTrucks'], webhooks: ['loadMoved'], fields: { loadMoved: ['at'] } };
  const tms = await consumerIn(await fleetTeam(), 'tms', config, { 'a.js': "fetch('/loads');\nfetch(location.hash);" });
  const { stdout, stderr } = await tms.cli('narrow');
  expect(stdout).toMatch(/listTrucks +all of it, because of a\.js:2/);
  expect(stderr).toContain('cannot read the URL of the request at a.js:2');

  writeFiles(tms.cwd, { 'a.js': "fetch('/loads');" });
  expect(await narrow({ folder: tms.cwd })).toMatchObject([
    {
      slice: { operations: ['listLoads'], webhooks: ['loadMoved'], fields: { listLoads: [], loadMoved: ['at'] } },
      warnings: [],
    },
  ]);
});

test('the functions of another SDK, and axios that is not installed', async () => {
  const files = {
    'book.ps1': Buffer.from('\ufeffInvoke-RestMethod "$api/loads/$id"', 'utf16le'),
    'a.ts': "import { fleet } from '@acme/sdk';\nfleet.listTrucks();",
    'b.cjs':
      "const axios = require('axios');\nconst api = axios.create();\napi.get('/loads').then(({ data }) => console.log(data.total));",
  };
  const tms = await consumerIn(await fleetTeam(), 'tms', { client: false }, files);
  const [{ slice, warnings }] = await narrow({ folder: tms.cwd });
  expect(slice).toEqual({ operations: ['getLoad', 'listLoads', 'listTrucks'], fields: { listLoads: ['total'] } });
  expect(warnings).toEqual([expect.stringContaining('which webhooks of fleet')]);
});

test('bundles and large scripts that cannot matter are not compiled', async () => {
  const broken = 'const = ;\n';
  const files = {
    'main.js': "fetch('/loads');",
    'public/app.js': `${broken}${'function a(){return fetch("/trucks")};'.repeat(200)}`,
    'public/table.js': broken + 'var row = 1;\n'.repeat(10_000),
    'public/legacy.js': `fetch('/loads/1');\n${'var row = 1;\n'.repeat(10_000)}`,
  };
  const tms = await consumerIn(await fleetTeam(), 'tms', {}, files);
  const [{ slice, warnings }] = await narrow({ folder: tms.cwd });
  expect(slice.operations).toEqual(['getLoad', 'listLoads']);
  expect(warnings).toEqual([expect.stringMatching(/app\.js looks built .* listTrucks/)]);
});
