import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDataFile } from '../../src/consumer/data-file.js';
import { parseJson, stringifyJson } from '../../src/json/text.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { parseYamlFile } from '../../src/sources/text/yaml-file.js';
import { stringifyYaml } from '../../src/sources/text/yaml-writer.js';
import { CLI, run, scratch } from '../harness/cli.js';
import { faultOf, HEAD, load, withSchemas } from './support.js';

const JSON_TEXT = `{
  "openapi": "3.0.0",
  "info": { "title": "Café", "version": "1.10", "description": "One\\ntwo\\n" },
  "paths": { "/a": { "get": { "responses": { "404": { "description": "No" }, "200": { "description": "No" } } } } },
  "components": { "schemas": {
    "Id": { "type": "integer", "maximum": 9223372036854775807, "enum": [9007199254740993] },
    "Version": { "type": "string", "enum": ["1.10", "2", "NO", "on", "true", "2026-01-01"], "default": "1.10" },
    "Odd": {
      "properties": { "$ref": { "type": "string" }, "__proto__": { "type": "string" }, "constructor": { "type": "string", "minLength": 1 } },
      "example": { "$ref": "nowhere.yaml", "type": "string", "default": 1 }
    }
  } }
}
`;
const YAML_TEXT = `# Typed by hand.
---
openapi: 3.0
info:
  title: Café
  version: 1.10
  description: |
    One
    two
paths:
  /a:
    get:
      responses:
        404: &no
          description: No
        200: *no
components:
  schemas:
    Id: {type: integer, maximum: 9223372036854775807, enum: [9007199254740993]}
    Version:
      type: string
      enum: [1.10, 2, NO, on, true, 2026-01-01]
      default: 1.10
    Odd:
      properties:
        $ref: &text
          type: string
        __proto__: *text
        constructor:
          <<: *text
          minLength: 1
      example: {$ref: nowhere.yaml, type: string, default: 1}
---
`;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED = {
  'as it is': (text) => text,
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'in UTF-16': (text) => utf16(`\ufeff${text}`),
  'in big-endian UTF-16 with no mark': (text) => utf16(text).swap16(),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
};

describe.each([
  ['JSON', JSON_TEXT, 6],
  ['YAML', YAML_TEXT, 19],
])('%s', (_, text, line) => {
  describe.each(Object.keys(SAVED))('%s', (how) => {
    it.each(['api.json', 'api.yaml', 'my apí', 'api.txt'])(
      'gives the same document under the name %s',
      async (name) => {
        const { document, locate } = await load({ [name]: SAVED[how](text) });
        expect(stringifyJson(document)).toBe(stringifyJson(parseJson(JSON_TEXT)));
        expect(locate('/components/schemas/Id/maximum')).toEqual({
          file: name,
          pointer: '/components/schemas/Id/maximum',
          line,
        });
      },
    );
  });
});

it.each([
  ['YAML in flow style', '{openapi: 3.1, info: {version: 2.50}}'],
  ['JSON', '{"openapi": 3.1, "info": {"version": 2.50}}'],
])('reads %s that gives versions as numbers', async (_, text) => {
  expect((await load({ api: text })).document).toEqual({ openapi: '3.1.0', info: { version: '2.50' } });
});

it('locates through aliases and merge keys, and else at the nearest ancestor', async () => {
  const { locate } = await load({ api: YAML_TEXT });
  const pointers = [
    '/paths/~1a/get/responses/200/description',
    '/components/schemas/Odd/properties/constructor/type',
    '/components/schemas/Version/absent/x',
  ];
  expect(pointers.map((pointer) => locate(pointer).line)).toEqual([15, 27, 20]);
});

it('locates in long JSON text', () => {
  const list = Array.from({ length: 3000 }, (_, index) => ({ text: `"]}${index}` }));
  const { locate } = sourceFromDocument('loads@1.0.0', JSON.stringify({ openapi: '3.1.0', list, last: 1 }, null, 2));
  expect(['/list/2999/text', '/last', '/list/0'].map((pointer) => locate(pointer).line)).toEqual([9002, 9005, 4]);
});

it('writes YAML that reads back as the same value', () => {
  const awkward = fc.constantFrom(
    'NO',
    '1.10',
    '<<',
    '2026-01-01',
    'null',
    '',
    ' a\n',
    { a: { b: 'c\n\n', d: '  e\n\n f' }, g: 'h\n\n' },
    '0x1f',
    1e21,
    1e-7,
    2n ** 63n,
    { type: 'string', enum: [1, true, 1.5] },
    { '<<': {} },
  );
  fc.assert(
    fc.property(
      fc.dictionary(fc.string({ unit: 'binary' }), fc.oneof(fc.jsonValue({ stringUnit: 'binary' }), awkward)),
      (value) => {
        expect(stringifyJson(parseYamlFile(stringifyYaml(value), 'a').value)).toBe(stringifyJson(value));
      },
    ),
    { seed: 4, numRuns: 300 },
  );
});

it.each([
  ['bad-encoding: api:3:', Buffer.from(HEAD.replace('Loads', 'Café'), 'latin1')],
  ['duplicate-key: api:8: duplicate key "A"', withSchemas('A: {}\nA: {}')],
  ['duplicate-key: api:7: duplicate key "200"', withSchemas("A: {200: a, '200': b}")],
  ['duplicate-key: api:3: duplicate key "openapi"', '{\n"openapi": "3.1.0",\n"openapi": "3.1.0"}'],
  [
    'bad-syntax: api:2: not valid JSON: expected a key, but JSON has no comments',
    '{"openapi": "3.1.0",\n// why\n"paths": {}}',
  ],
  ['bad-syntax: api:2: not valid JSON: expected "," or "}", but the text ends here', '{"openapi":\n"3.1.0"'],
  ['bad-syntax: api:5: not valid YAML', `${HEAD}\tpaths: {}`],
  ['bad-syntax: api:5: there is a merge conflict', `${HEAD}<<<<<<< HEAD\npaths: {}\n=======\n>>>>>>> other\n`],
  ['bad-syntax: api:6: a second YAML document', `${HEAD}---\n${HEAD}`],
  ['bad-syntax: api:7: the YAML tag !include', withSchemas('A: !include a.yaml')],
  ['bad-syntax: api:7: the alias *a has no anchor', withSchemas('A: *a')],
  ['too-many-aliases: api:7: the alias *a contains itself', withSchemas('A: &a {items: *a}')],
  ['number-too-large: api:7:', withSchemas('A: {maximum: .inf}')],
  ['not-a-contract: api:1: this is an HTML', '\n<!DOCTYPE html><h1>502</h1>'],
  ['not-a-contract: api:1: this is empty', ' \n'],
  [
    'not-a-contract: api:1: this is not OpenAPI, Swagger or JSON Schema; it holds an object with the keys message',
    '{"message": "Not Found"}',
  ],
  ['unsupported-version: api:1: "openapi: 4.0.0"', 'openapi: 4.0.0'],
  ['bad-document: api:6: "/a" must be a mapping', `${HEAD}paths:\n  /a:\n    - get: {}`],
])('refuses with %s', async (start, content) => {
  expect((await faultOf(load({ api: content }))).slice(0, start.length)).toBe(start);
});

it('reads data files however they were saved, and places their faults', async () => {
  const folder = scratch({ good: utf16('\ufeff{\r\n"a": 1}'), bad: '{"a": 1,\n"a": 2}' });
  const good = await readDataFile(join(folder, 'good'));
  expect([good.value, good.lineOf('/a')]).toEqual([{ a: 1 }, 2]);
  await expect(readDataFile(join(folder, 'bad'))).rejects.toThrow('bad:2: duplicate key "a"');
});

describe('past a limit, with a heap of 128 MB', () => {
  const laughs = (first) =>
    Array.from({ length: 12 }, (_, n) => `x-${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : first)}]`).join('\n');
  const chain = Array.from({ length: 400 }, (_, n) => `x-${n + 1}: &a${n + 1} [*a${n}]`).join('\n');
  const doubling = Array.from(
    { length: 40 },
    (_, n) => `x-${n}: [{$ref: '#/x-${n + 1}'}, {$ref: '#/x-${n + 1}'}]`,
  ).join('\n');
  it.each([
    ['size', '', 'larger than the limit of 256 MiB'],
    ['nesting in JSON', `{"a":${'['.repeat(5e6)}`, 'nested more than 256 levels'],
    ['nesting in YAML', `a: ${'['.repeat(5e6)}`, 'nested more than 256 levels'],
    ['nesting through aliases', `${HEAD}x-0: &a0 a\n${chain}`, 'nested more than 256 levels'],
    ['aliases', HEAD + laughs('a'), 'aliases expand past the limit'],
    [
      'aliases of long text',
      `${HEAD}x-text: &t ${'a'.repeat(1e6)}\n${laughs('*t').split('\n', 3).join('\n')}`,
      'aliases expand past the limit',
    ],
    ['references written in place', `${HEAD}tags: {$ref: '#/x-0'}\n${doubling}\nx-40: a`, 'past the limit'],
  ])('refuses %s', async (what, content, message) => {
    const cwd = scratch({ api: content });
    if (what === 'size') truncateSync(join(cwd, 'api'), 257 * 1024 * 1024);
    const { code, stderr } = await run(process.execPath, ['--max-old-space-size=128', CLI, 'build', 'api'], { cwd });
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) });
  });
});
