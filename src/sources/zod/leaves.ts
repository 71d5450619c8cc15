// Schemas that hold no other schema. Zod describes these itself; this corrects what it overstates or passes over.

import { type $ZodCheck, type $ZodChecks, registry, toJSONSchema } from 'zod/v4/core';
import { isObject, itemsOf, type JsonObject } from '../../json/value.js';
import { quietly } from '../../support/errors.js';
import { asJson, definitionOf, type Schema, type Side } from './internals.js';

export type Warn = (message: string) => void;
type Check = $ZodChecks['_zod']['def'] | { check: 'custom' | 'describe' | 'meta' };

const DESCRIBED_CHECKS =
  /^(greater_than|less_than|multiple_of|\w+_format|m(in|ax)_(length|size)|\w+_equals|mime_type|overwrite|describe|meta)$/;
/** Names that Zod gives to checks whose pattern says it all. */
const PSEUDO_FORMATS = /^(starts_with|ends_with|includes|lowercase|uppercase)$/;

export function checksOf(schema: Schema): Check[] {
  const own = schema._zod.traits.has('$ZodCheck') ? [schema as unknown as $ZodCheck] : [];
  return [...own, ...(schema._zod.def.checks ?? [])].map((check) => check._zod.def as Check);
}

export function warnOfRefinements(schema: Schema, warn: Warn): void {
  if (schema._zod.def.checks?.some((check) => !DESCRIBED_CHECKS.test(check._zod.def.check))) {
    warn('OpenAPI cannot express refine() or a custom check, so the document accepts values that Zod rejects');
  }
}

/** The pattern as JSON Schema reads it: with the Unicode flag and no other. Undefined if it cannot be spelled so. */
function portablePattern(source: string, flags: string): string | undefined {
  if (
    /[iv]/.test(flags) ||
    (flags.includes('m') && /[$^]/.test(source)) ||
    (flags.includes('s') && source.includes('.'))
  ) {
    return undefined;
  }
  const withoutNeedlessEscapes = source.replace(/\\(.)/gs, (escaped, character: string) => {
    if (character === '-') return '\\x2d';
    return /[a-zA-Z\d^$\\.*+?()[\]{}|/]/.test(character) ? escaped : character;
  });
  return [source, withoutNeedlessEscapes].find((candidate) => quietly(() => new RegExp(candidate, 'u')));
}

function correctString(json: JsonObject, checks: Check[], warn: Warn): void {
  const formats = checks.filter((check) => check.check === 'string_format');
  for (const holder of [json, ...itemsOf(json.allOf).filter(isObject)]) {
    const source = holder.pattern;
    if (typeof source !== 'string') continue;
    const flags = formats.find((check) => check.pattern?.source === source)?.pattern?.flags ?? '';
    holder.pattern = portablePattern(source, flags);
    if (holder.pattern === undefined) warn(`OpenAPI cannot express the pattern /${source}/${flags}, so it is left out`);
  }
  if (PSEUDO_FORMATS.test(String(json.format))) delete json.format;
  for (const check of formats) {
    const isPlainUrl = check.format === 'url' && !('protocol' in check) && !('hostname' in check);
    if (!check.pattern && !isPlainUrl)
      warn(`OpenAPI cannot express all that Zod checks for the format "${check.format}"`);
  }
}

function describedByZod(schema: Schema, side: Side, warn: Warn): JsonObject {
  const described = toJSONSchema(schema, { io: side, metadata: registry(), unrepresentable: 'any' });
  const { $schema: _, ...json } = asJson(described) as JsonObject;
  const checks = checksOf(schema);
  if (json.type === 'string') correctString(json, checks, warn);
  const overwrites = checks.map(({ check }) => check === 'overwrite');
  const isChecked =
    side === 'input' ? overwrites.slice(overwrites.indexOf(true)) : overwrites.slice(0, overwrites.lastIndexOf(true));
  if (overwrites.includes(true) && isChecked.includes(false)) {
    warn(
      'trim(), toLowerCase() or overwrite() changes the value between the wire and its checks, which OpenAPI cannot express',
    );
  }
  return json;
}

export function describeLeaf(schema: Schema, side: Side, warn: Warn): JsonObject {
  const definition = definitionOf(schema);
  const isCoerced = 'coerce' in definition && definition.coerce === true;
  switch (definition.type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'null':
    case 'enum':
    case 'literal':
    case 'template_literal':
    case 'file':
      return describedByZod(schema, side, warn);
    case 'any':
    case 'unknown':
      return {};
    case 'never':
    case 'undefined':
    case 'void':
      return { not: {} };
    case 'success':
      return side === 'output' ? { type: 'boolean' } : {};
    case 'date':
      if (side === 'input' && !isCoerced)
        warn('z.date() accepts no JSON value; use z.coerce.date() or z.iso.datetime()');
      if (definition.checks?.length) warn('OpenAPI cannot express the bounds of a date');
      return { type: 'string', format: 'date-time' };
    case 'bigint':
      if (side === 'output' || !isCoerced) warn('JSON has no bigint; the document says that an integer travels');
      if (checksOf(schema).length > 0) warn('the bounds of a bigint are left out');
      return { type: 'integer' };
    case 'transform':
      if (side === 'output')
        warn('the result of transform() is unknown, so any value is allowed; add .pipe() with its schema');
      return {};
    default:
      warn(`OpenAPI cannot express z.${definition.type}(), so any value is allowed; give it a type with .meta()`);
      return {};
  }
}
