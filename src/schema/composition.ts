// A schema is its own keywords and its parts. Keywords that others can express are turned into parts here, once.

import { NUMBER_FORMATS } from './formats.js';
import { ANNOTATIONS, ANYTHING, inPlaceSchemas, NOTHING, type Schema } from './normal-form.js';
import { OutOfBudget } from './solver/answer.js';

const MAX_CASES = 256;

/** What has been evaluated when all of `when` hold: the schemas whose own keywords have applied to the value. */
interface Case {
  when: Schema[];
  applied: Schema[];
}

type Unevaluated = 'unevaluatedProperties' | 'unevaluatedItems';

function evaluates({ keywords }: Schema, keyword: Unevaluated): boolean {
  const own =
    keyword === 'unevaluatedItems'
      ? (keywords.prefixItems ?? keywords.items ?? keywords.contains)
      : (keywords.properties ?? keywords.patternProperties ?? keywords.additionalProperties);
  return (own ?? keywords[keyword]) !== undefined;
}

/** https://json-schema.org/draft/2020-12/json-schema-core#name-a-vocabulary-for-unevaluate */
function casesOf(schema: Schema, keyword: Unevaluated, path: Schema[]): Case[] {
  if (path.includes(schema)) return [{ when: [], applied: [] }];
  let cases: Case[] = [{ when: [], applied: evaluates(schema, keyword) ? [schema] : [] }];
  if (path.length > 0 && schema.keywords[keyword]) return cases;
  const inner = (...schemas: (Schema | undefined)[]) =>
    schemas.map((one) => casesOf(one ?? ANYTHING, keyword, [...path, schema])).reduce(product);
  const given = (condition: Schema, list: Case[]) => product([{ when: [condition], applied: [] }], list);
  const combine = (more: Case[]) => {
    if (more.some(({ applied }) => applied.length > 0)) cases = product(cases, more);
  };
  const either = (condition: Schema, met: Case[], unmet = inner(ANYTHING)) =>
    combine([...given(condition, met), ...given(schema.derive({ not: condition }), unmet)]);

  const { allOf = [], anyOf = [], oneOf = [], dependentSchemas = [], if: condition } = schema.keywords;
  for (const part of allOf) combine(inner(part));
  for (const branch of anyOf) either(branch, inner(branch));
  // Where no alternative or several hold, the schema fails anyway.
  combine(oneOf.flatMap((branch) => given(branch, inner(branch))));
  if (condition) either(condition, inner(condition, schema.keywords.then), inner(schema.keywords.else));
  for (const [name, dependent] of dependentSchemas) {
    either(schema.derive({ type: ['object'], required: [name] }), inner(dependent));
  }
  return cases;
}

function product(left: Case[], right: Case[]): Case[] {
  if (left.length * right.length > MAX_CASES) {
    throw new OutOfBudget(`what counts as evaluated depends on more than ${MAX_CASES} combinations of subschemas`);
  }
  return left.flatMap((one) =>
    right.map((other) => ({ when: [...one.when, ...other.when], applied: [...one.applied, ...other.applied] })),
  );
}

/** `unevaluated*` as `additionalProperties` or `items`, given what has been evaluated. */
function remainder(schema: Schema, keyword: Unevaluated, applied: Schema[], rest: Schema): Schema {
  const all = applied.map(({ keywords }) => keywords);
  const coversAll = (one: Schema) =>
    one.keywords[keyword === 'unevaluatedItems' ? 'items' : 'additionalProperties'] ??
    (one !== schema && one.keywords[keyword]);
  if (applied.some(coversAll)) return ANYTHING;
  if (keyword === 'unevaluatedItems') {
    const length = Math.max(0, ...all.map(({ prefixItems }) => prefixItems?.length ?? 0));
    const contained = all.flatMap(({ contains }) => contains ?? []);
    const items = contained.length > 0 ? rest.derive({ anyOf: [rest, ...contained] }) : rest;
    return schema.derive({ ...(length > 0 && { prefixItems: Array(length).fill(ANYTHING) }), items });
  }
  const open = (key: 'properties' | 'patternProperties') => {
    const names = all.flatMap((keywords) => [...(keywords[key]?.keys() ?? [])]);
    return names.length > 0 && { [key]: new Map(names.map((name) => [name, ANYTHING])) };
  };
  return schema.derive({ ...open('properties'), ...open('patternProperties'), additionalProperties: rest });
}

const knownParts = new WeakMap<Schema, readonly Schema[]>();
const NO_PARTS: readonly Schema[] = [];

/** The schemas that must hold beside a schema's own keywords. They take care of number formats and `unevaluated*`. */
export function partsOf(schema: Schema): readonly Schema[] {
  const { allOf = NO_PARTS, format, unevaluatedItems, unevaluatedProperties } = schema.keywords;
  const range = format === undefined ? undefined : NUMBER_FORMATS.get(format);
  if (!range && !unevaluatedItems && !unevaluatedProperties) return allOf;
  const known = knownParts.get(schema);
  if (known) return known;
  const parts = [...allOf, ...(range ? [schema.derive(range)] : [])];
  for (const keyword of ['unevaluatedProperties', 'unevaluatedItems'] as const) {
    const rest = schema.keywords[keyword];
    if (!rest || acceptsEverything(rest)) continue;
    for (const { when, applied } of casesOf(schema, keyword, [])) {
      const then = remainder(schema, keyword, applied, rest);
      parts.push(when.length === 0 ? then : schema.derive({ if: schema.derive({ allOf: when }), then }));
    }
  }
  knownParts.set(schema, parts);
  return parts;
}

function closure(start: readonly Schema[], next: (schema: Schema) => readonly Schema[]): Schema[] {
  const reached = new Set(start);
  for (const schema of reached) for (const other of next(schema)) reached.add(other);
  return [...reached];
}

/** The schemas, and all of their parts. */
export function conjunctsOf(schemas: readonly Schema[]): Schema[] {
  return closure(schemas, partsOf);
}

/** The schemas, and every subschema that may apply to the same value. */
export function applicableSchemas(schemas: readonly Schema[]): Schema[] {
  return closure(schemas, inPlaceSchemas);
}

/** Whether a schema is plainly `true`. */
export function acceptsEverything({ keywords }: Schema): boolean {
  for (const key in keywords) if (!ANNOTATIONS.has(key)) return false;
  return true;
}

/** Whether a schema is plainly `false`. */
export function acceptsNothing(schema: Schema): boolean {
  const { type, not } = schema.keywords;
  return schema === NOTHING || type?.length === 0 || (not !== undefined && acceptsEverything(not));
}
