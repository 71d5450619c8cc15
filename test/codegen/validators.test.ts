import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Project } from '../../src/codegen/typescript/project.js';
import * as formats from '../../src/runtime/validation/formats.js';
import * as keywords from '../../src/runtime/validation/keywords.js';
import * as validation from '../../src/runtime/validation/validation.js';
import { STRING_FORMATS } from '../../src/schema/formats.js';
import { toJsonSchema } from '../../src/schema/json-schema-writer.js';
import { compileValidator, createAjv } from '../../src/schema/validation/ajv.js';

/** Our validator and Ajv's for each schema. They can refer to each other as S0, S1 and so on. */
function compileBoth(schemas, openapi = '3.1.0') {
  const document = { openapi, components: { schemas: Object.fromEntries(schemas.map((each, i) => [`S${i}`, each])) } };
  const project = new Project(document, document, false);
  const named = project.definitions.components.map(({ schema }) => [project.validators.nameOf(schema), schema]);
  const { code } = transformSync(project.validators.print(), { loader: 'ts', format: 'cjs' });
  const module = { exports: {} };
  new Function('module', 'require', code)(module, () => ({ ...formats, ...keywords, ...validation }));
  return named.map(([name, schema]) => ({ ours: module.exports[name], schema, warnings: [...project.warnings] }));
}

const key = fc.constantFrom('a', 'b', 'xa', 'constructor');
const scalar = fc.constantFrom(null, true, false, 0, 1, 2, 2.5, -3, 6, '', 'a', 'ab', 'abc', '😀😀');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    // Ajv's own equality takes a member named "constructor" for the class.
    fc.dictionary(fc.constantFrom('a', 'b', 'xa'), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const small = fc.integer({ min: 0, max: 3 });
const type = fc.constantFrom('string', 'integer', 'number', 'boolean', 'object', 'array', 'null');
const one = (name, arbitrary) => arbitrary.map((given) => ({ [name]: given }));
const assertion = fc.oneof(
  one('type', fc.oneof(type, fc.uniqueArray(type, { minLength: 1, maxLength: 3 }))),
  one('enum', fc.array(value, { minLength: 1, maxLength: 10 })),
  one('const', scalar),
  ...'minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength minItems maxItems minProperties maxProperties'
    .split(' ')
    .map((name) => one(name, small)),
  one('multipleOf', fc.constantFrom(2, 0.5)),
  one('pattern', fc.constantFrom('^a', 'b$', '^..$')),
  one('format', fc.constantFrom('int32', 'uint8', 'int64')),
  one('uniqueItems', fc.boolean()),
  one('required', fc.uniqueArray(key, { maxLength: 2 })),
  one('dependentRequired', fc.dictionary(fc.constantFrom('a', 'b'), fc.uniqueArray(key, { maxLength: 2 }))),
);
const { schema: anySchema } = fc.letrec((tie) => {
  const inner = tie('schema');
  const applicator = fc.oneof(
    ...'items additionalProperties propertyNames not'.split(' ').map((name) => one(name, inner)),
    ...'allOf anyOf oneOf'.split(' ').map((name) => one(name, fc.array(inner, { minLength: 1, maxLength: 3 }))),
    one('properties', fc.dictionary(key, inner, { maxKeys: 3 })),
    one('patternProperties', fc.dictionary(fc.constantFrom('^x', 'a$'), inner, { maxKeys: 2 })),
    one('dependentSchemas', fc.dictionary(fc.constantFrom('a', 'b'), inner, { maxKeys: 1 })),
    fc.record({ if: inner, then: inner, else: inner }, { requiredKeys: ['if'] }),
    fc.constant({ items: { $ref: '#/components/schemas/S0' } }),
  );
  const merged = (parts) => fc.array(parts, { minLength: 1, maxLength: 3 }).map((all) => Object.assign({}, ...all));
  return {
    schema: fc.oneof({ maxDepth: 3 }, merged(assertion), fc.boolean(), {
      weight: 4,
      arbitrary: merged(fc.oneof(assertion, applicator)),
    }),
  };
});

describe('compiled validators', () => {
  it('agree with Ajv on random schemas and values', () => {
    const values = fc.sample(value, { seed: 1, numRuns: 150 });
    const schemas = [{ type: ['array', 'number'] }, ...fc.sample(anySchema, { seed: 2, numRuns: 400 })];
    const oracle = createAjv();
    // Ajv's tracking of evaluated properties throws on some of these, and none of them needs it.
    oracle.opts.unevaluated = false;
    let refused = 0;
    for (const [index, { ours, schema }] of compileBoth(schemas).entries()) {
      const ajv = oracle.compile(toJsonSchema(schema));
      const differing = values.filter((each) => !ours(each) !== ajv(each));
      expect({ schema: schemas[index], differing }).toEqual({ schema: schemas[index], differing: [] });
      refused += values.filter(ours).length;
    }
    expect(refused).toBeGreaterThan(10_000);
  });

  const a = { properties: { a: { type: 'number' } }, required: ['a'] };
  const b = { properties: { b: true }, required: ['b'] };
  it.each([
    [{ allOf: [a], unevaluatedProperties: false }, [{ a: 1 }], [{ a: 1, b: 1 }]],
    [{ anyOf: [a, b], unevaluatedProperties: false }, [{ a: 1, b: 1 }, { b: 1 }], [{ a: 'x', b: 1 }]],
    [
      { if: a, then: b, else: { properties: { c: true } }, unevaluatedProperties: false },
      [{ a: 1, b: 1 }, { c: 1 }],
      [{ a: 1, b: 1, c: 1 }, { b: 1 }],
    ],
    [{ allOf: [{ prefixItems: [true] }], unevaluatedItems: { type: 'string' } }, [[1, 'x']], [[1, 2]]],
    [{ contains: { type: 'number' }, unevaluatedItems: { type: 'string' } }, [[1, 'x']], [[1, null], ['x']]],
    [{ contains: { const: 1 }, minContains: 2, maxContains: 3 }, [[1, 1, 0]], [[1], [1, 1, 1, 1]]],
    [{ prefixItems: [{ type: 'string' }], items: false }, [[], ['x']], [[1], ['x', 'y']]],
    [{ multipleOf: 0.01 }, [19.99, 0.07, 123456789.11], [0.015, 1e-12]],
    [{ type: 'number' }, [1e300], [Number.NaN, Number.POSITIVE_INFINITY]],
    [{ type: 'integer', format: 'int64' }, [2 ** 53 - 1], [2 ** 53, '1']],
    [
      JSON.parse('{"required":["__proto__","toString"]}'),
      [JSON.parse('{"__proto__":1,"toString":1}')],
      [{}, { toString: 1 }],
    ],
    [{ additionalProperties: false, maxProperties: 0 }, [{ gone: undefined }], [{ here: null }]],
    [{ format: 'byte' }, ['', 'QQ==', 'QUJD\nQUJD\n'], ['Q', '!!!!\n', 'Q===']],
  ])('follow the specification for %j', (schema, valid, invalid) => {
    const [{ ours }] = compileBoth([schema]);
    expect(valid.filter(ours)).toEqual([]);
    expect(invalid.filter((each) => !ours(each))).toEqual([]);
  });

  it('agree with Ajv on string formats', () => {
    const texts =
      `2024-02-29 2023-02-29 1900-02-29 0000-02-29 2026-04-31 2026-13-01 12:00:00 12:00:00Z 24:00:00Z 23:59:60Z
      22:59:60-01:00 12:00:60Z 12:00:00+0100 12:00:00+24:00 2026-03-02T14:00:00Z 2026-03-02t14:00:00.123+01:00 P1DT2H P
      2026-02-30T14:00:00Z 2026-03-02T14:00:00 2026-03-02T14:00Z https://a.example/b?c#d /relative mailto:a@b.example
      http://[::1]/ http://a/" http: a@b.example a@b 10.0.0.1 10.0.0.256 ::1 ( QQ== QQ= /a/~0 #/a 0/a {x} é
      123e4567-e89b-12d3-a456-426614174000`.split(/\s+/);
    const names = [...STRING_FORMATS];
    for (const [index, { ours, schema }] of compileBoth(names.map((format) => ({ format }))).entries()) {
      const ajv = compileValidator(schema);
      const all = [...texts, '', '2026-03-02 14:00:00Z'];
      expect([names[index], all.filter((text) => !ours(text))]).toEqual([
        names[index],
        all.filter((text) => ajv(text).length === 0),
      ]);
    }
  });

  it('report the fault of the alternative that was meant', () => {
    const variant = (kind, field) => ({
      properties: { [field]: { type: 'number' }, kind: { const: kind } },
      required: [field],
    });
    const [{ ours }] = compileBoth([{ items: { oneOf: [variant('a', 'x'), variant('b', 'y/z')] } }]);
    expect(ours([{ kind: 'b', 'y/z': '1' }])).toEqual({ path: '/0/y~1z', message: 'must be a number' });
    expect(ours([{ kind: 'c' }])).toEqual({ path: '/0/kind', message: 'must equal "a", or must equal "b"' });
  });

  it('warn of what they cannot check, and still end', () => {
    const [looping, foreign] = compileBoth([
      { type: 'string', allOf: [{ $ref: '#/components/schemas/S0' }] },
      { pattern: '(?i)a' },
    ]);
    expect([looping.ours('a'), looping.ours(1)?.message, foreign.ours('b')]).toEqual([
      undefined,
      'must be a string',
      undefined,
    ]);
    expect(looping.warnings).toEqual([
      '/components/schemas/S0: the schema includes itself, so that part of it is not checked.',
      '/components/schemas/S1: the pattern is not ECMAScript, so it is not checked.',
    ]);
  });
});
