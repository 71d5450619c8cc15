// The characters that one element of a pattern matches, with no flag but `u`.
import type { AST } from '@eslint-community/regexpp';

/** In ascending order, and apart from each other. */
export type CharacterRanges = readonly { min: number; max: number }[];

export const LAST_CHARACTER = 0x10ffff;
const LAST_CODE_UNIT = 0xffff;

export function union(sets: readonly CharacterRanges[]): CharacterRanges {
  const merged: { min: number; max: number }[] = [];
  for (const { min, max } of sets.flat().sort((left, right) => left.min - right.min)) {
    const last = merged.at(-1);
    if (last && min <= last.max + 1) last.max = Math.max(last.max, max);
    else merged.push({ min, max });
  }
  return merged;
}

function complement(ranges: CharacterRanges): CharacterRanges {
  return [...ranges, { min: LAST_CHARACTER + 1 }]
    .map((range, at) => ({ min: (ranges[at - 1]?.max ?? -1) + 1, max: range.min - 1 }))
    .filter(({ min, max }) => min <= max);
}

/** From the first and last character of each range. */
function spans(...ends: string[]): CharacterRanges {
  return ends.map((pair) => ({ min: pair.charCodeAt(0), max: pair.charCodeAt(pair.length - 1) }));
}

export const EVERY = complement([]);
export const WORD = spans('09', 'AZ', '_', 'az');
const DIGIT = spans('09');
const LINE_END = spans('\n', '\r', '\u2028\u2029');
const SPACE = union([
  spans('\t\r', ' ', '\xa0', '\u1680', '\u2000\u200a', '\u202f', '\u205f', '\u3000', '\ufeff'),
  LINE_END,
]);

const properties = new Map<string, CharacterRanges>();

/** Asks the engine, whose version of Unicode is the one that validators go by. */
function withProperty(escaped: string): CharacterRanges {
  const known = properties.get(escaped);
  if (known) return known;
  const expression = new RegExp(escaped, 'u');
  const ranges: { min: number; max: number }[] = [];
  for (let code = 0; code <= LAST_CHARACTER; code++) {
    if (!expression.test(String.fromCodePoint(code))) continue;
    const last = ranges.at(-1);
    if (last?.max === code - 1) last.max = code;
    else ranges.push({ min: code, max: code });
  }
  properties.set(escaped, ranges);
  return ranges;
}

function rangesOf(node: AST.Node): CharacterRanges | undefined {
  if (node.type === 'Character') return [{ min: node.value, max: node.value }];
  if (node.type === 'CharacterClassRange') return [{ min: node.min.value, max: node.max.value }];
  if (node.type === 'CharacterClass') {
    const listed = union(node.elements.map((element) => rangesOf(element) ?? []));
    return node.negate ? complement(listed) : listed;
  }
  if (node.type !== 'CharacterSet') return undefined;
  if (node.kind === 'any') return complement(LINE_END);
  if (node.kind === 'property') return withProperty(node.raw);
  const named = { digit: DIGIT, space: SPACE, word: WORD }[node.kind];
  return node.negate ? complement(named) : named;
}

/** Undefined for an element that is not one character. */
export function charactersOf(node: AST.Node, isUnicode: boolean): CharacterRanges | undefined {
  const ranges = rangesOf(node);
  if (isUnicode || !ranges) return ranges;
  // Outside Unicode mode, a set takes what lies past the last code unit exactly if it runs up to it.
  return ranges
    .filter(({ min }) => min <= LAST_CODE_UNIT)
    .map(({ min, max }) => ({ min, max: max >= LAST_CODE_UNIT ? LAST_CHARACTER : max }));
}
