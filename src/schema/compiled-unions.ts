// Respells unions for validators that are compiled. The values that a schema accepts stay the same.

import type { Json } from '../json/value.js';
import { canonical } from '../runtime/validation/keywords.js';
import { unionsOf } from './composition.js';
import { ANNOTATIONS, type Keywords, type Schema } from './normal-form.js';
import { typeAdmits, typedValues } from './types.js';
import { accepts } from './validation/accepts.js';

/** Ajv nests the code of each alternative in that of the one before, and a few thousand overflow the stack. */
const MAX_WIDTH = 64;

function listsValuesOnly({ keywords }: Schema): boolean {
  const isPlain = (name: string) => name === 'enum' || name === 'type' || ANNOTATIONS.has(name);
  return keywords.enum !== undefined && Object.keys(keywords).every(isPlain);
}

/** A union of constants, which authors write to give each a title, as an enum. */
export function withConstantsListed(keywords: Keywords): Keywords {
  const [union, ...others] = unionsOf(keywords);
  if (!union || others.length > 0 || keywords.enum || !union.alternatives.every(listsValuesOnly)) return keywords;
  const values = union.alternatives.flatMap((alternative) => typedValues(alternative.keywords));
  if (new Set(values.map(canonical)).size < values.length) return keywords;
  const { anyOf, oneOf, ...own } = keywords;
  return { ...own, enum: values };
}

/**
 * A union in which a discriminator selects, as one condition for each tag. Ajv then checks only the alternative that
 * the tag names, and does not complain about every other.
 */
export function withTagsAsConditions(schema: Schema): Schema {
  const { discriminator: name, anyOf, oneOf, ...own } = schema.keywords;
  const alternatives = anyOf ?? oneOf;
  if (name === undefined || !alternatives || (anyOf && oneOf)) return schema;
  const tagsOf = ({ keywords }: Schema) =>
    keywords.required?.includes(name) ? keywords.properties?.get(name)?.keywords.enum : undefined;
  const known = alternatives.flatMap((alternative) => tagsOf(alternative) ?? []);
  const others = alternatives.filter((alternative) => !tagsOf(alternative));
  const mayTakeKnown = ({ keywords }: Schema) => {
    const tag = keywords.properties?.get(name);
    return typeAdmits(keywords, 'object') && (!tag || known.some((value) => accepts(tag, value)));
  };
  if (known.length === 0 || new Set(known.map(canonical)).size < known.length || others.some(mayTakeKnown))
    return schema;

  const having = (tags: readonly Json[]) =>
    schema.derive({ type: ['object'], required: [name], properties: new Map([[name, schema.derive({ enum: tags })]]) });
  const among = (some: readonly Schema[]) => schema.derive(anyOf ? { anyOf: some } : { oneOf: some });
  const selections = alternatives.flatMap((alternative) => {
    const tags = tagsOf(alternative);
    return tags ? schema.derive({ if: having(tags), then: alternative }) : [];
  });
  const untagged = others.length > 0 ? schema.derive({ if: having(known), else: among(others) }) : having(known);
  const byKind = schema.derive({ if: schema.derive({ type: ['object'] }), then: untagged, else: among(alternatives) });
  return schema.derive({ ...own, allOf: [...(own.allOf ?? []), byKind, ...selections] });
}

function groupsOf(alternatives: readonly Schema[]): Schema[][] {
  const count = Math.ceil(alternatives.length / MAX_WIDTH);
  return Array.from({ length: count }, (_, at) => alternatives.slice(at * MAX_WIDTH, (at + 1) * MAX_WIDTH));
}

/** The schema with no union that is very wide, or made of constants. */
export function withNarrowUnions(schema: Schema): Schema {
  const keywords = withConstantsListed(schema.keywords);
  const { anyOf = [], oneOf = [], allOf = [] } = keywords;
  if (anyOf.length <= MAX_WIDTH && oneOf.length <= MAX_WIDTH) {
    return keywords === schema.keywords ? schema : schema.derive(keywords);
  }
  const some = (group: Schema[]) => schema.derive({ anyOf: group });
  // Exactly one alternative holds when exactly one group has any that do, and no group has two.
  const atMostOne = (group: Schema[]) => some([schema.derive({ oneOf: group }), schema.derive({ not: some(group) })]);
  return schema.derive({
    ...keywords,
    ...(anyOf.length > MAX_WIDTH && { anyOf: groupsOf(anyOf).map(some) }),
    ...(oneOf.length > MAX_WIDTH && {
      oneOf: groupsOf(oneOf).map(some),
      allOf: [...allOf, ...groupsOf(oneOf).map(atMostOne)],
    }),
  });
}
