// Patterns as alternating automata, in which a lookahead is just one more thing that the rest of the text must match.
import type { Concatenation, Element, NoParent } from 'refa';
import { regExpOf } from '../../document/normal-form.js';

export type CharacterRanges = readonly { min: number; max: number }[];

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
export const LAST_CHARACTER = 0x10ffff;
const EVERY: CharacterRanges = [{ min: 0, max: LAST_CHARACTER }];
const ACCEPT: State = { is: 'accept' };

let refa: typeof import('refa') | undefined;

class ParserNotLoaded extends Error {}

export async function loadPatternParser(): Promise<void> {
  const loaded = await import('refa');
  refa = 'JS' in loaded ? loaded : (loaded as { default: typeof refa }).default;
}

/** Runs `work`, and again after loading the parser of patterns if it turns out to need that. Most work does not. */
export async function withPatternParser<Result>(work: () => Result): Promise<Result> {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ParserNotLoaded)) throw error;
    await loadPatternParser();
    return work();
  }
}

function build(alternatives: NoParent<Concatenation>[], lastCharacter: number): Automaton {
  const sets = new Map<CharacterRanges, CharacterRanges>();
  let looksBehind = false;
  let size = 0;
  const setOf = (ranges: CharacterRanges): CharacterRanges => {
    // Outside Unicode mode, a set that runs to the last code unit also takes what lies past it.
    const whole = ranges.map(({ min, max }) => ({ min, max: max === lastCharacter ? LAST_CHARACTER : max }));
    if (!sets.has(ranges)) sets.set(ranges, whole);
    return sets.get(ranges) ?? whole;
  };
  const choice = (options: NoParent<Concatenation>[], next: State): State => ({
    is: 'fork',
    options: options.map(({ elements }) => elements.reduceRight((rest, one) => element(one, rest), next)),
  });
  const characterBehind = (node: NoParent<Element> | undefined): CharacterRanges | undefined => {
    const [only, other] = node?.type === 'Assertion' && node.kind === 'behind' ? node.alternatives : [];
    const [first, second] = only?.elements ?? [];
    return first?.type === 'CharacterClass' && !second && !other ? setOf(first.characters.ranges) : undefined;
  };
  const isEvery = (set: CharacterRanges | undefined) => set?.[0]?.min === 0 && set[0].max === LAST_CHARACTER;

  function element(node: NoParent<Element>, next: State): State {
    if (++size > MAX_STATES || node.type === 'Unknown') throw new RangeError();
    if (node.type === 'CharacterClass') return { is: 'read', characters: setOf(node.characters.ranges), next };
    if (node.type === 'Alternation') return choice(node.alternatives, next);
    if (node.type === 'Assertion') {
      const { negate } = node;
      if (node.kind === 'ahead') return { is: 'ahead', test: choice(node.alternatives, ACCEPT), negate, next };
      const characters = characterBehind(node);
      if (!characters) throw new RangeError();
      looksBehind ||= !isEvery(characters);
      return { is: 'behind', characters, negate, next };
    }
    if (node.min > MAX_STATES || (node.max > MAX_STATES && node.max !== Infinity)) throw new RangeError();
    let state = next;
    if (node.max === Infinity) {
      state = { is: 'fork', options: [next] };
      state.options.push(choice(node.alternatives, state));
    } else {
      for (let count = node.min; count < node.max; count++) {
        state = { is: 'fork', options: [next, choice(node.alternatives, state)] };
      }
    }
    for (let count = 0; count < node.min; count++) state = choice(node.alternatives, state);
    return state;
  }

  // A pattern may match anywhere, unless it starts with ^.
  const start: State = { is: 'fork', options: [choice(alternatives, ACCEPT)] };
  const isAnchored = alternatives.every(
    ({ elements: [first] }) => first?.type === 'Assertion' && first.negate && isEvery(characterBehind(first)),
  );
  if (!isAnchored) start.options.push({ is: 'read', characters: EVERY, next: start });
  return { start, sets: [...sets.values()], looksBehind };
}

const automata = new Map<string, Automaton | undefined>();

/** Undefined for a pattern that is too large, refers back to a group, or looks behind by more than a character. */
export function automatonOf(pattern: string): Automaton | undefined {
  if (automata.has(pattern)) return automata.get(pattern);
  if (!refa) throw new ParserNotLoaded();
  let automaton: Automaton | undefined;
  try {
    const parser = refa.JS.Parser.fromLiteral({ source: pattern, flags: regExpOf(pattern)?.flags ?? '' });
    // refa unrolls some backreferences, but not always exactly.
    const { expression, maxCharacter } = parser.parse({ backreferences: 'throw', maxBackreferenceWords: 0 });
    automaton = build(expression.alternatives, maxCharacter);
  } catch {
    automaton = undefined;
  }
  automata.set(pattern, automaton);
  return automaton;
}

/** Accepts exactly these texts. */
export function automatonOfTexts(texts: readonly string[]): Automaton {
  const sets = new Map<string, CharacterRanges>();
  const end: State = { is: 'ahead', test: { is: 'read', characters: EVERY, next: ACCEPT }, negate: true, next: ACCEPT };
  const read = (next: State, character: string): State => {
    const code = character.codePointAt(0) ?? 0;
    const characters = sets.get(character) ?? [{ min: code, max: code }];
    sets.set(character, characters);
    return { is: 'read', characters, next };
  };
  const options = texts.map((text) => [...text].reduceRight(read, end));
  return { start: { is: 'fork', options }, sets: [...sets.values()], looksBehind: false };
}
