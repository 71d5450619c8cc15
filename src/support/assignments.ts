import { InputError } from './errors.js';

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
