import { isObject, type Json } from '../../json/value.js';

/** Values that are one step simpler, the boldest steps first. */
export function* simpler(value: Json): Generator<Json> {
  if (Array.isArray(value)) {
    if (value.length > 2) yield* [[], value.slice(0, value.length / 2), value.slice(value.length / 2)];
    for (const index of value.keys()) yield value.toSpliced(index, 1);
    for (const [index, item] of value.entries()) for (const other of simpler(item)) yield value.with(index, other);
  } else if (isObject(value)) {
    const members = Object.entries(value);
    for (const index of members.keys()) yield Object.fromEntries(members.toSpliced(index, 1));
    for (const [index, [name, item = null]] of members.entries()) {
      for (const other of simpler(item)) yield Object.fromEntries(members.with(index, [name, other]));
    }
  } else if (typeof value === 'string') {
    const characters = [...value];
    const cuts = [[], characters.slice(0, characters.length / 2), characters.slice(0, -1), characters.slice(1)];
    yield* new Set(cuts.map((cut) => cut.join('')).filter((text) => text !== value));
  } else if (typeof value === 'number') {
    const whole = Math.trunc(value);
    const nearer = new Set([0, whole]);
    // Ever smaller steps toward zero find a threshold as a binary search would.
    for (let step = Math.trunc(whole / 2); step !== 0; step = Math.trunc(step / 2)) nearer.add(whole - step);
    yield* [...nearer].filter((other) => Math.abs(other) < Math.abs(value));
  } else if (value === true) yield false;
}

export interface Shrinking<Value, Failure> {
  candidates(value: Value): Iterable<Value>;
  /** A cheap test of whether a candidate is worth an attempt, such as whether it is still valid. */
  isAllowed(value: Value): boolean | Promise<boolean>;
  attempt(value: Value): Failure | undefined | Promise<Failure | undefined>;
  maxAttempts: number;
}

/** The simplest value that still fails, and how it fails. */
export async function shrink<Value, Failure>(
  start: { value: Value; failure: Failure },
  { candidates, isAllowed, attempt, maxAttempts }: Shrinking<Value, Failure>,
): Promise<{ value: Value; failure: Failure }> {
  let smallest = start;
  let attempts = 0;
  for (let before: typeof start | undefined; before !== smallest; ) {
    before = smallest;
    for (const value of candidates(before.value)) {
      if (!(await isAllowed(value))) continue;
      if (attempts++ >= maxAttempts) return smallest;
      const failure = await attempt(value);
      if (failure === undefined) continue;
      smallest = { value, failure };
      break;
    }
  }
  return smallest;
}
