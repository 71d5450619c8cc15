// Answers a goal with a value, a proof that there is none, or "unknown". `none` must never be wrong, since the diff
// calls a change safe on its word: whatever is not understood, or runs out of budget, has to end as `unknown`.
// This file keeps the answers and ends cycles. search.ts does the work for one goal.

import type { Schema } from '../normal-form.js';
import { type Answer, type Goal, NONE, OutOfBudget, unknown } from './answer.js';
import { Sameness } from './sameness.js';
import { search } from './search.js';
import { type Sides, unsentTest } from './unsent-properties.js';

/** The budget is counted in steps and not in seconds, so that a verdict is the same on every machine. */
const MAX_STEPS = 60_000;
const MIN_STEPS = 1000;
const MAX_DEPTH = 200;

interface SolverOptions {
  /** Who sends and who receives. Without it, schemas mean just what JSON Schema says. */
  sides?: Sides;
  sameness?: Sameness;
  prefersNull?: boolean;
}

function idsOf(schemas: readonly Schema[]): string {
  if (schemas.length === 1) return String(schemas[0]?.id);
  return [...new Set(schemas.map(({ id }) => id))].sort((left, right) => left - right).join();
}

type Key = string | number;

function keyOf({ yes, no }: Goal): Key {
  return yes.length === 1 && no.length === 0 ? (yes[0] as Schema).id : `${idsOf(yes)}!${idsOf(no)}`;
}

/** Finds a value for a goal, or proves that there is none. */
export class Solver {
  private readonly sameness: Sameness;
  private readonly answers = new Map<Key, Answer>();
  /** The goals under way, and whether one of their own subgoals has come back to them. */
  private readonly open = new Map<Key, boolean>();
  /** The goals that got no value since the outermost one began, in order. */
  private readonly failures: Key[] = [];
  private readonly simple = new Map<string, Schema>();
  private readonly standIns = new Map<Schema, Schema>();
  private steps = 0;
  /** Halved each time it runs out, so that a document full of hard questions still ends soon. */
  private budget = MAX_STEPS;

  constructor(private readonly options: SolverOptions = {}) {
    this.sameness = options.sameness ?? new Sameness();
  }

  /** `isBrief` is for a question whose answer would be welcome, and is not needed. */
  find(goal: Goal, isBrief = false): Answer {
    this.steps = isBrief ? this.budget - MIN_STEPS : 0;
    const { budget } = this;
    try {
      return this.solve(goal);
    } catch (error) {
      this.forgetFailuresFrom(0);
      if (error instanceof OutOfBudget) return unknown(error.message);
      // The stack overflows on a schema that includes itself without descending into the value.
      if (error instanceof RangeError) return unknown('a schema includes itself, or nests too deeply');
      throw error;
    } finally {
      if (isBrief) this.budget = budget;
      this.open.clear();
      this.failures.length = 0;
    }
  }

  private forgetFailuresFrom(index: number): void {
    for (const key of this.failures.splice(index)) this.answers.delete(key);
  }

  private readonly tick = (): void => {
    if (++this.steps <= this.budget) return;
    this.budget = Math.max(MIN_STEPS, this.budget / 2);
    throw new OutOfBudget('the schemas have too many combinations for the budget');
  };

  private readonly implies = (met: Schema, other: Schema): boolean =>
    other.widens ? met === other || this.implies(met, other.widens) : this.sameness.same(met, other);

  /** Most schemas only name a type and a format. Those that agree in them are solved once. */
  private readonly standIn = (schema: Schema): Schema => {
    let standIn = this.standIns.get(schema);
    if (standIn) return standIn;
    const { keywords } = schema;
    const isSimple = Object.keys(keywords).every((name) => name === 'type' || name === 'format');
    const key = isSimple ? `${keywords.type} ${keywords.format}` : undefined;
    standIn = key === undefined ? schema : (this.simple.get(key) ?? schema);
    if (key !== undefined) this.simple.set(key, standIn);
    this.standIns.set(schema, standIn);
    return standIn;
  };

  private readonly solve = (asked: Goal): Answer => {
    const goal = { yes: asked.yes.map(this.standIn), no: asked.no };
    const key = keyOf(goal);
    const known = this.answers.get(key);
    if (known) return known;
    // Values are finite: the smallest one for a goal never holds another value for the same goal.
    if (this.open.has(key)) {
      this.open.set(key, true);
      return NONE;
    }
    if (goal.no.some((no) => goal.yes.some((yes) => this.implies(yes, no)))) return NONE;
    if (this.open.size >= MAX_DEPTH) throw new OutOfBudget(`a value would nest more than ${MAX_DEPTH} levels deep`);

    const { sides, prefersNull = false } = this.options;
    const isUnsent = sides ? unsentTest([...goal.yes, ...goal.no], sides) : () => false;
    const firstFailure = this.failures.length;
    this.open.set(key, false);
    const answer = search({ solve: this.solve, tick: this.tick, implies: this.implies, isUnsent }, goal, prefersNull);
    // What failed on the assumption that this goal has no value has to be asked again.
    if (this.open.get(key) && answer.is !== 'none') this.forgetFailuresFrom(firstFailure);
    this.open.delete(key);
    this.answers.set(key, answer);
    if (answer.is !== 'found') this.failures.push(key);
    return answer;
  };
}
