// Numbers in JSON are decimal, so they are divided exactly here and not as doubles.
import type { Numeric } from '../normal-form.js';

function split(value: Numeric): [digits: bigint, exponent: number] {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return [BigInt(value), 0];
  const [mantissa = '', exponent = '0'] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

export function decimalPlaces(value: Numeric): number {
  return Math.max(0, -split(value)[1]);
}

/** `value` times ten to the power of `places`, which must make it whole. */
export function scaled(value: Numeric, places: number): bigint {
  const [digits, exponent] = split(value);
  return digits * 10n ** BigInt(exponent + places);
}

/** The reverse of `scaled`, unless no double or bigint is exactly that number. */
export function unscaled(value: bigint, places: number): Numeric | undefined {
  const number = Number(`${value}e-${places}`);
  if (Number.isFinite(number) && decimalPlaces(number) <= places && scaled(number, places) === value) return number;
  const unit = 10n ** BigInt(places);
  return value % unit === 0n && Number.isFinite(number) ? value / unit : undefined;
}

export function isMultiple(value: Numeric, of: Numeric): boolean {
  const places = Math.max(decimalPlaces(value), decimalPlaces(of));
  return scaled(value, places) % scaled(of, places) === 0n;
}
