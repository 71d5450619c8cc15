/** A JSON value. An integer too large for a double is a bigint, so that it keeps its digits. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json | undefined;
}

/** An OpenAPI 3.0, 3.1 or 3.2 document in one piece: every `$ref` in it is local. */
export interface OpenApiDocument extends JsonObject {
  openapi: string;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads an own member only: users' keys include `constructor` and `__proto__`. */
export function member(object: Json | undefined, key: string): Json | undefined {
  return isObject(object) && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Sets an own member, even one named `__proto__`. */
export function setMember(object: JsonObject, key: string, value: Json): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

/** The members of a value that should be an object, and none if it is not one. */
export function membersOf(value: Json | undefined): [key: string, value: Json][] {
  return isObject(value) ? (Object.entries(value).filter(([, item]) => item !== undefined) as [string, Json][]) : [];
}

/** The items of a value that should be an array, and none if it is not one. */
export function itemsOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: Json | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
