import { describe, expect, test } from 'vitest';
import { validatorAt } from '../../src/audit/payloads/payload-schema.js';
import { convertDocument } from '../../src/openapi/conversion/convert.js';
import { carrying, ref, verdicts } from '../diff/support.js';
import { load } from './support.js';

const DRAFTS = {
  4: 'http://json-schema.org/draft-04/schema#',
  6: 'http://json-schema.org/draft-06/schema#',
  7: 'https://json-schema.org/draft-07/schema',
  2019: 'https://json-schema.org/draft/2019-09/schema',
  2020: 'https://json-schema.org/draft/2020-12/schema',
};
const STRING = { type: 'string' };
const text = (value) => JSON.stringify(value, null, 2);
const host = (openapi, Load, more = {}) => ({
  ...carrying('request', ref('Load'), { Load, Code: STRING }, openapi),
  ...more,
});
const isValid = (document, value) => validatorAt(document, '/components/schemas/Load', 'request')(value).length === 0;
const shortCode = ($ref) => ({ type: 'object', properties: { code: { $ref, maxLength: 2 } } });
const loadBeside = (openapi, files, $ref = 'load.json') =>
  load({
    'api.json': text(host(openapi, { $ref })),
    ...Object.fromEntries(Object.entries(files).map(([name, schema]) => [name, text(schema)])),
  });

describe.each(['3.0.3', '3.1.0', '3.2.0'])('under OpenAPI %s', (openapi) => {
  describe.each(Object.entries(DRAFTS))('draft %s', (draft, $schema) => {
    const isOld = draft.length === 1;
    const expectOwnReading = ({ document, warnings }, file) => {
      for (const each of [document, ...['3.0', '3.1'].map((version) => convertDocument(document, version).document)]) {
        expect([isValid(each, { code: 'long' }), isValid(each, { code: 1 })]).toEqual([isOld, false]);
      }
      const warning = {
        message: expect.stringContaining('ignores maxLength'),
        location: { file, line: expect.any(Number) },
      };
      expect(warnings).toMatchObject(isOld ? [warning] : []);
    };

    test('decides what stands beside a $ref in a file, and in a definition from it', async () => {
      const own = shortCode('#/definitions/code');
      const whole = { $schema, ...own, definitions: { code: STRING } };
      expectOwnReading(await loadBeside(openapi, { 'load.json': whole }), 'load.json');
      const library = { $schema, definitions: { code: STRING, load: own } };
      expectOwnReading(await loadBeside(openapi, { 'load.json': library }, 'load.json#/definitions/load'), 'load.json');
    });

    test('does so in a file that it refers to', async () => {
      const files = {
        'load.json': { $schema, allOf: [{ $ref: 'part.json' }] },
        'part.json': shortCode('code.json'),
        'code.json': STRING,
      };
      expectOwnReading(await loadBeside(openapi, files), 'part.json');
    });

    test('does so within the document, which stays as written', async () => {
      const own = shortCode('#/components/schemas/Code');
      for (const document of [host(openapi, { $schema, ...own }), host(openapi, own, { jsonSchemaDialect: $schema })]) {
        const source = await load({ 'api.json': text(document) });
        expect(text(source.document)).toBe(text(document));
        expectOwnReading(source, 'api.json');
      }
    });
  });

  test.each([
    ['an exclusive bound', { minimum: 1, exclusiveMinimum: true }, 2, 1],
    ['a tuple', { items: [STRING], additionalItems: false }, ['a'], ['a', 'b']],
    ['a reference into a tuple', { items: [STRING, { $ref: '#/items/0' }] }, ['a', 'b'], ['a', 1]],
    ['dependencies', { dependencies: { a: ['b'] } }, { a: 1, b: 1 }, { a: 1 }],
    ['an id as an anchor', { items: { $ref: '#code' }, definitions: { a: { id: '#code', ...STRING } } }, ['a'], [1]],
    [
      'an id as an address',
      { items: { $ref: 'urn:code' }, definitions: { a: { id: 'urn:code', ...STRING } } },
      ['a'],
      [1],
    ],
    ['a $ref at the top', { $ref: '#/definitions/a', definitions: { a: STRING } }, 'a', 1],
  ])('a draft 4 file has %s', async (_, schema, valid, invalid) => {
    const { document, warnings } = await loadBeside(openapi, { 'load.json': { $schema: DRAFTS[4], ...schema } });
    expect([isValid(document, valid), isValid(document, invalid), warnings]).toEqual([true, false, []]);
  });
});

test('a JSON Schema source reads the files that it refers to in their own drafts', async () => {
  for (const [outer, inner] of [
    [7, 2020],
    [2020, 7],
  ]) {
    const { document } = await load({
      'load.json': text({ $schema: DRAFTS[outer], title: 'Load', allOf: [{ $ref: 'part.json' }] }),
      'part.json': text({ $schema: DRAFTS[inner], ...shortCode('#/definitions/code'), definitions: { code: STRING } }),
    });
    expect(isValid(document, { code: 'long' })).toBe(inner === 7);
  }
});

test('a change of dialect alone can be a break', async () => {
  const schema = shortCode('#/components/schemas/Code');
  const older = host('3.1.0', schema, { jsonSchemaDialect: DRAFTS[7] });
  expect(await verdicts(older, host('3.1.0', schema))).toEqual(['breaking length-changed']);
});
