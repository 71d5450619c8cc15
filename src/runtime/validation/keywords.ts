// The JSON Schema keywords that take more than one comparison. Generated code and Waybill's own validators both call these.
import { checksFormats } from './received.js';
import { definedEntries, fault, isRecord, type ValidationIssue, type Validator } from './validation.js';

/** Length as JSON Schema counts it: in code points. */
export function characters(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/** A text that two JSON values share exactly when they are equal, whatever the order of keys or how a number is held. */
export function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (typeof value === 'bigint' || Number.isInteger(value)) return String(BigInt(value as number));
  if (!isRecord(value) || value instanceof Date) return JSON.stringify(value);
  const members = definedEntries(value).map(([key, item]) => `${JSON.stringify(key)}:${canonical(item)}`);
  return `{${members.sort().join()}}`;
}

export function hasDuplicates(items: unknown[]): boolean {
  return new Set(items.map(canonical)).size < items.length;
}

/** A number as JSON writes it: 19.99 is 1999 times ten to the power of -2. */
export function decimalOf(value: number | bigint): [digits: string, exponent: number] {
  const [mantissa = '', exponent = '0'] = String(value).split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [whole + fraction, Number(exponent) - fraction.length];
}

/** Allows for the noise past the fifteenth digit that a sender's arithmetic leaves, as in 0.1 + 0.2. */
export function isMultiple(value: number | bigint, divisor: number | bigint): boolean {
  if (dividesExactly(value, divisor)) return true;
  const isFraction = (number: number | bigint) => typeof number === 'number' && number % 1 !== 0;
  return isFraction(value) && isFraction(divisor) && dividesExactly(Number(Number(value).toPrecision(15)), divisor);
}

/** Divides the decimal numbers. In doubles, 19.99 / 0.01 is not whole. */
function dividesExactly(value: number | bigint, divisor: number | bigint): boolean {
  if (typeof value === 'number' && typeof divisor === 'number') {
    if (!Number.isFinite(value) || !Number.isFinite(divisor)) return false;
    // A double holds 15 digits exactly, so usual numbers can be counted in units of the divisor's last place.
    for (let scale = 1; Math.max(Math.abs(value), divisor, 1) * scale < 1e15; scale *= 10) {
      const step = Math.round(divisor * scale);
      const units = Math.round(value * scale);
      if (step / scale === divisor) return units / scale === value && units % step === 0;
    }
  }
  const [digits, exponent] = decimalOf(value);
  const [stepDigits, stepExponent] = decimalOf(divisor);
  const zeros = (count: number) => '0'.repeat(Math.max(0, count));
  return !(BigInt(digits + zeros(exponent - stepExponent)) % BigInt(stepDigits + zeros(stepExponent - exponent)));
}

const NOT_THE_CONSTANT = 'must equal ';

export function notConstant(expected: string): ValidationIssue {
  return fault(NOT_THE_CONSTANT + expected);
}

/** Of the faults in a union's alternatives, that of the one that the sender most likely meant. */
function likeliest(issues: ValidationIssue[]): ValidationIssue {
  const untagged = issues.filter(({ message }) => !message.startsWith(NOT_THE_CONSTANT));
  const candidates = untagged.length > 0 ? untagged : issues;
  const depth = ({ path }: ValidationIssue) => path.split('/').length;
  const [best = fault('is not allowed')] = [...candidates].sort((a, b) => depth(b) - depth(a));
  const messages = new Set(candidates.filter(({ path }) => path === best.path).map(({ message }) => message));
  return { path: best.path, message: [...messages].slice(0, 10).join(', or ') };
}

export function anyOf(value: unknown, alternatives: Validator[]): ValidationIssue | undefined {
  const issues: ValidationIssue[] = [];
  for (const alternative of alternatives) {
    const issue = alternative(value);
    if (!issue) return undefined;
    issues.push(issue);
  }
  return likeliest(issues);
}

export function oneOf(value: unknown, alternatives: Validator[]): ValidationIssue | undefined {
  const issues = alternatives.flatMap((alternative) => alternative(value) ?? []);
  const matches = alternatives.length - issues.length;
  // Formats may be all that tells two alternatives apart.
  if (matches > 1 && checksFormats) return fault(`must match exactly one alternative, but matches ${matches}`);
  return matches ? undefined : likeliest(issues);
}
