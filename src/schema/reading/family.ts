// The subtypes that a base with a discriminator stands for, each with its tags.

import { lastKey, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { isObject, type Json, type JsonObject, member } from '../../json/value.js';
import { listedValues } from '../listed-values.js';
import { type Discriminator, discriminatorOf, targetsOf } from './discriminator.js';
import { addsProperties, type Hierarchy, isAlias } from './hierarchy.js';
import { saysNullable } from './idioms.js';
import { declaredTags, fitted, type Selector, statedTags } from './subtype-tags.js';

export type Subtype = Located & Selector;

/** All that a base stands for. The base itself is among the subtypes, last, if a value can be of no other type. */
export interface Family {
  name: string;
  subtypes: Subtype[];
}

interface Kin {
  base: JsonObject;
  /** The nearest schema with a discriminator: the base, or one that it extends. */
  root: JsonObject;
  discriminator: Discriminator;
  self: Located;
  members: Located[];
  /** The member that takes every other tag. */
  fallback: Located | undefined;
}

/** The schemas that the base's own discriminator names, though they extend neither it nor a relative of it. */
function strangersTo(hierarchy: Hierarchy, base: JsonObject): Located[] {
  const discriminator = discriminatorOf(base);
  const ancestors = hierarchy.sources.conjunction(base).filter(discriminatorOf);
  return [...new Set(discriminator ? targetsOf(discriminator) : [])].flatMap((pointer) => {
    const value = valueAt(hierarchy.sources.document, pointer);
    if (!isObject(value)) return [];
    const isRelated = hierarchy.sources.conjunction(value).some((part) => ancestors.includes(part));
    return isRelated && hierarchy.pointerOf(value) !== undefined && !isAlias(value) ? [] : [{ value, pointer }];
  });
}

/** The values that a tag lists beside an alternative for any other. */
function suggestedTags(hierarchy: Hierarchy, base: JsonObject, name: string): Json[] {
  const tags = hierarchy.sources.conjunction(base).map(({ properties }) => member(properties, name));
  return hierarchy.sources.possible(tags).flatMap((part) => hierarchy.sources.values(part) ?? []);
}

/** The tags of each member, and of the base itself. One that is given none goes by its name, unless it is abstract. */
function tagsByMember(
  hierarchy: Hierarchy,
  { base, root, discriminator, self, members, fallback }: Kin,
): Map<Located, readonly Json[]> {
  const { sources } = hierarchy;
  const { name } = discriminator;
  const stated = new Map([...members, self].map((each) => [each, statedTags(hierarchy, each, name, base)]));
  const taken = new Set([...stated.values()].flat());
  const mapsOtherNames = [...discriminator.tagsByTarget].some(([pointer, tags]) =>
    tags.some((tag) => tag !== lastKey(pointer)),
  );
  // Where a mapping names the subtypes, it leaves out the steps between them and the base, and other spellings of the base.
  const mapped = members.filter(({ pointer }) => discriminator.tagsByTarget.has(pointer));
  const above = new Set(mapped.flatMap(({ value }) => sources.conjunction(value).slice(1)));
  const isAbstract = ({ value }: Located) =>
    value['x-abstract'] === true ||
    (value !== base && (above.has(value) || (!addsProperties(value) && (mapped.length > 0 || saysNullable(value)))));
  for (const [each, tags] of stated) {
    const isNamed = each === self ? self.pointer !== '' && !(base === root && mapsOtherNames) : each !== fallback;
    if (tags.length > 0 || !isNamed || isAbstract(each)) continue;
    const named = fitted(hierarchy, [lastKey(each.pointer)], each.value, name).filter((tag) => !taken.has(tag));
    stated.set(each, named);
  }
  return stated;
}

/** The tags that the base allows and that no member has. */
function unclaimedTags(
  hierarchy: Hierarchy,
  { base, root, discriminator, self }: Kin,
  stated: Map<Located, readonly Json[]>,
): Json[] {
  const { sources } = hierarchy;
  const { name } = discriminator;
  const claimed = new Set([...stated.values()].flat());
  const missing = [...discriminator.tagsByTarget]
    .filter(([pointer]) => valueAt(sources.document, pointer) === undefined)
    .flatMap(([, tags]) => tags);
  const listed = base === root || stated.get(self)?.length === 0 ? listedValues<Json>(sources, base, name) : [];
  return (listed ?? [...fitted(hierarchy, missing, base, name), ...suggestedTags(hierarchy, base, name)]).filter(
    (tag) => !claimed.has(tag),
  );
}

export function findFamily(hierarchy: Hierarchy, base: JsonObject): Family | undefined {
  const { sources } = hierarchy;
  const root = hierarchy.baseOf(base);
  const discriminator = discriminatorOf(root);
  if (!root || !discriminator || isAlias(base)) return undefined;
  // A schema with no name is no part of a family, unless it is the base of one.
  if (base !== root && hierarchy.pointerOf(base) === undefined) return undefined;
  // A base that lists its subtypes in a union is read as that union.
  if (sources.unions(root).length + sources.unions(base).length > 0) return undefined;
  const { name } = discriminator;
  const members = [...hierarchy.descendantsOf(base, name), ...strangersTo(hierarchy, base)].filter(
    ({ value }) => value !== base,
  );
  if (members.length === 0) return undefined;

  const self = { value: base, pointer: hierarchy.pointerOf(base) ?? '' };
  const fallback = members.find(({ pointer }) => pointer === discriminator.fallback);
  const kin = { base, root, discriminator, self, members, fallback };
  const stated = tagsByMember(hierarchy, kin);
  const unclaimed = unclaimedTags(hierarchy, kin, stated);
  const subtypes: Subtype[] = members.flatMap((each) => {
    if (each === fallback) return [];
    // Where the tags cannot be matched to the subtypes, any of those tags may be any of those subtypes.
    const own = stated.get(each) ?? [];
    const tags = own.length > 0 ? own : unclaimed.length > 0 ? unclaimed : declaredTags(hierarchy, each, name, base);
    return tags.length > 0 ? [{ ...each, tags }] : [];
  });
  if (subtypes.length === 0 && !fallback) return undefined;
  const isOptional = !fallback && !sources.isAlwaysSent(base, name);
  const ownTags = [...(stated.get(self) ?? []), ...(fallback ? [] : unclaimed)];
  if (ownTags.length > 0 || isOptional) subtypes.push({ ...self, tags: ownTags, isOptional });
  if (fallback) {
    const tags = subtypes.flatMap((subtype) => subtype.tags);
    subtypes.push({ ...fallback, tags, isFallback: true });
  }
  return { name, subtypes };
}
