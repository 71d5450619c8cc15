// The tags that a document gives to one subtype: its keys in a mapping, or else a tag extension, or else a list of its own.

import type { Located } from '../../json/references.js';
import { type Json, type JsonObject, member } from '../../json/value.js';
import { listedValues } from '../listed-values.js';
import { type Discriminator, discriminatorOf } from './discriminator.js';
import { type Hierarchy, inlineParts } from './hierarchy.js';

const TAG_EXTENSIONS = ['x-ms-discriminator-value', 'x-discriminator-value'];

/** The values of the tag that select one alternative. */
export interface Selector {
  tags: readonly Json[];
  /** Whether a value with no tag may be this alternative too. */
  isOptional?: boolean;
  /** Whether it takes every tag but these. */
  isFallback?: boolean;
}

function discriminatorsOver(hierarchy: Hierarchy, schemas: Json[], name: string): Discriminator[] {
  const parts = new Set(schemas.flatMap((schema) => hierarchy.sources.conjunction(schema)));
  return [...parts].flatMap((part) => discriminatorOf(part) ?? []).filter((each) => each.name === name);
}

/** The tags that a mapping or an extension gives to a schema. `holder` may have a mapping too. */
export function declaredTags(
  hierarchy: Hierarchy,
  { value, pointer }: Located<Json>,
  name: string,
  holder: Json,
): Json[] {
  const keys = discriminatorsOver(hierarchy, [holder, value], name).flatMap(
    ({ tagsByTarget }) => tagsByTarget.get(pointer) ?? [],
  );
  if (keys.length > 0) return [...new Set(keys)];
  const extensions = inlineParts(value).flatMap((part) => TAG_EXTENSIONS.map((keyword) => part[keyword] ?? []));
  return extensions.flat().slice(0, 1);
}

/** The tags as the schema's own property spells them: in its case, or as a number. None that it refuses. */
export function fitted(hierarchy: Hierarchy, tags: Json[], schema: Json, name: string): Json[] {
  const listed = listedValues<Json>(hierarchy.sources, schema, name);
  if (listed) {
    return tags.flatMap((tag) => {
      const exact = listed.filter((value) => String(value) === String(tag));
      const isAlike = (value: Json) => String(value).toLowerCase() === String(tag).toLowerCase();
      return exact.length > 0 ? exact : listed.filter(isAlike);
    });
  }
  const properties = hierarchy.sources.conjunction(schema).map((part) => member(part.properties, name));
  const types = properties.flatMap((property) => hierarchy.sources.conjunction(property)).map(({ type }) => type);
  if (types.includes('boolean')) return tags.flatMap((tag) => [true, false].filter((one) => `${one}` === `${tag}`));
  if (types.includes('integer') || types.includes('number')) return tags.map(Number).filter(Number.isFinite);
  return types.includes('object') || types.includes('array') ? [] : tags.map(String);
}

/** The list that a subtype has for its tag, if that is shorter than the list of each schema that it extends. */
function narrowedTags(hierarchy: Hierarchy, subtype: JsonObject, name: string): readonly Json[] | undefined {
  const listed = listedValues<Json>(hierarchy.sources, subtype, name);
  const parents = inlineParts(subtype).flatMap(({ $ref }) => (typeof $ref === 'string' ? [{ $ref }] : []));
  const inherited = parents
    .filter((parent) => hierarchy.tagNameOf(parent) === name)
    .map((parent) => listedValues<Json>(hierarchy.sources, parent, name)?.length ?? Infinity);
  return listed && listed.length < Math.min(...inherited) ? listed : undefined;
}

/** The tags that a schema is said to have, and that it accepts. Its name is not among them. */
export function statedTags(hierarchy: Hierarchy, subtype: Located, name: string, base: JsonObject): readonly Json[] {
  const declared = fitted(hierarchy, declaredTags(hierarchy, subtype, name, base), subtype.value, name);
  if (declared.length > 0 || subtype.value === base) return declared;
  const defaults = inlineParts(subtype.value).flatMap((part) => member(member(part.properties, name), 'default') ?? []);
  return (
    narrowedTags(hierarchy, subtype.value, name) ??
    fitted(hierarchy, defaults.slice(0, 1).map(String), subtype.value, name)
  );
}
