// The diff's random schemas, with what real contracts add: awkward scalars, named schemas, discriminators and 3.0.
import fc from 'fast-check';
import { NUMBER_FORMATS, STRING_FORMATS } from '../../src/schema/formats.js';
import { schemas, subschemasOf } from '../diff/random-schemas.js';

export const NUMBERS = [
  ...[0.01, 0.07, 0.1, 0.3, 0.1 + 0.2, 0.015, 2.03, 19.99, -4.35, 112022.93, 112022.935, 1234567890123.45],
  ...[1e-7, 3e-7, 1e-12, 5e-324, 127, 128, -129, 255, 256, 2 ** 31 - 1, 2 ** 31, 2 ** 32, 2 ** 53 - 1, 1e21, 3.5e38],
];

export const TEXTS = [
  ...`2024-02-29 2023-02-29 1900-02-29 0000-02-29 2026-04-31 2026-13-01 12:00:00 12:00:00Z 24:00:00Z 23:59:60Z
  22:59:60-01:00 12:00:60Z 24:59:60+01:00 12:00:00+0100 12:00:00+24:00 12:00:59.99999999999999999Z P1DT2H P
  2026-03-02T14:00:00Z 2026-03-02t14:00:00.123+01:00 2026-02-30T14:00:00Z 2026-03-02T14:00:00 2026-03-02T14:00Z
  https://a.example/b?c#d httpſ://a.example /relative mailto:a@b.example http://[::1]/ http://a/" http: a@b.example a@b
  10.0.0.1 10.0.0.256 ::1 ( a\\Z QQ== QQ= /a/~0 #/a 0/a {x} é 😀 😀😀 a😀 😀😀😀😀 e\u0301 \ud83d __proto__
  123e4567-e89b-12d3-a456-426614174000 urn:uuid:123e4567-e89b-12d3-a456-426614174000`.split(/\s+/),
  ...['', '2026-03-02 14:00:00Z', 'QUJD\r\nQQ=\n=\n', '!!!!\n'],
];

/** Every object seems to have a member of each of these names. */
export const INHERITED_NAMES = ['constructor', 'valueOf'];

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const some = (always, sometimes) => fc.record({ ...always, ...sometimes }, { requiredKeys: Object.keys(always) });
const is = fc.constant;
const limit = fc.constantFrom(...NUMBERS);
const length = fc.integer({ min: 1, max: 3 });
const divisor = fc.constantFrom(0.01, 0.01, 0.05, 0.07, 0.1, 1e-7, 2.5, 1000);
const numberType = fc.constantFrom('number', 'number', 'integer');
const textFormat = fc.constantFrom(...STRING_FORMATS.keys());

const SCALARS = [
  some({ type: numberType, multipleOf: divisor }, { minimum: limit }),
  some({ type: numberType }, { format: fc.constantFrom(...NUMBER_FORMATS.keys()), exclusiveMaximum: limit }),
  some({ type: is('string') }, { minLength: length, maxLength: length }),
  some({ type: is('string'), format: textFormat }),
  some({ type: is('string'), format: textFormat }),
  some({ enum: fc.uniqueArray(fc.constantFrom(...NUMBERS, ...TEXTS), { minLength: 1, maxLength: 10 }) }),
];

/** Spells types, constants and open bounds as 3.0 does. The keywords that it lacks stay, as in real documents. */
function respellFor30(schema) {
  for (const each of subschemasOf(schema)) {
    const types = [each.type ?? []].flat();
    if (types.includes('null')) each.nullable = true;
    if (types.length > 0) each.type = types.find((type) => type !== 'null') ?? 'string';
    if ('const' in each) each.enum = [each.const];
    delete each.const;
    for (const bound of ['Minimum', 'Maximum'].filter((one) => `exclusive${one}` in each)) {
      Object.assign(each, { [bound.toLowerCase()]: each[`exclusive${bound}`], [`exclusive${bound}`]: true });
    }
  }
}

/**
 * Named schemas: Root, and the Cat and the Dog that it may refer to, or that extend it.
 */
export function namedSchemas({ is30 }) {
  const nullable = is30 ? { nullable: is(true) } : {};
  const options = { unevaluated: !is30, more: [...SCALARS, some({}, nullable)] };
  const scalar = fc.oneof(...SCALARS);
  const orNull = scalar.map((one) => (one.type ? { ...one, type: [one.type, 'null'] } : one));
  const member = fc.oneof(scalar, scalar, orNull, schemas(0, options), schemas(1, options));
  const objectOf = (inner, names = fc.constantFrom('a', 'b', 'ab')) =>
    some(
      { type: is('object'), properties: fc.dictionary(names, inner, { minKeys: 1, noNullPrototype: true }) },
      {
        required: fc.uniqueArray(names, { minLength: 1, maxLength: 1 }),
        additionalProperties: fc.oneof(is(false), scalar),
      },
    );
  const pet = objectOf(member).map((one) => ({
    ...one,
    properties: { kind: { type: 'string' }, ...one.properties },
    required: ['kind', ...(one.required ?? [])],
  }));
  const pets = is([ref('Cat'), ref('Dog')]);
  const mapping = is({ cat: ref('Cat').$ref, dog: ref('Dog').$ref });
  const discriminator = some({ propertyName: is('kind') }, { mapping });
  const composed = fc.oneof(
    ...['oneOf', 'anyOf'].map((keyword) => some({ [keyword]: pets }, { discriminator, ...nullable })),
    some({ allOf: fc.tuple(is(ref('Cat')), objectOf(member)) }, nullable),
    some({ allOf: is([ref('Dog')]) }, nullable),
  );
  const root = fc.oneof(
    scalar,
    composed,
    objectOf(fc.oneof(member, composed, is(ref('Root')))),
    objectOf(member, fc.constantFrom('a', ...INHERITED_NAMES)),
    some({ type: is('array'), items: fc.oneof(member, composed) }, { uniqueItems: is(true) }),
    schemas(1, options),
    schemas(2, options),
  );
  const family = fc.record({ Cat: pet, Dog: pet, Root: pet }).map(({ Cat, Dog, Root }) => ({
    Root: { ...Root, discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref, dog: ref('Dog').$ref } } },
    Cat: { allOf: [ref('Root'), Cat] },
    Dog: { allOf: [ref('Root'), Dog] },
  }));
  const plain = { weight: 6, arbitrary: fc.record({ Root: root, Cat: pet, Dog: pet }) };
  return fc.oneof(plain, family).map((shared) => {
    const named = JSON.parse(JSON.stringify(shared));
    for (const schema of Object.values(named)) {
      if (is30) respellFor30(schema);
    }
    return named;
  });
}
