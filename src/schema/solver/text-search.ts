// Runs several automata at once. Where they stand is a Boolean formula over the states that wait for a character.
import { type Answer, found, NONE, unknown } from './answer.js';
import { type CharacterRanges, LAST_CHARACTER } from './characters.js';
import type { Automaton, State } from './patterns.js';

const MAX_WORK = 1_500_000;
const START = -1;
const READABLE = [...'abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ-_.!#$%&()*+,/:;<=>?@[]^`{|}~ é'];

type Read = Extract<State, { is: 'read' }>;

interface Formula {
  id: number;
  is: 'and' | 'or' | 'not' | 'read';
  parts: Formula[];
  state?: Read;
  /** Its value when the text ends here. */
  atEnd: boolean;
  after: Map<number, Formula>;
}

function has(ranges: CharacterRanges, character: number): boolean {
  return ranges.some(({ min, max }) => min <= character && character <= max);
}

class Run {
  work = 0;
  private count = 0;
  private readonly known = new Map<string | Read, Formula>();
  private readonly entries = new Map<number, Map<State, Formula>>();
  readonly always = this.join('and', []);
  readonly never = this.join('or', []);

  constructor(private readonly looksBehind: boolean) {}

  private intern(key: string | Read, is: Formula['is'], parts: Formula[], atEnd: boolean, state?: Read): Formula {
    const formula = this.known.get(key) ?? { id: this.count++, is, parts, state, atEnd, after: new Map() };
    this.known.set(key, formula);
    return formula;
  }

  not(formula: Formula): Formula {
    if (formula === this.always || formula === this.never) return formula === this.never ? this.always : this.never;
    return formula.is === 'not'
      ? (formula.parts[0] as Formula)
      : this.intern(`not${formula.id}`, 'not', [formula], !formula.atEnd);
  }

  join(is: 'and' | 'or', formulas: Formula[]): Formula {
    const parts = [...new Set(formulas.flatMap((formula) => (formula.is === is ? formula.parts : [formula])))];
    this.work += parts.length;
    const decisive = is === 'and' ? this.never : this.always;
    if (parts.includes(decisive)) return decisive;
    if (parts.length === 1) return parts[0] as Formula;
    parts.sort((left, right) => left.id - right.id);
    const atEnd = is === 'and' ? parts.every((part) => part.atEnd) : parts.some((part) => part.atEnd);
    return this.intern(is + parts.map(({ id }) => id).join(), is, parts, atEnd);
  }

  /** What the rest of the text must meet from `start` on, when `previous` came before it. */
  enter(start: State, previous: number, open: State[] = []): Formula {
    const key = this.looksBehind || previous === START ? previous : 0;
    const entries = this.entries.get(key) ?? new Map<State, Formula>();
    this.entries.set(key, entries);
    const known = entries.get(start);
    if (known) return known;
    const options: Formula[] = [];
    const reached = new Set([start]);
    for (const state of reached) {
      this.work++;
      if (state.is === 'accept') options.push(this.always);
      else if (state.is === 'read') options.push(this.intern(state, 'read', [], false, state));
      else if (state.is === 'fork') for (const option of state.options) reached.add(option);
      else if (state.is === 'behind') {
        if (has(state.characters, previous) !== state.negate) reached.add(state.next);
      } else if (!open.includes(state) && this.work <= MAX_WORK) {
        const test = this.enter(state.test, previous);
        const rest = this.enter(state.next, previous, [...open, state]);
        options.push(this.join('and', [state.negate ? this.not(test) : test, rest]));
      }
    }
    const formula = this.join('or', options);
    if (open.length === 0) entries.set(start, formula);
    return formula;
  }

  step(formula: Formula, character: number): Formula {
    let next = formula.after.get(character);
    if (next) return next;
    const { is, parts, state } = formula;
    this.work += 1 + parts.length;
    if (state) next = has(state.characters, character) ? this.enter(state.next, character) : this.never;
    else {
      const stepped = parts.map((part) => this.step(part, character));
      next = is === 'and' || is === 'or' ? this.join(is, stepped) : this.not(stepped[0] as Formula);
    }
    formula.after.set(character, next);
    return next;
  }
}

/** One character from each group that no automaton tells apart, the readable ones first. */
function alphabetOf(automata: Automaton[]): number[] {
  const sets = automata.flatMap((automaton) => automaton.sets);
  const edges = sets.flatMap((ranges) => ranges.flatMap(({ min, max }) => [min, max + 1]));
  const others = [...new Set([0, 0xe000, ...edges])].sort((left, right) => left - right);
  const byMembership = new Map<string, number>();
  for (const character of [...READABLE.map((text) => text.charCodeAt(0)), ...others]) {
    if (character > LAST_CHARACTER || (character >= 0xd800 && character < 0xe000)) continue;
    const membership = sets.map((ranges) => Number(has(ranges, character))).join('');
    if (!byMembership.has(membership)) byMembership.set(membership, character);
  }
  return [...byMembership.values()];
}

/** The shortest text, of `least` to `greatest` characters, that all of `yes` accept and none of `no`. */
export function findText(yes: Automaton[], no: Automaton[], least: number, greatest: number): Answer<string> {
  interface Trail {
    character: number;
    before?: Trail;
  }
  const alphabet = alphabetOf([...yes, ...no]);
  const run = new Run([...yes, ...no].some(({ looksBehind }) => looksBehind));
  const enter = ({ start }: Automaton) => run.enter(start, START);
  const first = run.join('and', [...yes.map(enter), ...no.map((automaton) => run.not(enter(automaton)))]);
  const seenLongEnough = new Set<Formula>();
  const tooLarge = unknown('the patterns are too intricate to compare within the budget');
  let layer = new Map<Formula, Trail | undefined>([[first, undefined]]);
  for (let length = 0; length <= greatest && layer.size > 0; length++) {
    const next = new Map<Formula, Trail>();
    for (const [formula, trail] of layer) {
      if (run.work > MAX_WORK) return tooLarge;
      if (length >= least && formula.atEnd) {
        const characters: string[] = [];
        for (let at = trail; at; at = at.before) characters.push(String.fromCodePoint(at.character));
        return found(characters.reverse().join(''));
      }
      if (length >= least && seenLongEnough.size === seenLongEnough.add(formula).size) continue;
      for (const character of alphabet) {
        run.work++;
        const after = run.step(formula, character);
        if (after !== run.never && !next.has(after)) next.set(after, { character, before: trail });
      }
    }
    layer = next;
  }
  return run.work > MAX_WORK ? tooLarge : NONE;
}

/** Whether an automaton accepts a text, without backtracking. Undefined past the budget. */
export function runs(automaton: Automaton, text: string): boolean | undefined {
  const run = new Run(automaton.looksBehind);
  let formula = run.enter(automaton.start, START);
  for (const character of text) {
    if (run.work <= MAX_WORK) formula = run.step(formula, character.codePointAt(0) ?? 0);
  }
  return run.work > MAX_WORK ? undefined : formula.atEnd;
}
