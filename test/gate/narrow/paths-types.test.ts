import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { narrow } from '../../../src/index.js';
import { writeFiles } from '../../harness/cli.js';
import { narrowEach } from '../../harness/narrow.js';

const WHOLE = undefined;
const prelude = `import createClient from 'openapi-fetch';
import type { components, operations, paths, webhooks } from '../../generated/fleet/paths.js';
const api = createClient<paths>();
declare const log: (...all: unknown[]) => void;
const byId = { params: { path: { id: '1' } } };`;
const JSON_BODY = "['content']['application/json']";

const CASES = [
  ['a call', "log((await api.GET('/c#/loads')).data?.items.map((each) => each.id));", { list: ['items[].id'] }],
  [
    'a schema as an annotation, beside another call',
    `const show = (load: components['schemas']['Load']) => load.id;
    log((await api.GET('/c#/loads')).data?.items.map(show), (await api.GET('/c#/loads/{id}', byId)).data?.weight);`,
    { list: ['items[]'], get: ['weight'] },
  ],
  [
    'a named type',
    `import type { Place } from '../../generated/fleet/paths.js';
    const show = (place?: Place) => place?.city;
    log(show((await api.GET('/c#/loads/{id}', byId)).data?.origin));`,
    { get: ['origin'] },
  ],
  [
    'the type of a response that is read',
    `const show = (load?: operations['get#']['responses'][200]${JSON_BODY}) => load?.id;
    log(show((await api.GET('/c#/loads/{id}', byId)).data));`,
    { get: ['id'] },
  ],
  [
    'a field that only a type names',
    `export type Total = paths['/c#/loads']['get']['responses'][200]${JSON_BODY}['total'];
    log((await api.GET('/c#/loads')).data?.next);`,
    { list: WHOLE },
  ],
  [
    'operations that only types name',
    "export type A = operations['search#']; export type B = paths['/c#/loads']['post'];",
    { search: WHOLE, create: WHOLE },
  ],
  [
    'helpers that take keys',
    `type Call<P extends keyof paths, M extends keyof paths[P]> = paths[P][M];
    export type A = Call<'/c#/loads/{id}', 'delete'>; export type B = Pick<paths, '/c#/loads/search'>;`,
    { delete: WHOLE, search: WHOLE },
  ],
  [
    'a body with the type of its operation',
    `type Body = NonNullable<operations['create#']['requestBody']>${JSON_BODY};
    export const draft: Body = { note: 'later' };
    await api.POST('/c#/loads', { body: { equipment: 'dry' } });`,
    { create: [] },
  ],
  [
    'a part of a schema',
    `const show = (load?: Pick<components['schemas']['Load'], 'id'>) => load?.id;
    log(show((await api.GET('/c#/loads/{id}', byId)).data));`,
    { get: ['id'] },
  ],
  ['a webhook', "export type Moved = webhooks['loadMoved']['post'];", {}],
];

const files = {
  'src/global.d.ts': "type Ping = import('../generated/fleet/paths.js').components['schemas']['Ping'];",
  'src/names.ts': `import type { components } from '../generated/fleet/paths.js';
    type Schema<K extends keyof components['schemas']> = components['schemas'][K];
    export const draft: Schema<'NewLoad'> = { equipment: 'dry' };`,
};

function typeErrorsIn(folder) {
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  return ts
    .getPreEmitDiagnostics(ts.createProgram(fileNames, options))
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

let project;
beforeAll(async () => {
  const config = { client: false, targets: ['openapi-typescript'] };
  project = await narrowEach(
    CASES.map(([, code]) => code),
    { config, prelude, files },
  );
});

test.each(CASES.map((each, index) => [each[0], index]))('with openapi-fetch and paths.ts: %s', (_title, index) => {
  expect(project.of(index)).toStrictEqual(CASES[index][2]);
});

test('the schemas and webhooks that only types name stay', () => {
  expect(project.result.slice).toMatchObject({ messages: ['NewLoad', 'Ping'], webhooks: ['loadMoved'] });
});

test('the code compiles after narrow, and again after it has grown', async () => {
  expect(typeErrorsIn(project.cwd)).toEqual([]);
  const more = "log((await api.GET('/c0/loads/{id}', byId)).data?.stops.map(({ minutes }) => minutes));";
  writeFiles(project.cwd, { 'src/c0/more.ts': `${prelude}\n${more}` });
  expect(typeErrorsIn(project.cwd)).not.toEqual([]);
  const [{ slice }] = await narrow({ folder: project.cwd });
  expect(slice.fields.get0).toEqual(['stops[].minutes']);
  expect(typeErrorsIn(project.cwd)).toEqual([]);
});
