// Small random schemas over a small stock of names and values, so that they often collide.
import fc from 'fast-check';

const NAMES = ['a', 'b', 'ab'];
const SCALARS = [
  null,
  true,
  false,
  0,
  1,
  2,
  3,
  4,
  6,
  -1,
  0.5,
  2.5,
  '',
  'a',
  'b',
  'ab',
  'abc',
  'B1',
  '12',
  '2030-01-15',
];
const PATTERNS = ['^a', 'b$', '^[a-z]+$', '^.{2}$', '\\d', '^(?!a)', '^(?=.*b)a|^$', '\\ba'];
const TYPES = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];

const name = fc.constantFrom(...NAMES);
const count = fc.integer({ min: 0, max: 3 });
const bound = fc.constantFrom(-1, 0, 0.5, 1, 2, 3);

export const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(...SCALARS),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom(...NAMES, 'c', 'ac'), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

const one = (keyword, arbitrary) => arbitrary.map((item) => ({ [keyword]: item }));

const ASSERTIONS = [
  one('type', fc.constantFrom(...TYPES)),
  one('type', fc.constantFrom(...TYPES)),
  one('type', fc.uniqueArray(fc.constantFrom(...TYPES), { minLength: 2, maxLength: 3 })),
  one('enum', fc.array(value, { minLength: 1, maxLength: 4 })),
  one('const', value),
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'].map((keyword) => one(keyword, bound)),
  one('multipleOf', fc.constantFrom(0.5, 1, 2, 3)),
  ...['Length', 'Items', 'Properties'].flatMap((of) => [one(`min${of}`, count), one(`max${of}`, count)]),
  one('pattern', fc.constantFrom(...PATTERNS)),
  one('format', fc.constantFrom('date', 'int32')),
  one('uniqueItems', fc.constant(true)),
  one('required', fc.uniqueArray(name, { minLength: 1, maxLength: 2 })),
  one('required', fc.uniqueArray(name, { minLength: 1, maxLength: 2 })),
  one('dependentRequired', fc.dictionary(name, fc.array(name, { maxLength: 1 }), { maxKeys: 1 })),
];

function applicators(inner, member, { unevaluated }) {
  const list = fc.array(inner, { minLength: 1, maxLength: 3 });
  // Every name is listed, so that the rule about names which only the receiver lists never applies.
  const properties = fc.dictionary(name, member, { minKeys: 1 }).map((some) => ({ a: {}, b: {}, ab: {}, ...some }));
  return [
    ...['allOf', 'anyOf', 'oneOf'].map((keyword) => one(keyword, list)),
    one('not', inner),
    fc.record({ if: inner, then: inner, else: inner }, { requiredKeys: ['if'] }),
    one('properties', properties),
    one('properties', properties),
    one('patternProperties', fc.dictionary(fc.constantFrom('^a', 'b$'), member, { minKeys: 1 })),
    ...['additionalProperties', 'items', 'propertyNames'].map((keyword) => one(keyword, member)),
    one('prefixItems', fc.array(member, { minLength: 1, maxLength: 2 })),
    fc.record({ contains: member, minContains: count, maxContains: count }, { requiredKeys: ['contains'] }),
    one('dependentSchemas', fc.dictionary(name, inner, { maxKeys: 1 })),
    ...(unevaluated ? [one('unevaluatedProperties', member), one('unevaluatedItems', member)] : []),
  ];
}

/** Members may refer to the whole, which must stand at #/components/schemas/Root. `more` are further keywords. */
export function schemas(depth, options = {}) {
  const assertions = [...ASSERTIONS, ...(options.more ?? [])];
  let keywords = assertions;
  if (depth > 0) {
    const inner = schemas(depth - 1, options);
    const member = fc.oneof({ weight: 9, arbitrary: inner }, fc.constant({ $ref: '#/components/schemas/Root' }));
    const composite = applicators(inner, member, options);
    keywords = [...assertions, ...composite, ...composite];
  }
  const merged = fc
    .array(fc.oneof(...keywords), { minLength: 1, maxLength: 3 })
    .map((parts) => Object.assign({}, ...parts));
  return fc.oneof({ weight: 12, arbitrary: merged }, fc.boolean());
}

/** Unions within unions and within members, which random keywords seldom give. */
export function nestedUnions(depth) {
  if (depth === 0) return fc.oneof(schemas(0), schemas(1));
  const inner = fc.oneof(schemas(0), nestedUnions(depth - 1), nestedUnions(depth - 1));
  const branches = fc.array(inner, { minLength: 1, maxLength: 3 });
  return fc.oneof(
    ...['oneOf', 'oneOf', 'anyOf', 'allOf'].map((keyword) => one(keyword, branches)),
    inner.map((a) => ({ properties: { a, b: {}, ab: {} } })),
    one('items', inner),
  );
}

/** Every subschema that is an object, the whole first. */
export function subschemasOf(schema) {
  if (typeof schema !== 'object') return [];
  const inner = Object.entries(schema).flatMap(([keyword, held]) => {
    if (/^(properties|patternProperties|dependentSchemas|...Of|oneOf|prefixItems)$/.test(keyword))
      return Object.values(held);
    return /^(not|if|then|else|items|contains|propertyNames|additionalProperties|unevaluated.*)$/.test(keyword)
      ? [held]
      : [];
  });
  return [schema, ...inner.flatMap(subschemasOf)];
}

/** Drops a keyword somewhere in a copy of a schema, or puts others there. */
export function edited(schema, place, dropped, added) {
  const copy = JSON.parse(JSON.stringify(typeof schema === 'object' ? schema : { allOf: [schema] }));
  const all = subschemasOf(copy);
  const target = all[place % all.length];
  const keywords = Object.keys(target);
  if (dropped !== null) delete target[keywords[dropped % keywords.length]];
  Object.assign(target, added);
  return copy;
}

const REWRITES = [
  (schema) => ({ allOf: [schema, {}] }),
  (schema) => ({ anyOf: [false, schema] }),
  (schema) => ({ not: { not: schema } }),
  (schema) => ({ oneOf: [{ allOf: [{ type: 'string' }, schema] }, { allOf: [{ not: { type: 'string' } }, schema] }] }),
  (schema) => ({ if: { type: 'null' }, then: schema, else: schema }),
  ({ type, ...rest }) => (type ? { allOf: [rest, { anyOf: [type].flat().map((one) => ({ type: one })) }] } : rest),
  ({ enum: values, ...rest }) => (values ? { allOf: [rest, { anyOf: values.map((one) => ({ const: one })) }] } : rest),
  ({ required, ...rest }) => (required ? { allOf: [rest, ...required.map((one) => ({ required: [one] }))] } : rest),
  ({ anyOf, ...rest }) => (anyOf ? { ...rest, anyOf: anyOf.toReversed() } : rest),
  ({ oneOf, ...rest }) => (oneOf ? { ...rest, oneOf: oneOf.toReversed() } : rest),
];

/** Spells one subschema of a copy differently, with the same meaning. */
export function rewritten(schema, place, way) {
  const copy = edited(schema, 0, null, {});
  const all = subschemasOf(copy);
  const target = all[place % all.length];
  const replacement = REWRITES[way % REWRITES.length]({ ...target });
  for (const keyword of Object.keys(target)) delete target[keyword];
  Object.assign(target, replacement);
  return copy;
}
