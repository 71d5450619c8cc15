// What a validation log keeps of a payload: JSON alone, with chosen fields redacted. The payload itself is not changed.

import { fieldSteps, ITEMS, VALUES } from '../validation/field-paths.js';
import { isRecord, pointerStep, type ValidationDecision, type ValidationIssue } from '../validation/validation.js';
import type { DecisionLine } from './log-format.js';

const REDACTED = '[redacted]';
const NONE: Pattern[] = [];

/** The names on the way to a field. `*` is any name. */
export type Pattern = readonly string[];

export type Kept = Pick<DecisionLine, 'errors' | 'redacted' | 'inexact' | 'payload'>;

export function patternOf(field: string): Pattern {
  const names = fieldSteps(field).flatMap((step) => (step === ITEMS ? [] : step === VALUES ? '*' : step));
  // A pattern that can match nothing would leak what it was meant to hide.
  if (
    names.length === 0 ||
    names.some((name) => name === '' || name !== name.trim() || /^[/$]$|^\/|\[\d+\]/.test(name))
  ) {
    throw new TypeError(`Cannot redact "${field}": write a field as driver.name, stops[].contact or sensors.*.serial`);
  }
  return names;
}

class Copier {
  readonly redacted: string[] = [];
  inexact: true | undefined;
  private readonly path: (string | number)[] = [];
  private readonly patterns: Pattern[];

  constructor(patterns: Pattern[]) {
    this.patterns = patterns;
  }

  /** The value itself where nothing in it changes. `started` are the rests of patterns that the way here matches. */
  copy(value: unknown, started: Pattern[]): unknown {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value))
      return value;
    if (Array.isArray(value)) return this.copyItems(value, started);
    const prototype = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
    if (prototype === null || (prototype && Object.getPrototypeOf(prototype) === null)) {
      return this.copyMembers(value as Record<string, unknown>, started);
    }
    this.inexact = true;
    if (!prototype) return typeof value === 'function' ? '[function]' : String(value);
    if (value instanceof Date) return value.toJSON();
    const tag = Object.prototype.toString.call(value);
    return tag === '[object Object]' ? this.copyMembers({ ...(value as object) }, started) : tag;
  }

  private copyItems(items: unknown[], started: Pattern[]): unknown[] {
    // A list adds no name to the way, but `*` may stand for its items.
    const inner =
      started === NONE
        ? NONE
        : [...started, ...started.flatMap((rest) => (rest[0] === '*' && rest[1] ? [rest.slice(1)] : []))];
    let copy = items;
    for (let index = 0; index < items.length; index++) {
      this.path.push(index);
      const kept = started.some((rest) => rest.join() === '*') ? this.redact() : this.copy(items[index], inner);
      this.path.pop();
      if (kept === items[index]) continue;
      if (copy === items) copy = [...items];
      copy[index] = kept;
    }
    return copy;
  }

  private copyMembers(members: Record<string, unknown>, started: Pattern[]): Record<string, unknown> {
    let copy = members;
    for (const name in members) {
      const value = members[name];
      if (value === undefined) continue;
      const rests = this.advanced(this.advanced(NONE, started, name), this.patterns, name);
      this.path.push(name);
      const kept = rests.some((rest) => rest.length === 0) ? this.redact() : this.copy(value, rests);
      this.path.pop();
      if (kept === value) continue;
      if (copy === members) copy = Object.assign(Object.create(null), members);
      copy[name] = kept;
    }
    return copy;
  }

  private advanced(found: Pattern[], patterns: Pattern[], name: string): Pattern[] {
    let rests = found;
    for (const pattern of patterns) if (pattern[0] === name || pattern[0] === '*') rests = [...rests, pattern.slice(1)];
    return rests;
  }

  private redact(): string {
    this.redacted.push(this.path.map(pointerStep).join(''));
    return REDACTED;
  }
}

/** An error's path holds names from the payload, so it stops at a redacted field. */
function outside(redacted: string[], issue: ValidationIssue): ValidationIssue {
  const holder = redacted.find((pointer) => issue.path.startsWith(`${pointer}/`));
  return holder === undefined ? issue : { path: holder, message: 'holds something that does not match' };
}

export function keptOf({ payload, errors, source, schema }: ValidationDecision, patterns: Pattern[]): Kept {
  // A body that could not be parsed has no fields to find, and may hold any of them.
  if (patterns.length > 0 && typeof payload === 'string') {
    return { errors: errors.length > 0 ? errors : undefined, redacted: [''], payload: REDACTED };
  }
  // With no schema, a request's payload is its arguments, and headers and cookies carry credentials.
  const isArguments = source === 'request' && schema === undefined && isRecord(payload);
  const copier = new Copier(patterns);
  let kept: unknown;
  try {
    kept = payload === undefined ? undefined : copier.copy(payload, isArguments ? [['headers'], ['cookies']] : NONE);
  } catch {
    // It refers to itself, or is nested too deeply. The decision is still recorded.
    copier.inexact = true;
  }
  const { redacted, inexact } = copier;
  return {
    errors: errors.length > 0 ? errors.map((issue) => outside(redacted, issue)) : undefined,
    redacted: redacted.length > 0 ? redacted : undefined,
    inexact,
    payload: kept,
  };
}
