// Respells unions for validators that are compiled. The values that a schema accepts stay the same.

import { canonical } from '../runtime/validation/keywords.js';
import { unionsOf } from './composition.js';
import { ANNOTATIONS, type Keywords, type Schema } from './normal-form.js';
import { typedValues } from './types.js';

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
