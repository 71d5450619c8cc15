import { isNumeric } from '../../json/equality.js';
import type { Numeric } from '../normal-form.js';
import { type Answer, type Constraints, factsOf, found, NONE, unknown } from './answer.js';
import { decimalPlaces, scaled, unscaled } from './decimal.js';

const SPARE_PLACES = 3;
const SPARE_TRIES = 200;

function leastCommonMultiple(left: bigint, right: bigint): bigint {
  let [a, b] = [left, right];
  while (b !== 0n) [a, b] = [b, a % b];
  return (left / a) * right;
}

function floorTo(value: bigint, step: bigint): bigint {
  return value - (((value % step) + step) % step);
}

/** The multiples of `step` in a range, the nearest to `wanted` first. */
function* multiples(step: bigint, wanted: bigint, least?: bigint, greatest?: bigint): Generator<bigint> {
  const fits = (value: bigint) => value >= (least ?? value) && value <= (greatest ?? value);
  let up = -floorTo(-(least !== undefined && least > wanted ? least : wanted), step);
  let down = greatest !== undefined && greatest < up ? floorTo(greatest, step) : up - step;
  for (; fits(up) || fits(down); up += step, down -= step) {
    if (fits(up)) yield up;
    if (fits(down)) yield down;
  }
}

/** Past 2^53, the next integer is the same double as the bound. A power of ten is told from it by every reader. */
function roundStart(one: bigint, least?: bigint, greatest?: bigint): bigint {
  const safe = BigInt(Number.MAX_SAFE_INTEGER) * one;
  if (least !== undefined && least > safe) return 10n ** BigInt(String(least).length);
  if (greatest !== undefined && greatest < -safe) return -(10n ** BigInt(String(-greatest).length));
  return one;
}

export function findNumber(constraints: Constraints): Answer {
  const all = constraints.atoms.map(({ keywords }) => keywords);
  const values = (key: 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum' | 'multipleOf') =>
    all.flatMap((keywords) => keywords[key] ?? []);
  const divisors = [...values('multipleOf'), ...(all.some(({ type }) => type?.includes('integer')) ? [1] : [])];
  const nonDivisors = factsOf(constraints, 'not-multiple').map(({ of }) => of);
  const excluded = factsOf(constraints, 'not-in').flatMap((fact) => fact.values.filter(isNumeric));
  const bounds = (['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const).flatMap(values);

  // Everything becomes a whole number of units, finer than any number given, so an open bound is one unit further in.
  const given = [...bounds, ...divisors, ...nonDivisors, ...excluded];
  const places = given.reduce<number>((most, value) => Math.max(most, decimalPlaces(value)), 0) + SPARE_PLACES;
  const units = (value: Numeric) => scaled(value, places);
  const ascending = (left: bigint, right: bigint) => (left < right ? -1 : 1);
  const lower = [...values('minimum').map(units), ...values('exclusiveMinimum').map((value) => units(value) + 1n)];
  const upper = [...values('maximum').map(units), ...values('exclusiveMaximum').map((value) => units(value) - 1n)];
  const [least, greatest] = [lower.sort(ascending).at(-1), upper.sort(ascending)[0]];
  const [avoided, taken] = [nonDivisors.map(units), new Set(excluded.map(units))];
  const finerSteps = Array.from({ length: places }, (_, index) => 10n ** BigInt(places - 1 - index));
  const steps =
    divisors.length > 0 ? [divisors.map(units).reduce(leastCommonMultiple)] : [units(1), units(0.5), ...finerSteps];

  // Validators that divide doubles should agree with the value too, where there is a choice.
  const dividesInDoubles = (value: Numeric, by: Numeric) => Number.isInteger(Number(value) / Number(by));
  let fallback: Numeric | undefined;
  let isExhaustive = true;
  for (const step of steps) {
    if (avoided.some((divisor) => step % divisor === 0n)) continue;
    let tries = SPARE_TRIES + taken.size;
    for (const candidate of multiples(step, roundStart(units(1), least, greatest), least, greatest)) {
      if (tries-- === 0) {
        isExhaustive = false;
        break;
      }
      if (taken.has(candidate) || avoided.some((divisor) => candidate % divisor === 0n)) continue;
      const value = unscaled(candidate, places);
      if (value === undefined) isExhaustive = false;
      else if (divisors.every((divisor) => dividesInDoubles(value, divisor))) return found(value);
      fallback ??= value;
    }
  }
  if (fallback !== undefined) return found(fallback);
  return isExhaustive ? NONE : unknown('the numbers in question are finer or larger than a double can hold');
}
