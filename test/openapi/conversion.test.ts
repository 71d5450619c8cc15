import Ajv2020 from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { convertDocument } from '../../src/openapi/conversion/convert.js';

const documentWith = (openapi, schemas, rest = {}) => ({ openapi, paths: {}, components: { schemas }, ...rest });
const converted = (from, to, schema) =>
  convertDocument(documentWith(from, { A: schema, B: {} }), to).document.components.schemas.A;
const B = { $ref: '#/components/schemas/B' };

describe('3.0 to 3.1', () => {
  it.each([
    [
      { type: 'string', nullable: true, enum: ['a'] },
      { type: ['string', 'null'], enum: ['a', null] },
    ],
    [
      { description: 'd', readOnly: true, nullable: true, allOf: [B] },
      { description: 'd', readOnly: true, anyOf: [{ allOf: [B] }, { type: 'null' }] },
    ],
    [
      { minimum: 1, exclusiveMinimum: true, maximum: 5, exclusiveMaximum: false },
      { exclusiveMinimum: 1, maximum: 5 },
    ],
    [
      { ...B, description: 'd', maxLength: 1 },
      { ...B, description: 'd' },
    ],
    [
      { properties: { nullable: { type: 'boolean' } }, example: { nullable: true } },
      { properties: { nullable: { type: 'boolean' } }, example: { nullable: true } },
    ],
  ])('rewrites %j', (before, after) => {
    expect(converted('3.0.3', '3.1', before)).toEqual(after);
  });

  it('moves a reference along with its target, and leaves the original alone', () => {
    const original = documentWith('3.0.3', {
      A: { nullable: true, allOf: [{ properties: { id: { type: 'string' } } }] },
      B: { $ref: '#/components/schemas/A/allOf/0/properties/id' },
    });
    const before = structuredClone(original);
    expect(convertDocument(original, '3.1').document.components.schemas.B).toEqual({
      $ref: '#/components/schemas/A/anyOf/0/allOf/0/properties/id',
    });
    expect(original).toEqual(before);
  });
});

describe('3.1 to 3.0', () => {
  it.each([
    [
      { type: ['string', 'null'], examples: ['a', 'b'] },
      { type: 'string', nullable: true, example: 'a' },
    ],
    [{ const: 'a' }, { enum: ['a'] }],
    [{ contentEncoding: 'base64' }, { format: 'byte', 'x-contentEncoding': 'base64' }],
    [
      { exclusiveMinimum: 0, exclusiveMaximum: 9, maximum: 5 },
      { minimum: 0, exclusiveMinimum: true, maximum: 5 },
    ],
    [
      { ...B, description: 'd' },
      { allOf: [B], description: 'd' },
    ],
    [{ properties: { a: true, b: false }, required: [] }, { properties: { a: {}, b: { not: {} } } }],
  ])('rewrites %j', (before, after) => {
    expect(converted('3.1.0', '3.0', before)).toEqual(after);
  });

  it('names each loss by its old pointer', () => {
    const original = documentWith(
      '3.1.0',
      { A: { type: 'array', prefixItems: [{ type: 'string' }, { propertyNames: { maxLength: 1 } }], items: false } },
      { webhooks: { moved: { post: { responses: { 204: { description: '' } } } } } },
    );
    const { document, losses } = convertDocument(original, '3.0');
    expect(losses.map(({ pointer }) => pointer)).toEqual([
      '/components/schemas/A',
      '/components/schemas/A/prefixItems/1',
      '/webhooks/moved',
    ]);
    expect(document['x-webhooks']).toEqual(original.webhooks);
    expect(document.components.schemas.A).toEqual({
      type: 'array',
      maxItems: 2,
      items: { anyOf: [{ type: 'string' }, {}] },
    });
  });

  it('turns $defs into components, and writes out path items', () => {
    const item = { get: { responses: { 204: { description: '' } } } };
    const { document } = convertDocument(
      {
        openapi: '3.1.0',
        paths: { '/a': { $ref: '#/components/pathItems/Item' } },
        components: {
          pathItems: { Item: item },
          schemas: { A: { $defs: { Id: { const: 1 } }, items: { $ref: '#/components/schemas/A/$defs/Id' } } },
        },
      },
      '3.0',
    );
    expect(document).toEqual({
      openapi: '3.0.3',
      paths: { '/a': item },
      components: { schemas: { A: { items: { $ref: '#/components/schemas/Id' } }, Id: { enum: [1] } } },
    });
  });

  it('accepts the same values, and again after going back to 3.1', () => {
    const value = fc.letrec((tie) => ({
      any: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(null, true, 0, 1, 1.5, 'a', ''),
        fc.array(tie('any'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom('a', 'b'), tie('any'), { noNullPrototype: true }),
      ),
    })).any;
    const types = fc.uniqueArray(fc.constantFrom('null', 'string', 'integer', 'object', 'array'), {
      minLength: 1,
      maxLength: 3,
    });
    const schema = fc.letrec((tie) => ({
      any: fc.oneof(
        { maxDepth: 2 },
        fc.record(
          { type: types, const: fc.constantFrom(null, 'a', 1), enum: fc.constantFrom([null, 1], ['a']) },
          { requiredKeys: [] },
        ),
        fc.record(
          { type: types, anyOf: fc.array(tie('any'), { minLength: 1, maxLength: 2 }), items: tie('any') },
          { requiredKeys: [] },
        ),
        fc.record({ if: tie('any'), then: tie('any'), else: fc.boolean() }, { requiredKeys: ['if', 'then'] }),
        fc.record(
          {
            properties: fc.record({ a: tie('any') }),
            dependentRequired: fc.constant({ a: ['b'] }),
            dependentSchemas: fc.record({ b: tie('any') }),
          },
          { requiredKeys: [] },
        ),
      ),
    })).any;
    const ajv = new Ajv2020({ strict: false });
    fc.assert(
      fc.property(schema, fc.array(value, { minLength: 20, maxLength: 20 }), (generated, values) => {
        const original = JSON.parse(JSON.stringify(generated));
        const lower = converted('3.1.0', '3.0', original);
        const [first, ...others] = [original, lower, converted('3.0.3', '3.1', lower)].map((each) => ajv.compile(each));
        for (const other of others)
          expect(values.map((each) => other(each))).toEqual(values.map((each) => first(each)));
      }),
      { seed: 4, numRuns: 200 },
    );
  });
});

it('keeps what is new in 3.2 as extensions, with a warning', () => {
  const content = { 'application/jsonl': { $ref: '#/components/mediaTypes/Lines' } };
  const { document, losses } = convertDocument(
    {
      openapi: '3.2.0',
      paths: { '/a': { query: {}, get: { responses: { 200: { content } } } } },
      components: { mediaTypes: { Lines: { itemSchema: { type: 'string' } } } },
    },
    '3.1',
  );
  expect(document.paths['/a']).toEqual({
    'x-oai-query': {},
    get: {
      responses: {
        200: { description: '', content: { 'application/jsonl': { 'x-oai-itemSchema': { type: 'string' } } } },
      },
    },
  });
  expect(losses.map(({ pointer }) => pointer)).toEqual(['/paths/~1a', '/components/mediaTypes/Lines']);
});

it('keeps a file a file in 3.0', () => {
  expect(converted('3.1.0', '3.0', { contentMediaType: 'image/png' })).toMatchObject({
    type: 'string',
    format: 'binary',
  });
  expect(converted('3.1.0', '3.0', { type: 'string', contentMediaType: 'text/html' }).format).toBeUndefined();
});

it.each([
  ['3.0.3', '3.1', {}],
  ['3.1.0', '3.0', { explode: false }],
])("warns that %s and %s differ on a part's style", (openapi, version, left) => {
  const content = () => ({ 'multipart/form-data': { encoding: { a: { explode: false } } } });
  const components = { requestBodies: { A: { content: content() } } };
  const { document, losses } = convertDocument({ openapi, components }, version);
  expect(document.components.requestBodies.A.content['multipart/form-data'].encoding.a).toEqual(left);
  expect(losses).toMatchObject([{ message: expect.stringContaining('ignores the style') }]);
});

it('warns that allowReserved applies to a query alone before 3.2', () => {
  const parameters = { A: { in: 'path', allowReserved: true }, B: { in: 'query', allowReserved: true } };
  const { losses } = convertDocument({ openapi: '3.2.0', components: { parameters } }, '3.1');
  expect(losses.map(({ pointer }) => pointer)).toEqual(['/components/parameters/A']);
});

it('spells the nodeType of XML as 3.1 does, or warns', () => {
  const schemas = {
    A: { xml: { nodeType: 'attribute' } },
    B: { type: 'array', xml: { nodeType: 'element' } },
    C: { xml: { nodeType: 'cdata' } },
  };
  const { document, losses } = convertDocument(documentWith('3.2.0', schemas), '3.1');
  expect(Object.values(document.components.schemas).map(({ xml }) => xml)).toEqual([
    { attribute: true },
    { wrapped: true },
    { 'x-oai-nodeType': 'cdata' },
  ]);
  expect(losses.map(({ pointer }) => pointer)).toEqual(['/components/schemas/C']);
});
