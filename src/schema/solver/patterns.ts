// Patterns as alternating automata, in which a lookahead is just one more thing that the rest of the text must match.
import { type AST, RegExpParser } from '@eslint-community/regexpp';
import { regExpOf } from '../normal-form.js';
import { type CharacterRanges, charactersOf, EVERY, union, WORD } from './characters.js';

export type State =
  | { is: 'accept' }
  | { is: 'read'; characters: CharacterRanges; next: State }
  | { is: 'fork'; options: State[] }
  | { is: 'ahead'; test: State; negate: boolean; next: State }
  | { is: 'behind'; characters: CharacterRanges; negate: boolean; next: State };

export interface Automaton {
  start: State;
  /** Every set of characters that it tells from others. */
  sets: CharacterRanges[];
  looksBehind: boolean;
}

const MAX_STATES = 30_000;
const ACCEPT: State = { is: 'accept' };

/** Holds where the next character is one of these, or with `negate` where it is not or the text ends. */
function before(characters: CharacterRanges, negate: boolean, next: State): State {
  return { is: 'ahead', test: { is: 'read', characters, next: ACCEPT }, negate, next };
}

function build({ alternatives }: AST.Pattern, isUnicode: boolean): Automaton {
  const sets = new Map<string, CharacterRanges>();
  let looksBehind = false;
  let size = 0;
  /** The characters of an element that always reads just one, such as `[a-z]` or `(a|b)`. */
  const setOf = (node: AST.Element): CharacterRanges | undefined => {
    const isGroup = node.type === 'Group' || node.type === 'CapturingGroup';
    const set = sets.get(node.raw) ?? (isGroup ? setAmong(node.alternatives) : charactersOf(node, isUnicode));
    if (set) sets.set(node.raw, set);
    return set;
  };
  const setAmong = (options: AST.Alternative[]): CharacterRanges | undefined => {
    const parts = options.map(({ elements: [only, other] }) => only && (other ? undefined : setOf(only)));
    return parts.every((part) => part !== undefined) ? union(parts) : undefined;
  };
  const choice = (options: AST.Alternative[], next: State): State => ({
    is: 'fork',
    options: options.map(({ elements }) => elements.reduceRight((rest, one) => element(one, rest), next)),
  });

  function assertion(node: AST.Assertion, next: State): State {
    if (node.kind === 'lookahead') {
      return { is: 'ahead', test: choice(node.alternatives, ACCEPT), negate: node.negate, next };
    }
    if (node.kind === 'word') {
      looksBehind = true;
      sets.set('\\w', WORD);
      const options = [true, false].map(
        (negate): State => ({
          is: 'behind',
          characters: WORD,
          negate,
          next: before(WORD, negate === node.negate, next),
        }),
      );
      return { is: 'fork', options };
    }
    if (node.kind === 'lookbehind') {
      looksBehind = true;
      const characters = setAmong(node.alternatives);
      if (!characters) throw new RangeError();
      return { is: 'behind', characters, negate: node.negate, next };
    }
    return node.kind === 'end' ? before(EVERY, true, next) : { is: 'behind', characters: EVERY, negate: true, next };
  }

  function repetition({ min, max, element: inner }: AST.Quantifier, next: State): State {
    if (min > MAX_STATES || (max > MAX_STATES && max !== Infinity)) throw new RangeError();
    let state = next;
    if (max === Infinity) {
      state = { is: 'fork', options: [next] };
      state.options.push(element(inner, state));
    } else {
      for (let count = min; count < max; count++) state = { is: 'fork', options: [next, element(inner, state)] };
    }
    for (let count = 0; count < min; count++) state = element(inner, state);
    return state;
  }

  function element(node: AST.Element, next: State): State {
    if (++size > MAX_STATES) throw new RangeError();
    if (node.type === 'Assertion') return assertion(node, next);
    if (node.type === 'Quantifier') return repetition(node, next);
    const characters = setOf(node);
    if (characters) return { is: 'read', characters, next };
    if (node.type === 'Group' || node.type === 'CapturingGroup') return choice(node.alternatives, next);
    throw new RangeError();
  }

  // A pattern may match anywhere, unless it starts with ^.
  const start: State = { is: 'fork', options: [choice(alternatives, ACCEPT)] };
  const isAnchored = alternatives.every(
    ({ elements: [first] }) => first?.type === 'Assertion' && first.kind === 'start',
  );
  if (!isAnchored) start.options.push({ is: 'read', characters: EVERY, next: start });
  return { start, sets: [...sets.values()], looksBehind };
}

const automata = new Map<string, Automaton | undefined>();

/** Undefined for a pattern that is too large, refers back to a group, or looks behind by more than a character. */
export function automatonOf(pattern: string): Automaton | undefined {
  if (automata.has(pattern)) return automata.get(pattern);
  let automaton: Automaton | undefined;
  try {
    const unicode = regExpOf(pattern)?.unicode ?? false;
    // Later editions let a group turn flags on.
    const parser = new RegExpParser({ ecmaVersion: 2024 });
    automaton = build(parser.parsePattern(pattern, 0, pattern.length, { unicode }), unicode);
  } catch {
    automaton = undefined;
  }
  automata.set(pattern, automaton);
  return automaton;
}

/** Accepts exactly these texts. */
export function automatonOfTexts(texts: readonly string[]): Automaton {
  const sets = new Map<string, CharacterRanges>();
  const end = before(EVERY, true, ACCEPT);
  const read = (next: State, character: string): State => {
    const code = character.codePointAt(0) ?? 0;
    const characters = sets.get(character) ?? [{ min: code, max: code }];
    sets.set(character, characters);
    return { is: 'read', characters, next };
  };
  const options = texts.map((text) => [...text].reduceRight(read, end));
  return { start: { is: 'fork', options }, sets: [...sets.values()], looksBehind: false };
}
