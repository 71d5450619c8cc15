import { Ajv2020 } from 'ajv/dist/2020.js';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { describe, expect, test } from 'vitest';
import { SchemaReader } from '../../src/schema/reading/reader.js';
import { Random } from '../../src/schema/samples/random.js';
import { Sampler } from '../../src/schema/samples/sampler.js';
import { shrink, simpler } from '../../src/schema/samples/shrink.js';
import { variationsOf } from '../../src/schema/samples/variations.js';

const sampler = new Sampler();

const text = (more = {}) => ({ type: 'string', ...more });
const object = (properties, more = {}) => ({ type: 'object', properties, required: Object.keys(properties), ...more });
const tagged = (tag, properties) => object({ kind: { const: tag }, ...properties });
const SELF = { $ref: '#/components/schemas/Root' };

function read(schema, direction = 'response') {
  const document = { openapi: '3.1.0', components: { schemas: { Root: schema } } };
  return new SchemaReader(document, direction, { rejectsWithheld: true }).read({ value: SELF, pointer: '' });
}

/** Ajv on the schema as written, which shares nothing with the sampler. It divides doubles, so it needs some slack. */
const judge = (schema) =>
  new Ajv2020({ strict: false, formats: fullFormats, multipleOfPrecision: 6 }).compile({
    ...SELF,
    components: { schemas: { Root: schema } },
  });

describe('every sample is valid, seeds repeat, and different seeds differ', () => {
  test.each([
    ['a pattern', text({ pattern: '^shp_[0-9a-z]{8,32}$' })],
    ['a lookahead', text({ pattern: '^(?=.*\\d)(?=.*[A-Z])\\w{6,9}$' })],
    ['a format with a pattern', text({ format: 'date-time', pattern: 'Z$' })],
    ['open bounds', { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 }],
    ['decimal multiples', { type: 'number', multipleOf: 0.05, maximum: -3 }],
    ['int64', { type: 'integer', format: 'int64' }],
    ['a set', { type: 'array', items: { type: 'integer', minimum: 1, maximum: 9 }, minItems: 3, uniqueItems: true }],
    ['a tuple', { type: 'array', prefixItems: [text(), { type: 'boolean' }], items: false }],
    ['a tagged union', { oneOf: [tagged('a', { n: { type: 'integer' } }), tagged('b', { s: text() })] }],
    ['overlapping alternatives', { oneOf: [{ type: 'integer' }, { type: 'number', minimum: 5 }] }],
    ['a tree', { type: 'object', properties: { name: text(), children: { type: 'array', items: SELF } } }],
    ['a list that must end', { anyOf: [object({ next: SELF, n: { type: 'number' } }), { type: 'null' }] }],
    ['a map', { type: 'object', additionalProperties: text({ format: 'uuid' }) }],
    ['a member named __proto__', object(JSON.parse('{"__proto__":{"type":"string"},"a":{"type":"integer"}}'))],
    [
      'a condition',
      object({ a: { type: 'boolean' } }, { if: { properties: { a: { const: true } } }, then: { required: ['b'] } }),
    ],
  ])('%s', (_, schema) => {
    const [isValid, normal] = [judge(schema), read(schema)];
    const draw = (style, seed) => sampler.sample([normal], style, new Random(seed));
    const answers = Array.from({ length: 25 }, (_, seed) => draw('random', seed));
    for (const answer of [...answers, draw('example', 1), draw('smallest', 1)]) {
      expect(answer.is === 'found' && isValid(answer.value), JSON.stringify(answer)).toBe(true);
    }
    expect(draw('random', 3)).toEqual(answers[3]);
    expect(new Set(answers.map((answer) => JSON.stringify(answer))).size).toBeGreaterThan(1);
  });
});

test('valid examples are used, invalid ones are not, and a write-only member is never answered', () => {
  const schema = object({
    city: text({ example: 'Reno' }),
    code: text({ pattern: '^[A-Z]{4}\\d$', example: 'bad' }),
    password: text({ writeOnly: true }),
  });
  expect(sampler.sample([read(schema)], 'example', new Random(), [{ city: 7 }]).value).toEqual({
    city: 'Reno',
    code: expect.stringMatching(/^[A-Z]{4}\d$/),
  });
});

test('an example that only a lenient reader takes is passed over', () => {
  const schema = object({ reason: text({ nullable: true, enum: ['late'] }) });
  const normal = new SchemaReader({ openapi: '3.0.3' }, 'response').read({ value: schema, pointer: '' });
  expect(sampler.sample([normal], 'example', new Random(), [{ reason: null }]).value).toEqual({ reason: 'late' });
});

test('a schema with no value gives none', () => {
  expect(sampler.sample([read(text({ minLength: 3, maxLength: 2 }))], 'example').is).toBe('none');
  expect(sampler.sample([read(object({ self: SELF }))], 'random').is).toBe('none');
  expect(sampler.sample([read({ allOf: [SELF] })], 'random').is).not.toBe('found');
});

test('a fault in a union is named in the alternative that was meant', () => {
  const schema = read({ type: 'array', items: { oneOf: [tagged('a', { n: text() }), tagged('b', { s: text() })] } });
  expect(sampler.issueWith(schema, [{ kind: 'b' }])).toEqual({ path: '/0/s', message: 'is required' });
  expect(sampler.issueWith(schema, [{ kind: 'c' }])).toMatchObject({ path: '/0' });
  expect(sampler.issueWith(schema, [{ kind: 'a', n: '' }])).toBeUndefined();
});

test('variations stand at each limit and just past it', () => {
  const load = { weight: { type: 'integer', minimum: 1, maximum: 40 }, tag: text({ maxLength: 3 }) };
  const schema = { oneOf: [tagged('a', {}), tagged('b', load)] };
  const isValid = judge(schema);
  const seen = Array.from(
    variationsOf(sampler, read(schema), { kind: 'a' }, new Random()),
    ({ path, change, value }) => `${path} ${change}: ${isValid(value)}`,
  );
  expect(seen).toEqual(
    expect.arrayContaining([
      '/kind is not a listed value: false',
      '/weight is 0: false',
      '/weight is 1: true',
      '/weight is 40: true',
      '/weight is 41: false',
      '/weight is left out: false',
      '/tag has 3 characters: true',
      '/tag has 4 characters: false',
    ]),
  );
});

test('shrinking finds the threshold and drops what does not matter', async () => {
  const value = { note: 'hello', loads: [{ kg: 5 }, { kg: 9173.5, id: 'x' }] };
  const attempt = ({ loads }) => (loads?.some((load) => load.kg > 100) ? 'heavy' : undefined);
  const shrinking = { candidates: simpler, isAllowed: () => true, attempt, maxAttempts: 1000 };
  expect((await shrink({ value, failure: 'heavy' }, shrinking)).value).toEqual({ loads: [{ kg: 101 }] });
});
