import { fieldSegments } from './field-paths.js';
import { checkReceived, type ReceivingOptions } from './received.js';
import {
  type ContractIdentity,
  isRecord,
  missing,
  own,
  type Subject,
  type ValidationError,
  type Validator,
  within,
} from './validation.js';

/** `mismatch` comes only with `mismatch: 'report'`, and `data` may then be of any type. */
export type Decoded<Value> =
  { ok: true; data: Value; mismatch?: ValidationError } | { ok: false; error: ValidationError };

/** Checks a parsed JSON value. Valid data is the same object, not a copy. */
export type Decode<Value> = (value: unknown, options?: ReceivingOptions) => Decoded<Value>;

/** A message that says which version of the contract it follows. */
export interface MessageEnvelope<Payload = unknown> {
  /** The sender's `contract.version`. */
  version: string;
  /** The same for each delivery of one message. */
  messageId: string;
  /** Who sent it. */
  source: string;
  payload: Payload;
}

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

/**
 * The dotted paths into `Value`, four levels deep. They go through objects, and end at a list or a map.
 * In a union, they name the fields that every alternative has.
 */
export type FieldPath<Value, Above extends unknown[] = []> = Above['length'] extends 4
  ? never
  : [Value] extends [object]
    ? [Extract<Value, unknown[]>] extends [never]
      ? keyof {
          [Key in keyof Value & string as string extends Key
            ? never
            : Key | `${Key}.${FieldPath<NonNullable<Value[Key]>, [...Above, Key]> & string}`]: true;
        }
      : never
    : never;

export interface Decoder<Value> extends Decode<Value> {
  /** A lighter decoder that checks these fields alone, and whose data shows no others. */
  only<Chosen extends FieldPath<NonNullable<Value>>>(...fields: [Chosen, ...Chosen[]]): Decode<Picked<Value, Chosen>>;
}

/** The properties of an object. A function, because schemas may refer to each other. */
export type Fields = () => Record<string, [validate: Validator, required: boolean, fields?: Fields]>;

function decodeWith<Value>(subject: Subject, validate: Validator): Decode<Value> {
  return (value, options) => {
    const mismatch = checkReceived(options, subject, value, validate);
    if (!mismatch) return { ok: true, data: value as Value };
    if (options?.mismatch === 'report') return { ok: true, data: value as Value, mismatch };
    mismatch.message += " with the decoder's `only`";
    return { ok: false, error: mismatch };
  };
}

/** Checks the field that `keys` lead to, given the object that holds the first of them. */
function fieldValidator(fields: Fields | undefined, [key = '', ...rest]: string[]): Validator {
  const known = fields?.() ?? {};
  const field = own(known, key);
  if (!field) throw new TypeError(`There is no field "${key}". Choose from: ${Object.keys(known).join(', ')}`);
  const [whole, required, below] = field;
  const inner = rest.length > 0 ? fieldValidator(below, rest) : whole;
  return (holder) => {
    const value = (holder as Record<string, unknown>)[key];
    if (value === undefined) return required ? missing(key) : undefined;
    const issue = isRecord(value) ? inner(value) : whole(value);
    return issue && within(key, issue);
  };
}

export function decoder<Value>(
  contract: ContractIdentity,
  schema: string,
  validate: Validator,
  known?: Fields,
): Decoder<Value> {
  const subject: Subject = { contract, source: 'decode', schema };
  function only(...fields: string[]): Decode<unknown> {
    const validators = fields.map((field) => fieldValidator(known, fieldSegments(field)));
    return decodeWith({ ...subject, fields }, (value) => {
      if (!isRecord(value)) return validate(value);
      for (const validator of validators) {
        const issue = validator(value);
        if (issue) return issue;
      }
      return undefined;
    });
  }
  return Object.assign(decodeWith(subject, validate), { only }) as unknown as Decoder<Value>;
}
