// Which schema each value of a discriminator selects: among the alternatives of a union, or among the named schemas
// that extend a base through allOf.
// A subtype's tag is the first of: its keys in a mapping, a tag extension, a list of its own, and its name.

import { childPointer, pointerKeys, pointerOfReference, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { isObject, itemsOf, type Json, type JsonObject, member, membersOf } from '../../json/value.js';
import { reachable } from '../composition.js';
import { listedValues } from '../listed-values.js';
import { type Discriminator, discriminatorOf, targetsOf } from './discriminator.js';
import { isClosed, saysNullable } from './idioms.js';
import type { SourceSchemas } from './source-schemas.js';

const SCHEMAS = '/components/schemas';
const TAG_EXTENSIONS = ['x-ms-discriminator-value', 'x-discriminator-value'];

/** The values of the tag that select one alternative. */
export interface Selector {
  tags: readonly Json[];
  /** Whether a value with no tag may be this alternative too. */
  isOptional?: boolean;
  /** Whether it takes every tag but these. */
  isFallback?: boolean;
}

export type Subtype = Located & Selector;

/** All that a base stands for. The base itself is among the subtypes, last, if a value can be of no other type. */
export interface Family {
  name: string;
  subtypes: Subtype[];
}

/** The selector of each alternative of a union. One that needs none has none. */
export interface UnionTags {
  name: string;
  selectors: (Selector | undefined)[];
  /** Whether a value can fit two alternatives even so, because it may lack the tag. */
  mayOverlap: boolean;
}

function nameAt(pointer: string): string {
  return pointerKeys(pointer).at(-1) ?? '';
}

/** A schema and the parts of it that are written in its place. */
function inlineParts(schema: Json): JsonObject[] {
  return reachable([schema], (part) => itemsOf(member(part, 'allOf'))).filter(isObject);
}

function isAlias(schema: JsonObject): boolean {
  return schema.$ref !== undefined && schema.properties === undefined && schema.allOf === undefined;
}

export class Inheritance {
  private children: Map<Json | undefined, Located[]> | undefined;
  private readonly places = new Map<Json, string>();
  /** The named schemas, and the parts of them that are written in their place. */
  private readonly namedParts = new Set<Json>();
  private readonly families = new Map<JsonObject, Family | undefined>();

  constructor(private readonly sources: SourceSchemas) {}

  /** The named schemas that include this one directly. */
  private childrenOf(schema: Json): Located[] {
    if (!this.children) {
      const { document } = this.sources;
      this.children = new Map();
      for (const [name, value] of membersOf(valueAt(document, SCHEMAS))) {
        if (!isObject(value)) continue;
        const child = { value, pointer: childPointer(SCHEMAS, name) };
        this.places.set(value, child.pointer);
        for (const part of inlineParts(value)) {
          this.namedParts.add(part);
          const { $ref } = part;
          const pointer = typeof $ref === 'string' ? pointerOfReference($ref) : undefined;
          const parent = pointer === undefined ? undefined : valueAt(document, pointer);
          if (parent !== undefined && !this.children.get(parent)?.push(child)) this.children.set(parent, [child]);
        }
      }
    }
    return this.children.get(schema) ?? [];
  }

  private pointerOf(schema: JsonObject): string | undefined {
    this.childrenOf(schema);
    return this.places.get(schema);
  }

  /** The nearest schema with a discriminator among a schema and all that it includes. */
  private baseOf(schema: Json | undefined): JsonObject | undefined {
    return this.sources.conjunction(schema).find(discriminatorOf);
  }

  /** The property that tells a schema from its relatives, if it has a base with a discriminator. */
  tagNameOf(schema: Json | undefined): string | undefined {
    return discriminatorOf(this.baseOf(schema))?.name;
  }

  /** The named schemas below one. Those below a second discriminator, on another property, are that one's. */
  private descendantsOf(schema: JsonObject, name: string): Located[] {
    const below = ({ value }: Located) => (this.tagNameOf(value) === name ? this.childrenOf(value) : []);
    return reachable(this.childrenOf(schema), below).filter(({ value }) => value !== schema && !isAlias(value));
  }

  private discriminatorsOver(schemas: Json[], name: string): Discriminator[] {
    const parts = new Set(schemas.flatMap((schema) => this.sources.conjunction(schema)));
    return [...parts].flatMap((part) => discriminatorOf(part) ?? []).filter((each) => each.name === name);
  }

  /** The tags that a mapping or an extension gives to a schema. `holder` may have a mapping too. */
  private declaredTags({ value, pointer }: Located<Json>, name: string, holder: Json): Json[] {
    const keys = this.discriminatorsOver([holder, value], name).flatMap(
      ({ tagsByTarget }) => tagsByTarget.get(pointer) ?? [],
    );
    if (keys.length > 0) return [...new Set(keys)];
    const extensions = inlineParts(value).flatMap((part) => TAG_EXTENSIONS.map((keyword) => part[keyword] ?? []));
    return extensions.flat().slice(0, 1);
  }

  /** The tags as the schema's own property spells them: in its case, or as a number. None that it refuses. */
  private fitted(tags: Json[], schema: Json, name: string): Json[] {
    const listed = listedValues<Json>(this.sources, schema, name);
    if (listed) {
      return tags.flatMap((tag) => {
        const exact = listed.filter((value) => String(value) === String(tag));
        const isAlike = (value: Json) => String(value).toLowerCase() === String(tag).toLowerCase();
        return exact.length > 0 ? exact : listed.filter(isAlike);
      });
    }
    const properties = this.sources.conjunction(schema).map((part) => member(part.properties, name));
    const types = properties.flatMap((property) => this.sources.conjunction(property)).map(({ type }) => type);
    if (types.includes('boolean')) return tags.flatMap((tag) => [true, false].filter((one) => `${one}` === `${tag}`));
    if (types.includes('integer') || types.includes('number')) return tags.map(Number).filter(Number.isFinite);
    return types.includes('object') || types.includes('array') ? [] : tags.map(String);
  }

  /** The list that a subtype has for its tag, if that is shorter than the list of each schema that it extends. */
  private narrowedTags(subtype: JsonObject, name: string): readonly Json[] | undefined {
    const listed = listedValues<Json>(this.sources, subtype, name);
    const parents = inlineParts(subtype).flatMap(({ $ref }) => (typeof $ref === 'string' ? [{ $ref }] : []));
    const inherited = parents
      .filter((parent) => this.tagNameOf(parent) === name)
      .map((parent) => listedValues<Json>(this.sources, parent, name)?.length ?? Infinity);
    return listed && listed.length < Math.min(...inherited) ? listed : undefined;
  }

  /** The tags that a schema is said to have, and that it accepts. Its name is not among them. */
  private statedTags(subtype: Located, name: string, base: JsonObject): readonly Json[] {
    const declared = this.fitted(this.declaredTags(subtype, name, base), subtype.value, name);
    if (declared.length > 0 || subtype.value === base) return declared;
    const defaults = inlineParts(subtype.value).flatMap(
      (part) => member(member(part.properties, name), 'default') ?? [],
    );
    return this.narrowedTags(subtype.value, name) ?? this.fitted(defaults.slice(0, 1).map(String), subtype.value, name);
  }

  /** The schemas that the base's own discriminator names, though they extend neither it nor a relative of it. */
  private strangersTo(base: JsonObject): Located[] {
    const discriminator = discriminatorOf(base);
    const ancestors = this.sources.conjunction(base).filter(discriminatorOf);
    return [...new Set(discriminator ? targetsOf(discriminator) : [])].flatMap((pointer) => {
      const value = valueAt(this.sources.document, pointer);
      if (!isObject(value)) return [];
      const isRelated = this.sources.conjunction(value).some((part) => ancestors.includes(part));
      return isRelated && this.places.has(value) && !isAlias(value) ? [] : [{ value, pointer }];
    });
  }

  /** The values that a tag lists beside an alternative for any other. */
  private suggestedTags(base: JsonObject, name: string): Json[] {
    const tags = this.sources.conjunction(base).map(({ properties }) => member(properties, name));
    return this.sources.possible(tags).flatMap((part) => this.sources.values(part) ?? []);
  }

  private findFamily(base: JsonObject): Family | undefined {
    const root = this.baseOf(base);
    const discriminator = discriminatorOf(root);
    if (!root || !discriminator || isAlias(base)) return undefined;
    // A schema with no name is no part of a family, unless it is the base of one.
    if (base !== root && this.pointerOf(base) === undefined) return undefined;
    // A base that lists its subtypes in a union is read as that union.
    if (this.sources.unions(root).length + this.sources.unions(base).length > 0) return undefined;
    const { name } = discriminator;
    const members = [...this.descendantsOf(base, name), ...this.strangersTo(base)].filter(
      ({ value }) => value !== base,
    );
    if (members.length === 0) return undefined;

    const self = { value: base, pointer: this.pointerOf(base) ?? '' };
    const stated = new Map([...members, self].map((each) => [each, this.statedTags(each, name, base)]));
    const taken = new Set([...stated.values()].flat());
    const fallback = members.find(({ pointer }) => pointer === discriminator.fallback);
    const mapsOtherNames = [...discriminator.tagsByTarget].some(([pointer, tags]) =>
      tags.some((tag) => tag !== nameAt(pointer)),
    );
    // Where a mapping names the subtypes, it leaves out the steps between them and the base, and other spellings of the base.
    const mapped = members.filter(({ pointer }) => discriminator.tagsByTarget.has(pointer));
    const above = new Set(mapped.flatMap(({ value }) => this.sources.conjunction(value).slice(1)));
    const isAbstract = ({ value }: Located) =>
      value['x-abstract'] === true ||
      (value !== base &&
        (above.has(value) || (!this.addsProperties(value) && (mapped.length > 0 || saysNullable(value)))));
    for (const [each, tags] of stated) {
      const isNamed = each === self ? self.pointer !== '' && !(base === root && mapsOtherNames) : each !== fallback;
      if (tags.length > 0 || !isNamed || isAbstract(each)) continue;
      const named = this.fitted([nameAt(each.pointer)], each.value, name).filter((tag) => !taken.has(tag));
      stated.set(each, named);
    }

    const claimed = new Set([...stated.values()].flat());
    const missing = [...discriminator.tagsByTarget]
      .filter(([pointer]) => valueAt(this.sources.document, pointer) === undefined)
      .flatMap(([, tags]) => tags);
    const listed = base === root || stated.get(self)?.length === 0 ? listedValues<Json>(this.sources, base, name) : [];
    const unclaimed = (listed ?? [...this.fitted(missing, base, name), ...this.suggestedTags(base, name)]).filter(
      (tag) => !claimed.has(tag),
    );
    const subtypes: Subtype[] = members.flatMap((each) => {
      if (each === fallback) return [];
      // Where the tags cannot be matched to the subtypes, any of those tags may be any of those subtypes.
      const own = stated.get(each) ?? [];
      const tags = own.length > 0 ? own : unclaimed.length > 0 ? unclaimed : this.declaredTags(each, name, base);
      return tags.length > 0 ? [{ ...each, tags }] : [];
    });
    if (subtypes.length === 0 && !fallback) return undefined;
    const isOptional = !fallback && !this.sources.isAlwaysSent(base, name);
    const ownTags = [...(stated.get(self) ?? []), ...(fallback ? [] : unclaimed)];
    if (ownTags.length > 0 || isOptional) subtypes.push({ ...self, tags: ownTags, isOptional });
    if (fallback) {
      const tags = subtypes.flatMap((subtype) => subtype.tags);
      subtypes.push({ ...fallback, tags, isFallback: true });
    }
    return { name, subtypes };
  }

  /** What a schema stands for, if it has or inherits a discriminator and has subtypes. */
  familyOf(schema: JsonObject): Family | undefined {
    if (schema.discriminator === undefined && schema.allOf === undefined && schema.$ref === undefined) return undefined;
    if (!this.families.has(schema)) this.families.set(schema, this.findFamily(schema));
    return this.families.get(schema);
  }

  /** Whether a named schema extends a base that stands for its subtypes. */
  isSubtype(schema: JsonObject): boolean {
    const base = this.baseOf(schema);
    return base !== undefined && !isAlias(schema) && this.pointerOf(schema) !== undefined && !!this.familyOf(base);
  }

  /** The tags that a mapping or an extension gives to a subtype, where its own keywords do not say as much. */
  ownTagsOf(schema: JsonObject): (Selector & { name: string }) | undefined {
    if (schema.allOf === undefined && schema.$ref === undefined && schema.discriminator === undefined) return undefined;
    const name = this.tagNameOf(schema);
    if (name === undefined || !this.isSubtype(schema)) return undefined;
    const subtype = { value: schema, pointer: this.pointerOf(schema) ?? '' };
    const tags = this.fitted(this.declaredTags(subtype, name, schema), schema, name);
    const isNews = tags.length > 0 && tags.length !== listedValues<Json>(this.sources, schema, name)?.length;
    return isNews ? { name, tags } : undefined;
  }

  private addsProperties(schema: JsonObject): boolean {
    const parts = inlineParts(schema);
    return (
      parts.some((part) => membersOf(part.properties).length > 0 || part.discriminator !== undefined) ||
      parts.filter(({ $ref }) => $ref !== undefined).length > 1
    );
  }

  /**
   * Whether a schema is one kind of the base that it includes. Otherwise it is any of the base's subtypes, perhaps with
   * more properties. A schema with no name is a kind only if it describes the tag, or if some part of it is closed.
   */
  isKindOfBase(schema: JsonObject): boolean {
    if (this.ownTagsOf(schema)) return true;
    if (!this.addsProperties(schema)) return false;
    if (this.isNamed(schema)) return true;
    const name = this.tagNameOf(schema) ?? '';
    const hasOwnTag = inlineParts(schema).some((part) => member(part.properties, name) ?? part.discriminator);
    const subtypes = this.sources
      .conjunction(schema)
      .slice(1)
      .flatMap((part) => this.familyOf(part)?.subtypes ?? []);
    const parts = [schema, ...subtypes.map(({ value }) => value)].flatMap((each) => this.sources.conjunction(each));
    return hasOwnTag || parts.some(isClosed);
  }

  private isNamed(schema: JsonObject): boolean {
    this.childrenOf(schema);
    return this.namedParts.has(schema);
  }

  /** The discriminator that all the objects of a union inherit from one base. */
  private sharedDiscriminator(objects: Json[]): Discriminator | undefined {
    if (objects.length < 2 || objects.some((alternative) => member(alternative, '$ref') === undefined))
      return undefined;
    const isShared = (base: JsonObject) => objects.every((each) => this.sources.conjunction(each).includes(base));
    return discriminatorOf(this.sources.conjunction(objects[0]).filter(discriminatorOf).find(isShared));
  }

  /** Undefined where a discriminator adds nothing to a union, or cannot, because an alternative has no name. */
  tagsOfUnion(holder: JsonObject, alternatives: Json[]): UnionTags | undefined {
    const objects = alternatives.filter((alternative) => this.sources.mayBeObject(alternative));
    const discriminator = discriminatorOf(holder) ?? this.sharedDiscriminator(objects);
    if (!discriminator) return undefined;
    const { name, fallback } = discriminator;
    const lists = objects.map((alternative) => listedValues<Json>(this.sources, alternative, name));
    const allListed = lists.flat();
    if (!allListed.includes(undefined) && new Set(allListed).size === allListed.length) {
      const mayLackTag = (alternative: Json) => !this.sources.isAlwaysSent({ allOf: [alternative] }, name);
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
      const target = this.sources.resolve(reference);
      const declared = this.declaredTags(target, name, holder);
      const own = this.fitted(declared.length > 0 ? declared : [nameAt(target.pointer)], alternative, name);
      const family = isObject(target.value) ? this.familyOf(target.value) : undefined;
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

  /** The pointers of the schemas that a schema's meaning depends on, though no `$ref` in it leads to them. */
  relativesOf(schema: JsonObject): string[] {
    const discriminator = discriminatorOf(schema);
    if (!discriminator) return [];
    const family =
      this.sources.unions(schema).length > 0
        ? []
        : reachable(this.childrenOf(schema), ({ value }) => this.childrenOf(value));
    return [...targetsOf(discriminator), ...family.map(({ pointer }) => pointer)];
  }
}

const known = new WeakMap<SourceSchemas, Inheritance>();

export function inheritanceIn(sources: SourceSchemas): Inheritance {
  const inheritance = known.get(sources) ?? new Inheritance(sources);
  known.set(sources, inheritance);
  return inheritance;
}
