// The inverse of styles.ts. Text that does not fit its shape stays text, so that the validator names the fault.

import { type Codec, isRecord, own, type Validator } from '../validation/validation.js';
import type { Serialisation, Shape } from './operation.js';
import { parseJson } from './read-response.js';
import { asIs, delimiterOf, type Encode } from './styles.js';

/** A decoded name, and its value still encoded: an encoded delimiter is data. */
export type Pair = [name: string, value: string];

export type Reading = Serialisation & { shape?: Shape | undefined; validate?: Validator | undefined };

/** Throws URIError. */
export const formDecode: Encode = (text) => decodeURIComponent(text.replace(/\+/g, ' '));

export function splitPairs(text: string, separator: string | RegExp, decode: Encode): Pair[] {
  return text.split(separator).flatMap((piece): Pair[] => {
    const [name = '', ...value] = piece.split('=');
    return piece === '' ? [] : [[decode(name), value.join('=')]];
  });
}

export function takes(shape: Shape | undefined, type: Shape['types'][number]): boolean {
  return shape?.types.includes(type) ?? false;
}

export function isList(shape: Shape | undefined): boolean {
  return shape?.types.join() === 'array';
}

export function memberShape(shape: Shape | undefined, key: string): Shape | undefined {
  return own(shape?.properties, key) ?? shape?.others;
}

/** Gives text, and lists and records of text, the types that the shape asks for. */
export function coerce(value: unknown, shape: Shape | undefined, codec?: Codec): unknown {
  if (typeof value === 'string') {
    const toNumber = codec?.number ?? Number;
    // Where text is allowed too, "007" and "1.10" are text.
    const isNumber = takes(shape, 'number') && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value);
    if (isNumber && (!takes(shape, 'string') || String(toNumber(value)) === value)) return toNumber(value);
    if (takes(shape, 'boolean') && /^(true|false)$/.test(value)) return value === 'true';
    const nested = (takes(shape, 'object') && value[0] === '{') || (takes(shape, 'array') && value[0] === '[');
    return nested ? parseJson(value, codec).value : value;
  }
  if (Array.isArray(value)) return value.map((item) => coerce(item, shape?.items, codec));
  if (!isRecord(value) || value instanceof Blob) return value;
  if (takes(shape, 'array') && Object.keys(value).every((key) => /^\d+$/.test(key))) {
    return coerce(Object.values(value), shape, codec);
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, coerce(item, memberShape(shape, key), codec)]),
  );
}

const MAX_NESTING = 32;

/** Builds nested records from entries whose keys are lists of names. An empty name appends. */
function nest(entries: [keys: string[], value: string][]): unknown {
  const groups = new Map<string, typeof entries>();
  for (const [[key, ...rest], value] of entries) {
    if (key === undefined) return entries.length === 1 ? value : entries.map(([, each]) => each);
    const name = key || String(groups.size);
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    group.push([rest, value]);
  }
  return Object.fromEntries(Array.from(groups, ([key, group]) => [key, nest(group)]));
}

function isScalar(shape: Shape | undefined): boolean {
  return !shape?.types.length || shape.types.some((type) => type !== 'array' && type !== 'object');
}

/** One value that holds its own delimiters. */
function unpack(text: string, reading: Reading, decode: Encode): unknown {
  const { shape } = reading;
  if (!takes(shape, 'array') && !takes(shape, 'object')) return decode(text);
  const delimiter = delimiterOf(reading);
  const items = delimiter === ',' ? text.split(',').map(decode) : decode(text).split(delimiter);
  if (items.length === 1 && isScalar(shape)) return items[0];
  if (takes(shape, 'array')) return text === '' ? [] : items;
  if (items.length % 2 === 1) return decode(text);
  return Object.fromEntries(items.flatMap((key, index) => (index % 2 === 0 ? [[key, items[index + 1]]] : [])));
}

/** Reads a parameter from named pairs. `claimed` are the names that belong to other parameters. */
export function fromPairs(reading: Reading, pairs: Pair[], decode: Encode, claimed: string[] = []): unknown {
  const { name, shape } = reading;
  const codec = reading.validate?.codec;
  const texts = pairs.filter(([key]) => key === name).map(([, text]) => text);
  if (reading.json) return texts[0] === undefined ? undefined : parseJson(decode(texts[0]), codec).value;
  if (reading.style === 'deepObject') {
    const entries = pairs.flatMap(([key, text]): [string[], string][] => {
      if (key === name) return [[[], decode(text)]];
      if (!key.startsWith(`${name}[`) || !key.endsWith(']')) return [];
      return [[key.slice(name.length + 1, -1).split('][', MAX_NESTING), decode(text)]];
    });
    return entries.length === 0 ? undefined : coerce(nest(entries), shape, codec);
  }
  if (reading.explode && takes(shape, 'object') && (texts.length === 0 || shape?.types.length === 1)) {
    const isFree = (key: string) => !claimed.includes(key.replace(/\[.*/, '')) && (shape?.others || !shape?.properties);
    const members = pairs.filter(([key]) => own(shape?.properties, key) || isFree(key));
    const keysOf = (key: string) => (reading.style === 'form' && isList(memberShape(shape, key)) ? [key, ''] : [key]);
    if (members.length === 0) return undefined;
    return coerce(nest(members.map(([key, text]) => [keysOf(key), decode(text)])), shape, codec);
  }
  const [only] = texts;
  if (only === undefined) return undefined;
  if (texts.length > 1 || (reading.explode && !isScalar(shape))) return coerce(texts.map(decode), shape, codec);
  return coerce(reading.explode ? decode(only) : unpack(only, reading, decode), shape, codec);
}

/** Reads a parameter from a path segment or a header. */
export function fromSegment(reading: Reading, segment: string, decode: Encode): unknown {
  const { name, style, shape } = reading;
  if (style === 'matrix') return fromPairs(reading, splitPairs(segment, ';', decode), decode);
  if (style === 'label' && segment[0] !== '.') return undefined;
  const bare = style === 'label' ? segment.slice(1) : segment;
  const structured = !reading.json && (takes(shape, 'array') || takes(shape, 'object'));
  // HTTP lets a list in a header have spaces around its commas.
  const text =
    structured && decode === asIs && !reading.delimiter
      ? bare
          .split(',')
          .map((item) => item.trim())
          .join()
      : bare;
  if (!reading.explode || !structured) return fromPairs({ ...reading, explode: false }, [[name, text]], decode);
  const separator = style === 'label' ? '.' : ',';
  const pairs = takes(shape, 'array')
    ? text.split(separator).map((item): Pair => [name, item])
    : splitPairs(text, separator, decode);
  return fromPairs(reading, pairs, decode);
}
