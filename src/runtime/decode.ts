import {
  type ContractIdentity,
  type DecisionOptions,
  decide,
  fault,
  isRecord,
  missing,
  own,
  type Subject,
  type ValidationError,
  type Validator,
  within,
} from './validation.js';

export type Decoded<Value> = { ok: true; data: Value } | { ok: false; error: ValidationError };

/** Checks a parsed JSON value. Valid data is the same object, not a copy. */
export type Decode<Value> = (value: unknown, options?: DecisionOptions) => Decoded<Value>;

type Head<Path> = Path extends `${infer Key}.${string}` ? Key : Path;
type Tail<Path, Key> = Path extends `${Key & string}.${infer Rest}` ? Rest : never;

/** `Value` with only the fields at these dotted paths. */
export type Picked<Value, Path> = Value extends object
  ? {
      [Key in keyof Value as Key extends Head<Path> ? Key : never]: Key extends Path
        ? Value[Key]
        : Picked<Value[Key], Tail<Path, Key>>;
    }
  : Value;

export interface Decoder<Value, Field extends string = never> extends Decode<Value> {
  /** A lighter decoder that checks these fields alone, and whose data shows no others. */
  only<Chosen extends Field>(...fields: [Chosen, ...Chosen[]]): Decode<Picked<Value, Chosen>>;
}

type FieldChecks<Field extends string> = Record<Field, [validate: Validator, required?: true]>;

function decodeWith<Value>(subject: Subject, validate: Validator): Decode<Value> {
  return (value, options) => {
    const error = decide(options, subject, validate(value), value);
    return error ? { ok: false, error } : { ok: true, data: value as Value };
  };
}

/** Checks the field that `keys` lead to, from the object that holds `keys[depth]`. */
function fieldValidator(checks: FieldChecks<string>, keys: string[], depth = 0): Validator {
  const key = keys[depth] ?? '';
  const check = own(checks, keys.slice(0, depth + 1).join('.'));
  if (!check) throw new TypeError(`There is no field "${keys.join('.')}". Choose from: ${Object.keys(checks)}`);
  const [whole, required] = check;
  const inner = depth + 1 < keys.length ? fieldValidator(checks, keys, depth + 1) : whole;
  return (holder) => {
    const value = (holder as Record<string, unknown>)[key];
    if (value === undefined) return required && missing(key);
    const issue = isRecord(value) ? inner(value) : whole(value);
    return issue && within(key, issue);
  };
}

export function decoder<Value, Field extends string = never>(
  contract: ContractIdentity,
  schema: string,
  validate: Validator,
  checks: FieldChecks<Field>,
): Decoder<Value, Field> {
  const subject: Subject = { contract, source: 'decode', schema };
  function only<Chosen extends Field>(...fields: Chosen[]): Decode<Picked<Value, Chosen>> {
    const validators = fields.map((field) => fieldValidator(checks, field.split('.')));
    return decodeWith({ ...subject, fields }, (value) => {
      if (!isRecord(value)) return fault('must be an object');
      for (const validator of validators) {
        const issue = validator(value);
        if (issue) return issue;
      }
      return undefined;
    });
  }
  return Object.assign(decodeWith<Value>(subject, validate), { only });
}
