import { type Json, type JsonObject, member } from '../../json/value.js';
import { reachable } from '../composition.js';
import { listedValues } from '../listed-values.js';
import { discriminatorOf, targetsOf } from './discriminator.js';
import { type Family, findFamily } from './family.js';
import { addsProperties, Hierarchy, inlineParts, isAlias } from './hierarchy.js';
import { isClosed } from './idioms.js';
import type { SourceSchemas } from './source-schemas.js';
import { declaredTags, fitted, type Selector } from './subtype-tags.js';
import { findUnionTags, type UnionTags } from './union-tags.js';

export class Inheritance {
  private readonly hierarchy: Hierarchy;
  private readonly families = new Map<JsonObject, Family | undefined>();

  constructor(private readonly sources: SourceSchemas) {
    this.hierarchy = new Hierarchy(sources);
  }

  tagNameOf(schema: Json | undefined): string | undefined {
    return this.hierarchy.tagNameOf(schema);
  }

  /** What a schema stands for, if it has or inherits a discriminator and has subtypes. */
  familyOf(schema: JsonObject): Family | undefined {
    if (schema.discriminator === undefined && schema.allOf === undefined && schema.$ref === undefined) return undefined;
    if (!this.families.has(schema)) this.families.set(schema, findFamily(this.hierarchy, schema));
    return this.families.get(schema);
  }

  /** Whether a named schema extends a base that stands for its subtypes. */
  isSubtype(schema: JsonObject): boolean {
    const base = this.hierarchy.baseOf(schema);
    return (
      base !== undefined && !isAlias(schema) && this.hierarchy.pointerOf(schema) !== undefined && !!this.familyOf(base)
    );
  }

  /** The tags that a mapping or an extension gives to a subtype, where its own keywords do not say as much. */
  ownTagsOf(schema: JsonObject): (Selector & { name: string }) | undefined {
    if (schema.allOf === undefined && schema.$ref === undefined && schema.discriminator === undefined) return undefined;
    const name = this.hierarchy.tagNameOf(schema);
    if (name === undefined || !this.isSubtype(schema)) return undefined;
    const subtype = { value: schema, pointer: this.hierarchy.pointerOf(schema) ?? '' };
    const tags = fitted(this.hierarchy, declaredTags(this.hierarchy, subtype, name, schema), schema, name);
    const isNews = tags.length > 0 && tags.length !== listedValues<Json>(this.sources, schema, name)?.length;
    return isNews ? { name, tags } : undefined;
  }

  /**
   * Whether a schema is one kind of the base that it includes. Otherwise it is any of the base's subtypes, perhaps with
   * more properties. A schema with no name is a kind only if it describes the tag, or if some part of it is closed.
   */
  isKindOfBase(schema: JsonObject): boolean {
    if (this.ownTagsOf(schema)) return true;
    if (!addsProperties(schema)) return false;
    if (this.hierarchy.isNamed(schema)) return true;
    const name = this.hierarchy.tagNameOf(schema) ?? '';
    const hasOwnTag = inlineParts(schema).some((part) => member(part.properties, name) ?? part.discriminator);
    const subtypes = this.sources
      .conjunction(schema)
      .slice(1)
      .flatMap((part) => this.familyOf(part)?.subtypes ?? []);
    const parts = [schema, ...subtypes.map(({ value }) => value)].flatMap((each) => this.sources.conjunction(each));
    return hasOwnTag || parts.some(isClosed);
  }

  tagsOfUnion(holder: JsonObject, alternatives: Json[]): UnionTags | undefined {
    return findUnionTags(this.hierarchy, holder, alternatives, (schema) => this.familyOf(schema));
  }

  /** The pointers of the schemas that a schema's meaning depends on, though no `$ref` in it leads to them. */
  relativesOf(schema: JsonObject): string[] {
    const discriminator = discriminatorOf(schema);
    if (!discriminator) return [];
    const family =
      this.sources.unions(schema).length > 0
        ? []
        : reachable(this.hierarchy.childrenOf(schema), ({ value }) => this.hierarchy.childrenOf(value));
    return [...targetsOf(discriminator), ...family.map(({ pointer }) => pointer)];
  }
}

const known = new WeakMap<SourceSchemas, Inheritance>();

export function inheritanceIn(sources: SourceSchemas): Inheritance {
  const inheritance = known.get(sources) ?? new Inheritance(sources);
  known.set(sources, inheritance);
  return inheritance;
}
