// `unevaluatedProperties` and `unevaluatedItems` depend on which subschemas a value happens to match. Here they become
// conditions over plain keywords, so that the solver need not know them.
// https://json-schema.org/draft/2020-12/json-schema-core#name-a-vocabulary-for-unevaluate
import { ANYTHING, type Schema } from './normal-form.js';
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

/** Schemas that together say what one `unevaluated*` keyword does. `rest` is its value. */
export function spellOutUnevaluated(schema: Schema, keyword: Unevaluated, rest: Schema): Schema[] {
  return casesOf(schema, keyword, []).map(({ when, applied }) => {
    const then = remainder(schema, keyword, applied, rest);
    return when.length === 0 ? then : schema.derive({ if: schema.derive({ allOf: when }), then });
  });
}
