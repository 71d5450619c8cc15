import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { copyJson } from '../../src/json/key-order.js';
import { parseJson, stringifyJson } from '../../src/json/text.js';

const SEEDED = { seed: 4, numRuns: 500 };

function faultOf(text) {
  try {
    parseJson(text);
  } catch ({ code, offset }) {
    return { code, offset };
  }
}

describe('parseJson and stringifyJson', () => {
  it.each([
    '{"404":1,"default":2,"200":{"b":0,"10":0,"2":0}}',
    '[{"x":[{"2":0,"1":0}]}]',
    '{"maximum":9223372036854775807,"enum":[-9223372036854775808,9007199254740993]}',
    '18446744073709551615',
    '{"__proto__":{"__proto__":9007199254740993},"constructor":1}',
    '["9007199254740993",9.223372036854776e+18,0.12345678901234568]',
    '{"a\\\\":"\\"{[","a":"\\\\"}',
  ])('keep %s as it is', (text) => {
    expect(stringifyJson(parseJson(text))).toBe(text);
    expect(stringifyJson(copyJson(parseJson(text)))).toBe(text);
  });

  it('make a bigint only of an integer that a double would round', () => {
    expect(parseJson('[9007199254740991,9007199254740992,1e18]')).toEqual([9007199254740991, 9007199254740992n, 1e18]);
  });

  it('write keys that were added later, and leave out removed ones', () => {
    const value = parseJson('{"500":1,"200":2,"404":3}');
    delete value[200];
    value[100] = 4;
    expect(stringifyJson(value)).toBe('{"500":1,"404":3,"100":4}');
  });

  it('read back any value', () => {
    fc.assert(
      fc.property(fc.json(), (text) => {
        const value = JSON.parse(text);
        expect(parseJson(stringifyJson(value, 2))).toEqual(value);
      }),
      SEEDED,
    );
  });

  const many = Array.from({ length: 40 }, (_, index) => `"k${index}":0`).join();
  it.each([
    ['{"a":1,"a":2}', 'duplicate-key', 7],
    ['{"a":1,"\\u0061":2}', 'duplicate-key', 7],
    ['{"\\u0061":1,"a":2}', 'duplicate-key', 12],
    [`{${many},"k3":1}`, 'duplicate-key', many.length + 2],
    ['{"a":1,}', 'bad-syntax', 7],
    ['{"a":tru}', 'bad-syntax', 5],
    ['{"a\\x":1}', 'bad-syntax', 2],
    ['[1] 2', 'bad-syntax', 4],
    ['', 'bad-syntax', 0],
    ['[1e999]', 'number-too-large', 1],
    ['['.repeat(5000), 'too-deep', 1000],
  ])('place the fault in case %#', (text, code, offset) => {
    expect(faultOf(text)).toEqual({ code, offset });
  });

  it('refuse every damaged text that JSON.parse refuses, with a place', () => {
    fc.assert(
      fc.property(fc.json(), fc.nat(), fc.constantFrom(...'{}[]",:\\ 0-'), (text, at, character) => {
        const damaged = text.slice(0, at % text.length) + character + text.slice((at % text.length) + 1);
        try {
          JSON.parse(damaged);
        } catch {
          expect(faultOf(damaged)).toEqual({ code: 'bad-syntax', offset: expect.any(Number) });
        }
      }),
      SEEDED,
    );
  });
});
