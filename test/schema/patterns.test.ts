import fc from 'fast-check';
import { expect, test } from 'vitest';
import { regExpOf } from '../../src/schema/normal-form.js';
import { automatonOf } from '../../src/schema/solver/patterns.js';
import { runs } from '../../src/schema/solver/text-search.js';

const SINGLES = String.raw`a b é . \d \D \w \W \s \S [a-c] [^a\d] [\w-.] [^] [] \p{Lu} \P{L} \- \u2028 (a|\d)`.split(
  ' ',
);
const ASSERTIONS = String.raw`^ $ \b \B (?<=a) (?<![a\s]|1)`.split(' ');
const { pattern } = fc.letrec((tie) => ({
  pattern: fc.oneof(
    { depthSize: 'small', maxDepth: 4 },
    fc.constantFrom(...SINGLES, ...ASSERTIONS),
    fc.array(tie('pattern'), { maxLength: 3 }).map((parts) => parts.join('')),
    fc.tuple(tie('pattern'), tie('pattern')).map(([left, right]) => `(${left}|${right})`),
    fc
      .tuple(tie('pattern'), fc.constantFrom('*', '+?', '?', '{2}', '{0,2}'))
      .map(([inner, times]) => `(?:${inner})${times}`),
    fc.tuple(fc.constantFrom('=', '!'), tie('pattern')).map(([sign, inner]) => `(?${sign}${inner})`),
  ),
}));
const text = fc.string({ unit: fc.constantFrom(...'abZé1_-. \n\u2028\ufeff'), maxLength: 4 });

test('an automaton accepts the texts that its pattern matches', () => {
  const agrees = fc.property(pattern, fc.array(text, { minLength: 8 }), (source, texts) => {
    expect(texts.map((one) => runs(automatonOf(source), one))).toEqual(texts.map((one) => regExpOf(source).test(one)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 1500 });
});

test.each(['(a)\\1', '(?<=ab)c', 'a{40000}', '('])('%s has no automaton', (source) => {
  expect(automatonOf(source)).toBeUndefined();
});
