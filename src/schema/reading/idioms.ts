// Shapes that generators and authors write, and whose letter is not their meaning. Each test here looks at the
// document's spelling alone.

import { isObject, itemsOf, type Json, type JsonObject, membersOf } from '../../json/value.js';
import type { JsonType } from '../normal-form.js';
import { kindOf } from '../types.js';
import { keywordOf } from './respelling.js';

/** The keywords that the reader reads. */
export const MEANINGFUL: ReadonlySet<string> = new Set(
  `type enum const format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength pattern
  prefixItems items contains minItems maxItems uniqueItems unevaluatedItems properties patternProperties
  additionalProperties propertyNames required minProperties maxProperties dependentRequired dependentSchemas
  dependencies unevaluatedProperties allOf anyOf oneOf not if $ref $dynamicRef nullable default deprecated
  discriminator contentSchema x-extensible-enum`.split(/\s+/),
);

export function saysOnly(source: JsonObject, ...keywords: string[]): boolean {
  for (const key in source) if (MEANINGFUL.has(key) && !keywords.includes(key)) return false;
  return true;
}

/** `{nullable: true}`, which by the letter is any value. */
export function isBareNull(source: Json | undefined): boolean {
  return isObject(source) && keywordOf(source, 'nullable') === true && saysOnly(source, 'nullable', 'default');
}

/** The parts of an allOf that are meant as "or null": `{nullable: true}`, and beside a `$ref` a bare type with null. */
export function orNullParts({ allOf }: JsonObject): JsonObject[] {
  const parts = itemsOf(allOf).filter(isObject);
  const addsNull = (part: JsonObject) =>
    saysOnly(part, 'type', 'nullable') && (part.nullable === true || [part.type].flat().includes('null'));
  return parts.filter((part) => isBareNull(part) || (addsNull(part) && parts.some(({ $ref }) => $ref !== undefined)));
}

export function saysNullable(source: JsonObject): boolean {
  return keywordOf(source, 'nullable') === true || (source.allOf !== undefined && orNullParts(source).length > 0);
}

export function isClosed(source: JsonObject): boolean {
  return keywordOf(source, 'additionalProperties') === false;
}

export function limitsOtherProperties(source: JsonObject): boolean {
  return isClosed(source) || (isObject(source.additionalProperties) && !saysOnly(source.additionalProperties));
}

/** Whether a schema says at most that a value is an object. */
export function isBareObject(source: JsonObject): boolean {
  const others = keywordOf(source, 'additionalProperties') ?? true;
  return (
    (keywordOf(source, 'type') ?? 'object') === 'object' &&
    (others === true || (isObject(others) && saysOnly(others, 'nullable'))) &&
    membersOf(source.properties).length === 0 &&
    saysOnly(source, 'type', 'properties', 'additionalProperties', 'nullable', 'default', 'deprecated')
  );
}

/** The types that a schema's own `type`, `enum` and `const` name. */
export function typesStated(source: JsonObject): string[] {
  const values = source.const === undefined ? itemsOf(source.enum) : [source.const];
  const named = keywordOf(source, 'type');
  return named === undefined ? values.map(kindOf) : [named].flat().map(String);
}

/** The types of a schema that names none, but describes the members of an object or the items of an array. */
export function typesImplied(source: JsonObject): JsonType[] {
  if ((source.type ?? source.enum ?? source.const) !== undefined) return [];
  const hasMembers =
    membersOf(source.properties).length + membersOf(source.patternProperties).length > 0 ||
    itemsOf(keywordOf(source, 'required')).length > 0 ||
    source.additionalProperties !== undefined;
  const hasItems = (source.items ?? source.prefixItems) !== undefined;
  return [...(hasMembers ? (['object'] as const) : []), ...(hasItems ? (['array'] as const) : [])];
}

/** The properties that a schema's own keywords name. */
export function namesListed(source: JsonObject): string[] {
  const required = itemsOf(keywordOf(source, 'required')).map(String);
  return [...membersOf(source.properties).map(([name]) => name), ...required];
}
