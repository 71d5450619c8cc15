// Checks the shape of Waybill's own small files. A schema library would cost every command its load time.
import { didYouMean } from './text.js';

export class DataFault extends Error {
  readonly path: (string | number)[] = [];
  /** Whether the value may be right for a later Waybill. */
  readonly unknownField: boolean;

  constructor(problem: string, unknownField = false) {
    super(problem);
    this.unknownField = unknownField;
  }

  describe(): string {
    return `${this.path.length ? `"${this.path.join('.')}"` : 'the top level'} ${this.message}`;
  }
}

/** Returns its argument as a `Value`, or throws DataFault. */
export type DataCheck<Value> = (value: unknown) => Value;

export function matching<Value>(expected: string, test: (value: unknown) => boolean): DataCheck<Value> {
  return (value) => {
    if (!test(value)) throw new DataFault(value === undefined ? 'is missing' : `must be ${expected}`);
    return value as Value;
  };
}

export function textWhere(expected: string, test: (text: string) => boolean): DataCheck<string> {
  return matching(expected, (value) => typeof value === 'string' && test(value));
}

export const text = textWhere('a string', () => true);
export const flag = matching<boolean>('true or false', (value) => typeof value === 'boolean');

export function integerFrom(least: number): DataCheck<number> {
  return matching(`a whole number from ${least}`, (value) => Number.isSafeInteger(value) && Number(value) >= least);
}

export function oneOf<const Value>(values: readonly Value[]): DataCheck<Value> {
  const expected = values.map((value) => JSON.stringify(value)).join(' or ');
  return matching(expected, (value) => values.includes(value as Value));
}

export function optional<Value>(shape: DataCheck<Value>): DataCheck<Value | undefined> {
  return (value) => (value === undefined ? undefined : shape(value));
}

function checkMember(key: string | number, shape: DataCheck<unknown>, value: unknown): void {
  try {
    shape(value);
  } catch (fault) {
    if (fault instanceof DataFault) fault.path.unshift(key);
    throw fault;
  }
}

const anyList = matching<unknown[]>('a list', Array.isArray);
const anyObject = matching<Record<string, unknown>>(
  'an object',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);

export function listOf<Item>(shape: DataCheck<Item>): DataCheck<Item[]> {
  return (value) => {
    for (const [index, item] of anyList(value).entries()) checkMember(index, shape, item);
    return value as Item[];
  };
}

export function mapOf<Item>(
  shape: DataCheck<Item>,
  keyCheck: DataCheck<string> = text,
): DataCheck<Record<string, Item>> {
  return (value) => {
    for (const [key, item] of Object.entries(anyObject(value))) {
      checkMember(key, keyCheck, key);
      checkMember(key, shape, item);
    }
    return value as Record<string, Item>;
  };
}

export type Fields<Value> = { [Key in keyof Required<Value>]: DataCheck<Value[Key]> };

/** An object with these fields and no others. */
export function record<Value>(fields: Fields<Value>): DataCheck<Value> {
  const shapes = Object.entries<DataCheck<unknown>>(fields);
  return (value) => {
    const object = anyObject(value);
    for (const key in object) {
      if (Object.hasOwn(fields, key)) continue;
      const fault = new DataFault(`is not a known field. ${didYouMean(key, Object.keys(fields))}`.trim(), true);
      fault.path.push(key);
      throw fault;
    }
    for (const [key, shape] of shapes) checkMember(key, shape, object[key]);
    return value as Value;
  };
}
