// JavaScript lists integer-like keys, such as status codes, first and in ascending order. The author's order is kept here.
import { isObject, type Json, type JsonObject, setMember } from './value.js';

const authorsOrder = new WeakMap<object, string[]>();

export function rememberKeyOrder(object: JsonObject, keys: string[]): void {
  if (Object.keys(object).some((key, index) => key !== keys[index])) authorsOrder.set(object, keys);
}

export function hasOwnKeyOrder(object: object): boolean {
  return authorsOrder.has(object);
}

/** An object's keys as its author wrote them, followed by any that were added since. */
export function orderedKeys(object: object): string[] {
  const remembered = authorsOrder.get(object);
  if (!remembered) return Object.keys(object);
  return [...new Set([...remembered.filter((key) => Object.hasOwn(object, key)), ...Object.keys(object)])];
}

/** Like Object.fromEntries, but remembers the order and leaves out undefined values. */
export function objectFrom(entries: Iterable<readonly [key: string, value: Json | undefined]>): JsonObject {
  const object: JsonObject = {};
  const keys: string[] = [];
  for (const [key, value] of entries) {
    if (value === undefined) continue;
    keys.push(key);
    setMember(object, key, value);
  }
  rememberKeyOrder(object, keys);
  return object;
}

/** A deep copy that keeps the author's order. */
export function copyJson<Value extends Json | undefined>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyJson) as Value;
  if (!isObject(value)) return value;
  return objectFrom(orderedKeys(value).map((key) => [key, copyJson(value[key])])) as Value;
}
