// What a schema's meaning takes from the schemas that apply to the same value. A schema that takes nothing, as most
// do, is read once. One that takes something is read again for each context, so a context holds only what matters.

import { isObject, type Json, type JsonObject, membersOf } from '../../json/value.js';
import type { Direction } from '../normal-form.js';
import { discriminatorOf } from './discriminator.js';
import type { DynamicScope } from './dynamic-references.js';
import {
  isClosed,
  limitsOtherProperties,
  namesListed,
  saysNullable,
  saysOnly,
  typesImplied,
  typesStated,
} from './idioms.js';
import { inheritanceIn } from './inheritance.js';
import type { SourceSchemas } from './source-schemas.js';

export interface Context {
  scope?: DynamicScope;
  /** Properties that a schema beside this one marks as not travelling in this direction. */
  withheld?: string[];
  /** Properties that a schema beside this one lists, and that this one's `additionalProperties` therefore spares. */
  alsoAllowed?: string[];
  /** It tests a value and does not describe one, so its properties or items imply no type. */
  isCondition?: true;
  /** Types that a schema beside this one names. The type that this one implies does not rule them out. */
  otherTypes?: string[];
  /** Included by one of its own alternatives, so it does not choose among them again. */
  isBase?: true;
  /** Included by a subtype, so it does not choose among its subtypes again. */
  isInherited?: true;
  ignoresDiscriminator?: true;
  ignoresNullIntent?: true;
}

export const NO_CONTEXT: Context = {};

/** How a subschema applies to the value of the schema that holds it. */
export type Role = 'included' | 'alternative' | 'consequence' | 'condition';

/** The contexts that one schema gives to the subschemas that apply to its own value. */
export class Surroundings {
  /** For the subschemas that apply to other values: properties and items. */
  readonly inner: Context;
  readonly withheld: string[];
  private readonly flag: 'readOnly' | 'writeOnly';
  private namesByAlternatives: Set<string> | undefined;

  constructor(
    private readonly sources: SourceSchemas,
    private readonly holder: JsonObject,
    private readonly context: Context,
    direction: Direction,
  ) {
    this.inner = context.scope ? { scope: context.scope } : NO_CONTEXT;
    this.flag = direction === 'request' ? 'readOnly' : 'writeOnly';
    this.withheld = [...sources.flagged(holder, this.flag), ...(context.withheld ?? [])];
  }

  /** The schemas that may apply with these. A base's other alternatives do not apply to one that extends it. */
  private applying(schemas: Json[]): JsonObject[] {
    const { sources, holder, context } = this;
    const isDecided = (part: JsonObject) => (part === holder ? !!context.isBase : sources.inheritsFrom(holder, part));
    return sources.possible(schemas, { more: ['then', 'else'], isDecided });
  }

  private namesIn(parts: JsonObject[]): string[] {
    return parts.flatMap((part) => [...namesListed(part), discriminatorOf(part)?.name ?? []].flat());
  }

  private kindsNamedBy(schema: Json | undefined): string[] {
    const named = this.sources.conjunction(schema).flatMap((part) => [...typesStated(part), ...typesImplied(part)]);
    return named.map((type) => (type === 'integer' ? 'number' : type));
  }

  /** Of the properties that `parts` name, those to which the `additionalProperties` of a limiter would leave no value. */
  private namesRefused(parts: JsonObject[], limiters: JsonObject[]): string[] {
    if (limiters.some(isClosed)) return this.namesIn(parts);
    const limits = limiters.map(({ additionalProperties }) => this.kindsNamedBy(additionalProperties));
    const isRefused = (own: string[]) =>
      own.length > 0 && limits.some((kinds) => kinds.length > 0 && !kinds.some((kind) => own.includes(kind)));
    const listed = parts.flatMap(({ properties }) => membersOf(properties));
    return listed.filter(([, schema]) => isRefused(this.kindsNamedBy(schema))).map(([name]) => name);
  }

  /** The properties to which the holder's `additionalProperties` is not meant to apply. */
  allowedNames(limiters = [this.holder]): string[] {
    return [...(this.context.alsoAllowed ?? []), ...this.namesRefused(this.applying([this.holder]), limiters)];
  }

  private typesNamedBy(parts: JsonObject[]): string[] {
    const named = parts.flatMap((part) => [
      ...typesStated(part),
      ...typesImplied(part),
      ...(saysNullable(part) ? ['null'] : []),
    ]);
    // The holder's own `nullable` allows null whatever its parts say.
    const others = [...named, ...(this.context.otherTypes ?? [])];
    return saysNullable(this.holder) ? others.filter((type) => type !== 'null') : others;
  }

  /** For a holder that names no type: those that its properties or items imply, and those that are named beside it. */
  impliedTypes(): string[] {
    if (this.context.isCondition || typesImplied(this.holder).length === 0) return [];
    return this.typesNamedBy(this.applying([this.holder]));
  }

  private withheldFrom(subschema: Json): string[] {
    if (this.withheld.length === 0 || !isObject(subschema)) return [];
    const required = this.sources.requiredWithin(subschema);
    const known = this.sources.flagged(subschema, this.flag);
    return this.withheld.filter((name) => required.has(name) && !known.includes(name));
  }

  private allowedIn(within: JsonObject[], role: Role): string[] {
    const limiters = within.filter(limitsOtherProperties);
    if (limiters.length === 0) return [];
    const own = new Set(this.namesIn(within));
    if (role !== 'alternative') return this.allowedNames(limiters).filter((name) => !own.has(name));
    // Closed alternatives that list different properties are meant to exclude each other.
    const { sources, holder, context } = this;
    this.namesByAlternatives ??= new Set(this.applying(sources.unions(holder).flat()).flatMap(namesListed));
    const shared = [...(context.alsoAllowed ?? []), ...this.namesRefused(sources.conjunction(holder), limiters)];
    const tag = discriminatorOf(holder)?.name;
    return shared.filter((name) => !own.has(name) && (name === tag || !this.namesByAlternatives?.has(name)));
  }

  private typingOf(within: JsonObject[], role: Role): Context {
    const implied = within.map(typesImplied).filter(({ length }) => length > 0);
    if (implied.length === 0) return {};
    if (this.context.isCondition || role === 'condition' || role === 'consequence') return { isCondition: true };
    const around = role === 'included' ? this.applying([this.holder]) : this.sources.conjunction(this.holder);
    const named = this.typesNamedBy(around.filter((part) => !within.includes(part)));
    const others = named.filter((type) => implied.some((own: string[]) => !own.includes(type)));
    return others.length > 0 ? { otherTypes: [...new Set(others)].sort() } : {};
  }

  private relationTo(included: Json): Context {
    const { sources, holder } = this;
    const inheritance = inheritanceIn(sources);
    const parts = sources.conjunction(included);
    const base = parts.find((part) => !saysOnly(part, '$ref'));
    const isBase = base && sources.unions(base).length > 0 && sources.inheritsFrom(holder, base);
    const selects = (part: JsonObject) => inheritance.familyOf(part) ?? inheritance.ownTagsOf(part);
    const isInherited =
      !sources.isLiteral && parts.some(selects) && (this.context.isInherited || inheritance.isKindOfBase(holder));
    return { ...(isBase && { isBase }), ...(isInherited && { isInherited }) };
  }

  contextOf(subschema: Json | undefined, role: Role): Context {
    if (!isObject(subschema)) return this.inner;
    const context = role === 'included' ? this.relationTo(subschema) : {};
    const withheld = role === 'condition' ? [] : this.withheldFrom(subschema);
    if (withheld.length > 0) context.withheld = [...new Set(withheld)].sort();
    const within = this.sources.isLiteral ? [] : this.applying([subschema]);
    const allowed = role === 'condition' ? [] : this.allowedIn(within, role);
    if (allowed.length > 0) context.alsoAllowed = [...new Set(allowed)].sort();
    Object.assign(context, this.typingOf(within, role));
    return Object.keys(context).length === 0 ? this.inner : { ...this.inner, ...context };
  }
}
