// bigint and Date, in an SDK that asks for them. Validators judge a value as it travels, with dates as text and a bigint
// only where a double would round. The program gets it afterwards, converted where its schema says so.
import { exactNumber, parseExactJson } from './exact-json.js';
import { isDateTime } from './formats.js';
import { NOT_THE_CONSTANT } from './keywords.js';
import { type Codec, isRecord, own, type Validator } from './validation.js';

/** Where a value holds something to convert. A function, because schemas may refer to each other. */
export type Conversion = () => Places;

interface Places {
  to?: 'bigint' | 'Date';
  /** A listed property with nothing to convert is null, so that `others` does not apply to it. */
  properties?: Record<string, Conversion | null>;
  patterns?: [RegExp, Conversion | null][];
  others?: Conversion;
  prefixItems?: (Conversion | null)[];
  items?: Conversion;
  included?: Conversion[];
  unions?: [Validator, Conversion | null][][];
}

const knownPlaces = new WeakMap<Conversion, Places>();

/** The same list or object if `change` changes no member, and otherwise a copy. */
function mapMembers(value: unknown, change: (member: unknown, key: string | number) => unknown): unknown {
  if (Array.isArray(value)) {
    const items = value.map(change);
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  if (!isRecord(value)) return value;
  const members = Object.keys(value).map((key) => [key, change(value[key], key)] as const);
  return members.some(([key, member]) => member !== value[key]) ? Object.fromEntries(members) : value;
}

function toWire(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Date) return value.toJSON() ?? String(value);
  return mapMembers(value, toWire);
}

/** Engines agree on one spelling alone. A Date has no leap second, and nothing finer than a millisecond. */
function toDate(text: string): Date {
  const [, second, fraction = '', hours, minutes = '00'] =
    /^(\d\d)(?:\.(\d+))?(?:z|(...):?(..)?)$/i.exec(text.slice(17)) ?? [];
  const seconds = second === '60' ? '59.999' : `${second}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  return new Date(`${text.slice(0, 10)}T${text.slice(11, 17)}${seconds}${hours ? `${hours}:${minutes}` : 'Z'}`);
}

/** The alternatives that the value matches. If it is handed on although it matches none, those that its tag allows. */
function chosen(alternatives: [Validator, Conversion | null][], value: unknown): (Conversion | null)[] {
  const issues = alternatives.map(([validate]) => validate(value));
  const isValid = issues.includes(undefined);
  return alternatives.flatMap(([, conversion], index) => {
    const issue = issues[index];
    return !issue || (!isValid && !issue.message.startsWith(NOT_THE_CONSTANT)) ? [conversion] : [];
  });
}

function placesIn(value: unknown, conversions: (Conversion | null | undefined)[]): Places[] {
  const pending = new Set(conversions);
  const found: Places[] = [];
  for (const conversion of pending) {
    if (!conversion) continue;
    const places = knownPlaces.get(conversion) ?? conversion();
    knownPlaces.set(conversion, places);
    found.push(places);
    for (const part of places.included ?? []) pending.add(part);
    for (const union of places.unions ?? []) for (const part of chosen(union, value)) pending.add(part);
  }
  return found;
}

function conversionsAt(places: Places, key: string | number): (Conversion | null | undefined)[] {
  const { properties, patterns = [], others, prefixItems = [], items } = places;
  if (typeof key === 'number') return [key < prefixItems.length ? prefixItems[key] : items];
  const matching = patterns.filter(([pattern]) => pattern.test(key)).map(([, conversion]) => conversion);
  const listed = own(properties, key);
  return listed === undefined && matching.length === 0 ? [others] : [listed, ...matching];
}

/** What does not fit its schema stays as it came. */
function toNative(value: unknown, conversions: (Conversion | null | undefined)[]): unknown {
  const all = conversions.length > 0 ? placesIn(value, conversions) : [];
  if (typeof value === 'object')
    return mapMembers(value, (member, key) =>
      toNative(
        member,
        all.flatMap((places) => conversionsAt(places, key)),
      ),
    );
  const wants = (type: Places['to']) => all.some(({ to }) => to === type);
  if (typeof value === 'string') return wants('Date') && isDateTime(value) ? toDate(value) : value;
  if (typeof value === 'bigint') return wants('bigint') ? value : Number(value);
  return Number.isSafeInteger(value) && wants('bigint') ? BigInt(value as number) : value;
}

function converting(reading: Pick<Codec, 'parse' | 'number'>, validate: Validator, conversion?: Conversion): Validator {
  const codec: Codec = { ...reading, toWire, toNative: (value) => toNative(toWire(value), [conversion]) };
  return Object.assign((value: unknown) => validate(toWire(value)), { codec });
}

/** For an SDK with bigint, and perhaps with Date. */
export function withBigints(validate: Validator, conversion?: Conversion): Validator {
  return converting({ parse: parseExactJson, number: exactNumber }, validate, conversion);
}

/** For an SDK with Date alone. */
export function withDates(validate: Validator, conversion?: Conversion): Validator {
  return converting({ parse: JSON.parse, number: Number }, validate, conversion);
}

/** A query key is hashed with JSON.stringify, which throws at a bigint. */
export function hashable(value: unknown): unknown {
  return typeof value === 'bigint'
    ? String(value)
    : value instanceof Date
      ? toWire(value)
      : mapMembers(value, hashable);
}
