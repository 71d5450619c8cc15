// Keywords that are mistyped in a way that leaves no doubt about what was meant.

import { isNumeric } from '../../json/equality.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import { JSON_TYPES } from '../normal-form.js';
import { kindOf } from '../types.js';

export const NUMERIC_KEYWORDS = `minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength
  minItems maxItems minContains maxContains minProperties maxProperties`.split(/\s+/);
export const BOOLEAN_KEYWORDS = `nullable readOnly writeOnly deprecated uniqueItems exclusiveMinimum exclusiveMaximum
  additionalProperties`.split(/\s+/);

const TYPE_NAMES = new Map<string, string>([
  ...JSON_TYPES.map((type) => [type, type] as const),
  ...['int', 'int32', 'int64', 'long'].map((name) => [name, 'integer'] as const),
  ...['float', 'double', 'decimal'].map((name) => [name, 'number'] as const),
  ['bool', 'boolean'],
  ['str', 'string'],
]);

function numberIn(text: string): number | undefined {
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function booleanIn(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
}

function typeName(written: Json): Json {
  return typeof written === 'string' ? (TYPE_NAMES.get(written.toLowerCase()) ?? written) : written;
}

function valueOfType(value: Json, type: Json | undefined): Json | undefined {
  if (type === 'string') return isNumeric(value) || typeof value === 'boolean' ? String(value) : undefined;
  if (typeof value !== 'string') return undefined;
  if (type === 'boolean') return booleanIn(value);
  return type === 'number' || type === 'integer' ? numberIn(value) : undefined;
}

/** For a list with no value of the schema's type: the same values in that type. */
function listOfType(listed: Json[], type: Json | undefined): Json[] | undefined {
  const values = listed.filter((value) => value !== null);
  if (values.some((value) => kindOf(value) === (type === 'integer' ? 'number' : type))) return undefined;
  const meant = listed.map((value) => (value === null ? null : valueOfType(value, type)));
  return values.length > 0 && meant.every((value) => value !== undefined) ? meant : undefined;
}

function meantValue(keyword: string, value: Json): Json | undefined {
  if (keyword === 'type') {
    const written = [value].flat();
    if (written.every((type) => typeName(type) === type)) return undefined;
    return Array.isArray(value) ? value.map(typeName) : typeName(value);
  }
  if (typeof value !== 'string') return undefined;
  if (keyword === 'required') return booleanIn(value) === undefined ? [value] : undefined;
  const number = NUMERIC_KEYWORDS.includes(keyword) ? numberIn(value) : undefined;
  return number ?? (BOOLEAN_KEYWORDS.includes(keyword) ? booleanIn(value) : undefined);
}

const RESPELT = new Set([...NUMERIC_KEYWORDS, ...BOOLEAN_KEYWORDS, 'type', 'required']);

/** The mistyped keywords of one schema, each with the value that it should have. */
export function correctionsFor(schema: JsonObject): JsonObject | undefined {
  let corrections: JsonObject | undefined;
  for (const keyword in schema) {
    const meant = RESPELT.has(keyword) ? meantValue(keyword, schema[keyword] ?? null) : undefined;
    if (meant !== undefined) corrections = { ...corrections, [keyword]: meant };
  }
  const listed = Array.isArray(schema.enum) && listOfType(schema.enum, corrections?.type ?? schema.type);
  return listed ? { ...corrections, enum: listed } : corrections;
}

/** One keyword of a schema, as it was meant. */
export function keywordOf(schema: Json | undefined, keyword: string): Json | undefined {
  const value = isObject(schema) ? schema[keyword] : undefined;
  return value === undefined ? undefined : (meantValue(keyword, value) ?? value);
}
