import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { loadSource } from '../../src/sources/load.js';
import { scratch, writeFiles } from '../harness/cli.js';
import { faultOf, HEAD, load, ref, withSchemas } from './support.js';

const schemasOf = async (loading) => (await loading).document.components.schemas;

describe('several files', () => {
  const files = {
    'api/root.yaml': `${HEAD}  description: {$ref: intro.md}
paths:
  /loads: {$ref: paths/loads.yaml}
components:
  schemas: {$ref: '../my schémas/index.yaml'}`,
    'api/intro.md': '# Loads\r\n',
    'api/paths/loads.yaml': `get:
  parameters:
    - $ref: ../shared.yaml#/Limit
  responses:
    200:
      content:
        application/json:
          schema: {$ref: '../../my%20sch%C3%A9mas/load.yaml'}`,
    'api/shared.yaml': "Limit: {name: limit, in: query, schema: {$ref: '#/Cargo'}}\nCargo: {type: integer}",
    'my schémas/index.yaml': 'Cargo: {$ref: load.yaml}',
    'my schémas/load.yaml': 'properties:\n  legs:\n    items: {$ref: leg.json}',
    'my schémas/leg.json': '{"properties": {\n"load": {"$ref": "../api/root.yaml#/components/schemas/Cargo"}}}',
  };

  it('become one document, cycles and clashing names included', async () => {
    expect((await load(files)).document).toEqual({
      openapi: '3.1.0',
      info: { title: 'Loads', version: '1.0.0', description: '# Loads\n' },
      paths: {
        '/loads': {
          get: {
            parameters: [{ $ref: '#/components/parameters/Limit' }],
            responses: { 200: { content: { 'application/json': { schema: ref('Cargo') } } } },
          },
        },
      },
      components: {
        parameters: { Limit: { name: 'limit', in: 'query', schema: ref('Cargo-2') } },
        schemas: {
          Cargo: { properties: { legs: { items: ref('leg') } } },
          leg: { properties: { load: ref('Cargo') } },
          'Cargo-2': { type: 'integer' },
        },
      },
    });
  });

  it('keep the way back to each file and line', async () => {
    const { locate } = await load(files);
    expect(
      [
        '/paths/~1loads/get/responses',
        '/components/schemas/leg/properties/load',
        '/components/schemas/Cargo-2',
        '/info/title',
      ].map(locate),
    ).toEqual([
      { file: 'api/paths/loads.yaml', pointer: '/get/responses', line: 4 },
      { file: 'my schémas/leg.json', pointer: '/properties/load', line: 2 },
      { file: 'api/shared.yaml', pointer: '/Cargo', line: 2 },
      { file: 'api/root.yaml', pointer: '/info/title', line: 3 },
    ]);
  });

  it("include those of a discriminator's mapping, where one that is missing is only a warning", async () => {
    const { document, warnings } = await load({
      api: withSchemas('A: {discriminator: {mapping: {van: van.yaml, own: A, gone: gone.yaml}}}'),
      'van.yaml': 'type: object',
    });
    expect(document.components.schemas).toEqual({
      A: { discriminator: { mapping: { van: ref('van').$ref, own: 'A', gone: 'gone.yaml' } } },
      van: { type: 'object' },
    });
    expect(warnings).toMatchObject([{ message: expect.stringContaining('gone.yaml'), location: { line: 7 } }]);
  });
});

it('turns $anchor, $id and the references of a pasted JSON Schema into pointers', async () => {
  const schemas = await schemasOf(
    load({
      api: withSchemas(`A: {$id: 'urn:example:a', $defs: {x: {$anchor: x}}, items: {$ref: '#/$defs/x'}, not: {$ref: '#x'}}
B: {$ref: 'urn:example:a#x'}
C: {definitions: {y: {}}, items: {$ref: '#/definitions/y'}}`),
    }),
  );
  expect([schemas.A.$id, schemas.A.items, schemas.A.not, schemas.B, schemas.C.items]).toEqual([
    undefined,
    ref('A/$defs/x'),
    ref('A/$defs/x'),
    ref('A/$defs/x'),
    ref('C/definitions/y'),
  ]);
});

it.each([
  [
    'dangling-reference: api:8: cannot follow the reference #/components/schemas/Lod:',
    withSchemas("Load:\n  $ref: '#/components/schemas/Lod'"),
  ],
  ['dangling-reference: api:7:', withSchemas("A: {$ref: '#/components/schemas/constructor'}")],
  ['dangling-reference: api:7:', withSchemas("A: {properties: {example: {$ref: '#/none'}}}")],
  ['dangling-reference: api:9:', `${withSchemas("A: {$ref: '#/x-more/B'}")}x-more:\n  B: {items: {$ref: '#/none'}}`],
  ['dangling-reference: api:8: this $ref is empty', withSchemas('A:\n  $ref: #/components/schemas/B\nB: {}')],
  ['bad-document: api:7:', withSchemas("A: {$ref: 'other.yaml#/type'}")],
  ['dangling-reference: other.yaml:2:', withSchemas('A: {$ref: other.yaml}')],
  [
    'cannot-read: api:7: cannot follow the reference none.yaml: none.yaml: cannot read',
    withSchemas('A: {$ref: none.yaml}'),
  ],
  [
    'circular-reference: api:7:',
    withSchemas("A: {$ref: '#/components/schemas/B'}\nB: {$ref: '#/components/schemas/A'}"),
  ],
  ['circular-reference: api:7:', withSchemas('A: {$ref: loop.yaml}')],
  ['circular-reference: loop.yaml:1:', `${HEAD}tags: {$ref: loop.yaml}`],
])('refuses with %s', async (start, api) => {
  const fault = await faultOf(
    load({ api, 'other.yaml': "type: array\nitems: {$ref: '#/none'}", 'loop.yaml': '$ref: loop.yaml' }),
  );
  expect(fault.slice(0, start.length)).toBe(start);
});

it.each(['../private.yaml', '%2e%2e/private.yaml', 'link.yaml', '.git/notes.yaml', 'ABSOLUTE'])(
  'reads %s, outside the project, only when allowed',
  async (target) => {
    const folder = scratch({ 'private.yaml': 'type: string', 'project/.git/notes.yaml': 'type: string' });
    writeFiles(folder, {
      'project/api.yaml': withSchemas(`A: {$ref: '${target.replace('ABSOLUTE', join(folder, 'private.yaml'))}'}`),
    });
    symlinkSync('../private.yaml', join(folder, 'project/link.yaml'));
    const cwd = join(folder, 'project');
    expect(await faultOf(loadSource('api.yaml', { cwd }))).toMatch(/^outside-reference: api.yaml:7:/);
    expect(await schemasOf(loadSource('api.yaml', { cwd, allowOutsideRefs: true }))).toEqual({ A: { type: 'string' } });
  },
);

it("follows a reference to the address in a document's $self, and fetches nothing", async () => {
  const self = 'http://127.0.0.1:1/api';
  const text = withSchemas(`A: {$ref: '${self}#/components/schemas/B'}\nB: {type: string}`);
  expect((await schemasOf(load({ api: `${text.replace('3.1.0', '3.2.0')}$self: ${self}` }))).A).toEqual(ref('B'));
});

it.each([
  'webhooks: {moved: [{post: {}}]}',
  'webhooks: {moved: {post: {responses: [204]}}}',
  'paths: {/loads: {additionalOperations: {COPY: [{}]}}}',
])('refuses %s, which would hide an operation', async (line) => {
  expect(await faultOf(load({ api: HEAD + line }))).toMatch(/^bad-document: api:5: .* must be a mapping/);
});

async function serve(pages) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const page = pages[request.url.split('?')[0]];
    if (page?.location) response.writeHead(302, page).end();
    else response.writeHead(page ? 200 : 404).end(page);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterAll(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

describe('URLs', async () => {
  const other = await serve({ '/a.yaml': 'type: string' });
  const local = join(scratch({ 'a.yaml': 'type: string' }), 'a.yaml');
  const { url, requests } = await serve({
    '/latest': { location: '/v1/api' },
    '/v1/api': withSchemas('A: {$ref: a.yaml}'),
    '/v1/a.yaml': 'type: string',
    '/foreign': withSchemas(`A: {$ref: '${other.url}/a.yaml'}`),
    '/indirect': withSchemas('A: {$ref: away}'),
    '/away': { location: `${other.url}/a.yaml` },
    '/local': withSchemas(`A: {$ref: 'file://${local}'}`),
    '/login': '<html>Sign in</html>',
  });

  it('are read with their neighbours, after redirects, and are named without their secrets', async () => {
    const source = await loadSource(`${url.replace('//', '//user:secret@')}/latest?token=secret`);
    expect([source.name, source.document.components.schemas]).toEqual([`${url}/latest`, { A: { type: 'string' } }]);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(3).fill(`Basic ${btoa('user:secret')}`));
  });

  it.each([
    ['a file', 'api'],
    ['another origin', `${url}/foreign`],
    ['a redirect', `${url}/indirect`],
  ])('are not contacted for a reference from %s unless that is allowed', async (_, source) => {
    other.requests.length = 0;
    const cwd = scratch({ api: withSchemas(`A: {$ref: '${other.url}/a.yaml'}`) });
    expect(await faultOf(loadSource(source, { cwd }))).toMatch(/^outside-reference/);
    expect(other.requests).toEqual([]);
    expect(await schemasOf(loadSource(source, { cwd, allowOutsideRefs: true }))).toEqual({ A: { type: 'string' } });
  });

  it.each([
    ['/local', 'only http and https'],
    ['/none', 'the server answered 404'],
    ['/login', 'HTML'],
  ])('refuse %s', async (path, reason) => {
    expect(await faultOf(loadSource(url + path, { allowOutsideRefs: true }))).toContain(reason);
  });
});

describe('a git revision', () => {
  const cwd = scratch({
    'api/root.yaml': withSchemas("A: {$ref: '../é a.yaml'}"),
    'api/out.yaml': withSchemas('A: {$ref: ../../a.yaml}'),
    'é a.yaml': 'type: string',
    'api/contract.ts': "export { A } from '../parts.js';",
    'parts.ts': "import { z } from 'zod'; export const A = z.string();",
  });
  const git = (...args) =>
    execFileSync(
      'git',
      ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
      { cwd },
    );
  git('init', '-qb', 'main');
  git('add', '.');
  git('commit', '-qm', 'First');
  writeFiles(cwd, { 'é a.yaml': 'type: number', 'parts.ts': 'throw new Error("the working tree was read")' });

  it('has its references and imports read from that revision', async () => {
    const source = await loadSource('main:api/root.yaml', { cwd });
    expect(source.document.components.schemas).toEqual({ A: { type: 'string' } });
    expect(source.locate('/components/schemas/A/type')).toEqual({ file: 'main:é a.yaml', pointer: '/type', line: 1 });
    expect(await schemasOf(loadSource('HEAD:./contract.ts', { cwd: join(cwd, 'api') }))).toMatchObject({
      A: { type: 'string' },
    });
  });

  it.each([
    ['nope:api/root.yaml', 'unknown-revision'],
    ['--help:api/root.yaml', 'unknown-revision'],
    ['main:none.yaml', 'cannot-read'],
    ['main:api', 'cannot-read'],
    ['main:api/out.yaml', 'outside-reference'],
  ])('refuses %s', async (source, code) => {
    expect(await faultOf(loadSource(source, { cwd }))).toMatch(new RegExp(`^${code}: ${source}`));
  });
});
