// What compiled validators call for the JSON Schema keywords that take more than one comparison.
import { definedEntries, fault, isRecord, type ValidationIssue, type Validator } from './validation.js';

/** Length as JSON Schema counts it: in code points. */
export function characters(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/** The same text for equal JSON values, whatever the order of their keys. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    isRecord(item) ? Object.fromEntries(definedEntries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

export function hasDuplicates(items: unknown[]): boolean {
  return new Set(items.map(canonical)).size < items.length;
}

/** Allows for binary fractions, in which 19.99 / 0.01 is not whole. */
export function isMultiple(value: number, divisor: number): boolean {
  const quotient = value / divisor;
  if (Number.isInteger(divisor)) return Number.isInteger(quotient);
  return Math.abs(quotient - Math.round(quotient)) <= Math.abs(quotient) * Number.EPSILON * 2;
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
  if (matches > 1) return fault(`must match exactly one alternative, but matches ${matches}`);
  return matches === 1 ? undefined : likeliest(issues);
}
