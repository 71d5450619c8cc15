// Numbers in JSON are decimal, so the solver counts in whole units of a decimal place and not in doubles.
import { decimalOf } from '../../runtime/validation/keywords.js';
import type { Numeric } from '../normal-form.js';

export function decimalPlaces(value: Numeric): number {
  return Math.max(0, -decimalOf(value)[1]);
}

/** `value` times ten to the power of `places`, which must make it whole. */
export function scaled(value: Numeric, places: number): bigint {
  const [digits, exponent] = decimalOf(value);
  return BigInt(digits) * 10n ** BigInt(exponent + places);
}

/** The reverse of `scaled`, unless no double or bigint is exactly that number. */
export function unscaled(value: bigint, places: number): Numeric | undefined {
  const number = Number(`${value}e-${places}`);
  if (Number.isFinite(number) && decimalPlaces(number) <= places && scaled(number, places) === value) return number;
  const unit = 10n ** BigInt(places);
  return value % unit === 0n && Number.isFinite(number) ? value / unit : undefined;
}
