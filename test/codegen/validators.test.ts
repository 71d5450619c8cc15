import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { Project } from '../../src/codegen/typescript/project.js';
import * as formats from '../../src/runtime/validation/formats.js';
import * as keywords from '../../src/runtime/validation/keywords.js';
import * as received from '../../src/runtime/validation/received.js';
import * as validation from '../../src/runtime/validation/validation.js';

/** The generated validator of each schema. They can refer to each other as S0, S1 and so on. */
function compile(schemas, openapi = '3.1.0') {
  const document = { openapi, components: { schemas: Object.fromEntries(schemas.map((each, i) => [`S${i}`, each])) } };
  const project = new Project(document, document);
  const named = project.definitions.components.map(({ schema }) => project.validators.nameOf(schema));
  const { code } = transformSync(project.validators.print(), { loader: 'ts', format: 'cjs' });
  const module = { exports: {} };
  new Function('module', 'require', code)(module, () => ({ ...formats, ...keywords, ...received, ...validation }));
  return named.map((name) => ({ ours: module.exports[name], warnings: [...project.warnings] }));
}

describe('compiled validators', () => {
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
    const [{ ours }] = compile([schema]);
    expect(valid.filter(ours)).toEqual([]);
    expect(invalid.filter((each) => !ours(each))).toEqual([]);
  });

  it('report the fault of the alternative that was meant', () => {
    const variant = (kind, field) => ({
      properties: { [field]: { type: 'number' }, kind: { const: kind } },
      required: [field],
    });
    const [{ ours }] = compile([{ items: { oneOf: [variant('a', 'x'), variant('b', 'y/z')] } }]);
    expect(ours([{ kind: 'b', 'y/z': '1' }])).toEqual({ path: '/0/y~1z', message: 'must be a number' });
    expect(ours([{ kind: 'c' }])).toEqual({ path: '/0/kind', message: 'must equal "a", or must equal "b"' });
  });

  it('warn of what they cannot check, and still end', () => {
    const [looping, foreign] = compile([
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
