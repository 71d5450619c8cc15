import { hasOwnKeyOrder, orderedKeys, rememberKeyOrder } from './key-order.js';
import { type JsonPath, type JsonScan, scanJson } from './scanner.js';
import { isObject, type Json, type JsonObject, setMember } from './value.js';
import { checkSyntax, JsonTextError } from './walk.js';

/** Well above the limit on sources, since bundling and upgrading add levels. */
export const MAX_STORED_DEPTH = 1000;

/** The value of a decimal number, as a bigint if it is an integer that a double would round. Undefined past a double's range. */
export function exactNumber(text: string): number | bigint | undefined {
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  return Number.isSafeInteger(number) || !/^[-+]?\d+$/.test(text) ? number : BigInt(text);
}

function descend(root: Json, path: JsonPath): Json | undefined {
  return path.reduce<Json | undefined>((value, key) => (value as JsonObject)[key], root);
}

export function replaceAt(root: Json, path: JsonPath, value: Json): void {
  setMember(descend(root, path.slice(0, -1)) as JsonObject, String(path.at(-1)), value);
}

/** `parseJson`, with what the scan learned about the text. Throws JsonTextError. */
export function parseScannedJson(text: string, maxDepth: number, marks?: number[]): { value: Json; scan: JsonScan } {
  let scan: JsonScan;
  let value: Json;
  try {
    scan = scanJson(text, maxDepth, marks);
    value = JSON.parse(text);
  } catch (error) {
    // The first fault may lie inside a string, where the scan does not look and JSON.parse gives no position.
    if (error instanceof SyntaxError && !(error instanceof JsonTextError && error.code !== 'bad-syntax'))
      checkSyntax(text);
    throw error;
  }
  if (scan.duplicate) {
    const { key, offset } = scan.duplicate;
    throw new JsonTextError('duplicate-key', `duplicate key ${JSON.stringify(key)}`, offset);
  }
  for (const { path, keys } of scan.keyOrders) rememberKeyOrder(descend(value, path) as JsonObject, keys);
  for (const { path, text: digits, offset } of scan.longNumbers) {
    const number = exactNumber(digits);
    if (number === undefined) throw new JsonTextError('number-too-large', 'this number is too large', offset);
    if (path.length === 0) value = number;
    else replaceAt(value, path, number);
  }
  return { value, scan };
}

/** Like JSON.parse, but keeps the digits of large integers and the order of keys, and refuses a repeated key. Throws SyntaxError. */
export function parseJson(text: string): Json {
  return parseScannedJson(text, MAX_STORED_DEPTH).value;
}

/** Like JSON.stringify, but writes a bigint as its digits and keys in their author's order. */
export function stringifyJson(value: unknown, indent = 0): string {
  let marker: string | undefined;
  const verbatim = (digits: string): string => {
    marker ??= crypto.randomUUID();
    return marker + digits;
  };
  const text = JSON.stringify(
    value,
    (_, item: unknown) => {
      if (typeof item === 'bigint') return verbatim(String(item));
      // Written as digits, a large double would be read back as a different, exact integer.
      if (typeof item === 'number' && Number.isInteger(item) && !Number.isSafeInteger(item)) {
        return verbatim(item.toExponential());
      }
      return isObject(item) && hasOwnKeyOrder(item) ? new Proxy(item, { ownKeys: orderedKeys }) : item;
    },
    indent,
  );
  return marker === undefined ? text : text.replace(new RegExp(`"${marker}([^"]+)"`, 'g'), '$1');
}
