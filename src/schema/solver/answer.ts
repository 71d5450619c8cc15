// The question that everything here answers: is there a value that all of `yes` accept and none of `no`?
import type { Json } from '../../json/value.js';
import type { Numeric, Schema } from '../normal-form.js';

export interface Goal {
  yes: readonly Schema[];
  no: readonly Schema[];
}

/** `none` is a proof. What is neither found nor disproved is `unknown`. */
export type Answer<Value = Json> = { is: 'found'; value: Value } | { is: 'none' } | { is: 'unknown'; reason: string };

export const NONE = { is: 'none' } as const;

export function found<Value>(value: Value): Answer<Value> {
  return { is: 'found', value };
}

export function unknown(reason: string): Answer<never> {
  return { is: 'unknown', reason };
}

/** The first value that an attempt finds. It is `none` only if all of them are. */
export function firstFound<Option, Value>(
  options: Iterable<Option>,
  attempt: (option: Option) => Answer<Value>,
): Answer<Value> {
  let outcome: Answer<Value> = NONE;
  for (const option of options) {
    const answer = attempt(option);
    if (answer.is === 'found') return answer;
    if (outcome.is === 'none') outcome = answer;
  }
  return outcome;
}

/** Ends a search that has grown too large. The message is the reason. */
export class OutOfBudget extends Error {}

/** One way in which a value fails a keyword, where no other keyword can say so. */
export type Fact =
  | { is: 'not-in'; values: readonly Json[] }
  | { is: 'not-multiple'; of: Numeric }
  | { is: 'not-pattern'; pattern: string }
  | { is: 'not-format'; format: string }
  | { is: 'not-content'; holder: Schema }
  | { is: 'item'; index: number; fails: Schema }
  | { is: 'some-item'; from: number; fails: Schema }
  | { is: 'duplicate' }
  | { is: 'absent'; name: string }
  | { is: 'property'; name: string; fails: Schema }
  /** A property that matches `pattern`, or without one, that is additional in `holder`. */
  | { is: 'some-property'; holder: Schema; pattern?: string; fails: Schema }
  | { is: 'some-name'; fails: Schema };

/** Constraints on one value of a known kind, with no choice left among them. Only each atom's own keywords count. */
export interface Constraints {
  atoms: readonly Schema[];
  facts: readonly Fact[];
}

export function factsOf<Is extends Fact['is']>({ facts }: Constraints, is: Is): Extract<Fact, { is: Is }>[] {
  return facts.filter((fact): fact is Extract<Fact, { is: Is }> => fact.is === is);
}

const SIZE_KEYWORDS = {
  Length: { min: 'minLength', max: 'maxLength' },
  Items: { min: 'minItems', max: 'maxItems' },
  Properties: { min: 'minProperties', max: 'maxProperties' },
} as const;

/** The least and the greatest length or count that all atoms allow. */
export function sizeRange({ atoms }: Constraints, of: keyof typeof SIZE_KEYWORDS): [number, number] {
  const { min, max } = SIZE_KEYWORDS[of];
  let [least, greatest] = [0, Infinity];
  for (const { keywords } of atoms) {
    least = Math.max(least, keywords[min] ?? 0);
    greatest = Math.min(greatest, keywords[max] ?? Infinity);
  }
  return [least, greatest];
}

/** How the search for an array or an object asks about its members. */
export interface Oracle {
  solve(goal: Goal): Answer;
  /** Counts one step against the budget. */
  tick(): void;
}
