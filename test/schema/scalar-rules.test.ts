// The validators share these rules, so their agreement says nothing about whether a rule is right.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sameJson } from '../../src/json/equality.js';
import { canonical, characters, isMultiple } from '../../src/runtime/validation/keywords.js';
import { hasFormat, STRING_FORMATS } from '../../src/schema/formats.js';
import { Schema } from '../../src/schema/normal-form.js';
import { Random } from '../../src/schema/samples/random.js';
import { formatFacts } from '../../src/schema/solver/format-facts.js';
import { compileValidator } from '../../src/schema/validation/ajv.js';
import { value } from '../diff/random-schemas.js';
import { SEARCH } from '../harness/mutations.js';
import { api, load, writeSdk } from '../harness/sdk.js';
import { TEXTS } from './random-contracts.js';

describe('multipleOf', () => {
  it.each([
    [
      0.01,
      [0, -0, 19.99, 112022.93, -4.35, 1234567890123.45, 1e21, 1e308],
      [0.015, 1e-12, 0.300000000001, 5e-324, Infinity],
    ],
    [1e-30, [3e-30, 1], [1.5e-30]],
    [3, [9007199254740993n, 3e21], [9007199254740992n, 1e21, 1.5, NaN]],
    [10n ** 20n, [3e20], [1e19]],
  ])('%s', (divisor, multiples, others) => {
    expect([...multiples, ...others].filter((each) => isMultiple(each, divisor))).toEqual(multiples);
  });

  it('divides any decimals of up to 15 digits as whole numbers divide', () => {
    const whole = (digits) => fc.bigInt({ min: 1n, max: 10n ** digits - 1n });
    const exponent = fc.integer({ min: -20, max: 8 });
    const factors = [whole(3n), whole(12n), fc.constantFrom(0n, 1n), exponent, fc.integer({ min: 0, max: 3 })];
    const property = fc.property(...factors, (step, times, off, power, finer) => {
      const digits = step * times + off;
      const expected = digits % (step * 10n ** BigInt(finer)) === 0n;
      return isMultiple(Number(`${digits}e${power - finer}`), Number(`${step}e${power}`)) === expected;
    });
    fc.assert(property, { ...SEARCH, numRuns: SEARCH.numRuns * 50 });
  });
});

it('counts a length in code points', () => {
  expect(TEXTS.map(characters)).toEqual(TEXTS.map((text) => [...text].length));
});

describe('equality', () => {
  it('is the same for the validators and for the comparison of documents', () => {
    const values = [
      ...fc.sample(value, SEARCH),
      { a: 1, b: 2 },
      { b: 2, a: 1 },
      -0,
      2 ** 60,
      2n ** 60n,
      2n ** 60n + 1n,
    ];
    const differs = (left) => values.some((right) => (canonical(left) === canonical(right)) !== sameJson(left, right));
    expect(values.filter(differs)).toEqual([]);
  });

  it.each([
    [[{ valueOf: 1 }, { valueOf: 2 }], undefined],
    [[1, { constructor: {} }, { constructor: {} }], 'must NOT have duplicate items (items ## 1 and 2 are identical)'],
  ])('takes the members of %j as data', (items, message) => {
    expect(compileValidator(new Schema({ uniqueItems: true }))(items)[0]?.message).toBe(message);
  });
});

describe('string formats', () => {
  const uuid = '123e4567-e89b-12d3-a456-426614174000';
  it.each([
    ['date', ['2024-02-29', '0000-02-29'], ['2023-02-29', '1900-02-29', '2026-04-31']],
    ['time', ['22:59:60-01:00', '12:00:59.99999999999999999Z'], ['12:00:60Z', '24:59:60+01:00', '12:00:00']],
    ['date-time', ['2026-03-02 14:00:00Z', '2026-03-02t14:00:00+0100'], ['2026-03-02T14:00:00', '2026-03-02T14:00Z']],
    ['iso-date-time', ['2026-03-02T14:00:00'], ['2026-02-30T14:00:00']],
    ['uri', ['mailto:a@b.example', 'http://[::1]/'], ['/relative', 'http://a/"', 'http://a/%']],
    ['byte', ['', 'QUJD\r\nQQ==\n'], ['QQ=', '!!!!\n', 'QQ==\nQQ==']],
    ['uuid', [uuid, uuid.toUpperCase()], [`urn:uuid:${uuid}`]],
    ['regex', ['^a+$', 'a\\Z'], ['(']],
  ])('%s', (format, valid, invalid) => {
    expect([...valid, ...invalid].filter((text) => hasFormat(text, format))).toEqual(valid);
  });

  it.each([...STRING_FORMATS.keys()])("the solver's facts about %s are true", (format) => {
    const { examples, some, all, implies = [] } = formatFacts(format);
    const random = new Random(SEARCH.seed, format);
    const edited = (text) => {
      const at = random.integer(0, text.length);
      return (
        text.slice(0, at) + random.pick(['', ...'0169aTtzZſ:/.-+=%#~ \n\r"é']) + text.slice(at + random.integer(0, 1))
      );
    };
    const drawn = [some ?? [], all ?? []]
      .flat()
      // fast-check knows no lookahead.
      .flatMap((pattern) => fc.sample(fc.stringMatching(new RegExp(pattern.replace(/\(\?=.*?\)/, ''))), SEARCH));
    const known = [...examples, ...TEXTS];
    const near = [...drawn, ...Array(100).fill(known).flat()].map(edited);
    const texts = [...known, ...drawn, ...near, ...near.map(edited)];
    const matches = (pattern, text) => new RegExp(pattern, 'u').test(text);
    const valid = texts.filter((text) => hasFormat(text, format));

    expect(examples.filter((text) => !hasFormat(text, format))).toEqual([]);
    expect(texts.filter((text) => matches(some, text) && !hasFormat(text, format))).toEqual([]);
    expect(valid.filter((text) => !matches(all ?? '', text))).toEqual([]);
    expect(valid.filter((text) => !implies.every((other) => hasFormat(text, other)))).toEqual([]);
  });
});

it("generated Zod schemas keep Zod's issues and limits where the shared rules decide", async () => {
  const schemas = {
    Code: { type: 'string', minLength: 2, maxLength: 3 },
    Price: { type: 'number', multipleOf: 0.1 },
    Count: { type: 'integer' },
    Id: { type: 'integer', format: 'int64' },
  };
  const { folder } = await writeSdk(api({ components: { schemas } }), { targets: ['zod'] });
  const { Code, Price, Count, Id } = await load(folder, 'zod');
  const codes = (schema, values) => values.map((each) => schema.safeParse(each).error?.issues.map(({ code }) => code));
  expect(codes(Code, ['😀', '😀😀😀', 'abcd', 1])).toEqual([['too_small'], undefined, ['too_big'], ['invalid_type']]);
  expect(codes(Price, [0.1 + 0.2, 0.305])).toEqual([undefined, ['not_multiple_of']]);
  expect(codes(Count, [1e21, 2.5, '1'])).toEqual([undefined, ['invalid_type'], ['invalid_type']]);
  expect(codes(Id, [2 ** 53 - 1, 2 ** 53])).toEqual([undefined, ['custom']]);
  expect(Code.toJSONSchema()).toMatchObject(schemas.Code);
  expect(Price.toJSONSchema()).toMatchObject(schemas.Price);
});
