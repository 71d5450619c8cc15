// Which alternative of a union each value of its discriminator selects.

import { lastKey } from '../../json/pointer.js';
import { isObject, itemsOf, type Json, type JsonObject, member } from '../../json/value.js';
import { listedValues } from '../listed-values.js';
import { type Discriminator, discriminatorOf } from './discriminator.js';
import type { Family } from './family.js';
import type { Hierarchy } from './hierarchy.js';
import { declaredTags, fitted, type Selector } from './subtype-tags.js';

/** The selector of each alternative of a union. One that needs none has none. */
export interface UnionTags {
  name: string;
  selectors: (Selector | undefined)[];
  /** Whether a value can fit two alternatives even so, because it may lack the tag. */
  mayOverlap: boolean;
}

/** The discriminator that all the objects of a union inherit from one base. */
function sharedDiscriminator(hierarchy: Hierarchy, objects: Json[]): Discriminator | undefined {
  if (objects.length < 2 || objects.some((alternative) => member(alternative, '$ref') === undefined)) return undefined;
  const isShared = (base: JsonObject) => objects.every((each) => hierarchy.sources.conjunction(each).includes(base));
  return discriminatorOf(hierarchy.sources.conjunction(objects[0]).filter(discriminatorOf).find(isShared));
}

/** Undefined where a discriminator adds nothing to a union, or cannot, because an alternative has no name. */
export function findUnionTags(
  hierarchy: Hierarchy,
  holder: JsonObject,
  alternatives: Json[],
  familyOf: (schema: JsonObject) => Family | undefined,
): UnionTags | undefined {
  const objects = alternatives.filter((alternative) => hierarchy.sources.mayBeObject(alternative));
  const discriminator = discriminatorOf(holder) ?? sharedDiscriminator(hierarchy, objects);
  if (!discriminator) return undefined;
  const { name, fallback } = discriminator;
  const lists = objects.map((alternative) => listedValues<Json>(hierarchy.sources, alternative, name));
  const allListed = lists.flat();
  if (!allListed.includes(undefined) && new Set(allListed).size === allListed.length) {
    const mayLackTag = (alternative: Json) => !hierarchy.sources.isAlwaysSent({ allOf: [alternative] }, name);
    const mayOverlap = !itemsOf(holder.required).includes(name) && objects.filter(mayLackTag).length > 1;
    return mayOverlap ? { name, selectors: [], mayOverlap } : undefined;
  }

  const selectors = new Map<Json, Selector>();
  for (const [index, alternative] of objects.entries()) {
    const [reference, listed] = [member(alternative, '$ref'), lists[index]];
    if (typeof reference !== 'string') {
      if (listed?.length !== 1) return undefined;
      selectors.set(alternative, { tags: listed });
      continue;
    }
    const target = hierarchy.sources.resolve(reference);
    const declared = declaredTags(hierarchy, target, name, holder);
    const own = fitted(hierarchy, declared.length > 0 ? declared : [lastKey(target.pointer)], alternative, name);
    const family = isObject(target.value) ? familyOf(target.value) : undefined;
    const below = family?.name === name ? family.subtypes.flatMap(({ tags }) => tags) : [];
    const tags = [...new Set([...(own.length > 0 ? own : below.length > 0 ? [] : (listed ?? [])), ...below])];
    if (tags.length === 0) return undefined;
    selectors.set(alternative, { tags, isFallback: target.pointer === fallback });
  }
  const known = [...selectors.values()].flatMap(({ tags, isFallback }) => (isFallback ? [] : tags));
  return {
    name,
    selectors: alternatives
      .map((alternative) => selectors.get(alternative))
      .map((selector) => (selector?.isFallback ? { ...selector, tags: known } : selector)),
    mayOverlap: new Set(known).size < known.length,
  };
}
