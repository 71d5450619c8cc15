import { InputError } from '../support/errors.js';

/** For a flag that takes a list, given with commas or by repeating it. */
export function listFlag(describe: string): {
  type: 'string';
  array: true;
  requiresArg: true;
  describe: string;
  coerce(values: string[]): string[];
} {
  const coerce = (values: string[]): string[] =>
    values.flatMap((value) => value.split(',').map((item) => item.trim())).filter(Boolean);
  return { type: 'string', array: true, requiresArg: true, describe, coerce };
}

/** Splits each `--flag name=value`. */
export function assignments(flag: string, form: string, typed: readonly string[] = []): [string, string][] {
  return typed.map((text) => {
    const [, name, value] = /^([^=]+)=\s*(\S.*)$/s.exec(text) ?? [];
    if (name === undefined || value === undefined) {
      throw new InputError('usage', `--${flag} ${text}: this is not of the form ${form}`);
    }
    return [name.trim(), value];
  });
}
