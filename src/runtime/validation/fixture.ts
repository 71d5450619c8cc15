import { describeIssue, isRecord, nativeOf, own, type ValidationIssue, type Validator } from './validation.js';

/** Objects are merged and lists replaced. `undefined` removes a member. */
export type FixtureOverrides<Value> = Value extends readonly unknown[] | Date
  ? Value
  : Value extends object
    ? { [Key in keyof Value]?: FixtureOverrides<Value[Key]> | undefined }
    : Value;

/** Gives a new, valid value each time. Throws TypeError when the overrides would make it invalid. */
export type Fixture<Value> = (overrides?: FixtureOverrides<Value>) => Value;

function merge(base: unknown, overrides: unknown): unknown {
  if (!isRecord(base) || !isRecord(overrides)) return overrides;
  const given = Object.entries(overrides).map(([name, value]) => [name, merge(own(base, name), value)]);
  const members = Object.entries({ ...base, ...Object.fromEntries(given) });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

/** `samples` is a JSON list, with one value for each alternative of a union. The first that takes the overrides wins. */
export function fixture<Value>(name: string, validate: Validator, samples: string): Fixture<Value> {
  return (overrides) => {
    let issue: ValidationIssue | undefined;
    for (const sample of JSON.parse(samples) as unknown[]) {
      const value = overrides === undefined ? sample : merge(sample, overrides);
      const found = validate(value);
      if (!found) return nativeOf(validate, value) as Value;
      issue ??= found;
    }
    throw new TypeError(`This ${name} would not match the contract: ${issue && describeIssue(issue)}`);
  };
}
