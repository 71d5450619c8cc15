// Checks a value against the normal form, compiling nothing. It steers the search; Ajv has the last word on a witness.

import { isNumeric } from '../../json/equality.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import { canonical, characters, hasDuplicates, isMultiple } from '../../runtime/validation/keywords.js';
import { partsOf } from '../composition.js';
import { holdsContent } from '../embedded-json.js';
import { hasFormat } from '../formats.js';
import { itemSchema, type Keywords, type Numeric, propertySchemas, type Schema } from '../normal-form.js';
import { matches } from '../solver/strings.js';
import { kindOf, typeAdmits } from '../types.js';

function within(size: number, least = 0, greatest = Infinity): boolean {
  return size >= least && size <= greatest;
}

export function isListed(listed: readonly Json[], value: Json): boolean {
  if (typeof value === 'string') return listed.includes(value);
  return listed.some((item) => kindOf(item) === kindOf(value) && canonical(item) === canonical(value));
}

function acceptsNumber(keywords: Keywords, value: Numeric): boolean {
  const {
    minimum = -Infinity,
    maximum = Infinity,
    exclusiveMinimum = -Infinity,
    exclusiveMaximum = Infinity,
  } = keywords;
  if (value < minimum || value > maximum || value <= exclusiveMinimum || value >= exclusiveMaximum) return false;
  if (keywords.type?.includes('integer') && !isMultiple(value, 1)) return false;
  return keywords.multipleOf === undefined || isMultiple(value, keywords.multipleOf);
}

function acceptsString({ minLength, maxLength, format, pattern }: Keywords, value: string): boolean {
  return (
    within(characters(value), minLength, maxLength) &&
    (format === undefined || hasFormat(value, format)) &&
    (pattern === undefined || matches(pattern, value))
  );
}

function acceptsArray(schema: Schema, value: Json[]): boolean {
  const { minItems, maxItems, uniqueItems, contains, minContains = 1, maxContains } = schema.keywords;
  if (!within(value.length, minItems, maxItems)) return false;
  if (uniqueItems && hasDuplicates(value)) return false;
  if (contains && !within(value.filter((item) => accepts(contains, item)).length, minContains, maxContains))
    return false;
  return value.every((item, index) => {
    const inner = itemSchema(schema, index);
    return !inner || accepts(inner, item);
  });
}

function acceptsObject(schema: Schema, value: JsonObject): boolean {
  const { minProperties, maxProperties, required = [], propertyNames, dependentSchemas } = schema.keywords;
  if (!required.every((name) => Object.hasOwn(value, name))) return false;
  const names = Object.keys(value);
  return (
    within(names.length, minProperties, maxProperties) &&
    names.every((name) => {
      const dependent = dependentSchemas?.get(name);
      return (
        propertySchemas(schema, name).every((inner) => accepts(inner, value[name] ?? null)) &&
        (!propertyNames || accepts(propertyNames, name)) &&
        (!dependent || accepts(dependent, value))
      );
    })
  );
}

function check(schema: Schema, value: Json): boolean {
  const { keywords } = schema;
  const holds = (inner: Schema | undefined) => !inner || accepts(inner, value);
  if (!typeAdmits(keywords, kindOf(value))) return false;
  if (keywords.enum && !isListed(keywords.enum, value)) return false;
  if (isNumeric(value) && !acceptsNumber(keywords, value)) return false;
  if (typeof value === 'string' && !(acceptsString(keywords, value) && holdsContent(keywords, value, accepts)))
    return false;
  if (Array.isArray(value) && !acceptsArray(schema, value)) return false;
  if (isObject(value) && !acceptsObject(schema, value)) return false;
  return (
    partsOf(schema).every(holds) &&
    (!keywords.anyOf || keywords.anyOf.some(holds)) &&
    (!keywords.oneOf || keywords.oneOf.filter(holds).length === 1) &&
    (!keywords.not || !holds(keywords.not)) &&
    (!keywords.if || holds(holds(keywords.if) ? keywords.then : keywords.else))
  );
}

const verdicts = new WeakMap<object, WeakMap<Schema, boolean>>();

/** The verdict on an array or an object is remembered, so the value must not change afterwards. */
export function accepts(schema: Schema, value: Json): boolean {
  if (typeof value !== 'object' || value === null) return check(schema, value);
  const known = verdicts.get(value) ?? new WeakMap<Schema, boolean>();
  verdicts.set(value, known);
  const verdict = known.get(schema) ?? check(schema, value);
  known.set(schema, verdict);
  return verdict;
}
