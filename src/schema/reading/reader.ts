// Turns the schemas of a document into the normal form. Every decision about what a schema means is made here or in
// the files beside this one, so no feature can read a schema in its own way.
// One source object in one context always gives the same node, which is what lets cycles end.

import type { Located } from '../../json/references.js';
import { stringifyJson } from '../../json/text.js';
import { isObject, itemsOf, type Json, type JsonObject, membersOf, type OpenApiDocument } from '../../json/value.js';
import { UNION_KEYWORDS } from '../composition.js';
import { type Direction, type Keywords, type Position, Schema, type View } from '../normal-form.js';
import { readAssertion } from './assertions.js';
import { readComparedKeywords } from './compared-keywords.js';
import { type Context, NO_CONTEXT, type Role, Surroundings } from './context.js';
import type { DepartureListener } from './departures.js';
import { DynamicAnchors, idOf } from './dynamic-references.js';
import { saysNullable, saysOnly } from './idioms.js';
import { inheritanceIn } from './inheritance.js';
import { type Reading, readMeaning } from './meaning.js';
import { correctionsFor } from './respelling.js';
import { SourceSchemas } from './source-schemas.js';
import { unreadKeywords } from './unread-keywords.js';

export interface ReaderOptions {
  /** Whether a readOnly property in a request, or a writeOnly one in a response, makes a value invalid. */
  rejectsWithheld?: boolean;
  /** Whether `contentSchema` and `x-extensible-enum` are read, which validators ignore. */
  isForComparison?: boolean;
  /** Reads as a JSON Schema validator does, with no regard for what the author meant. */
  isLiteral?: boolean;
  /** Hears of each schema that is read against its letter, when its keywords are first used. */
  onDeparture?: DepartureListener;
}

const MAX_FORWARDS = 100;

/** Reads the schemas of a document into the normal form, for one direction, and only as far as they are used. */
export class SchemaReader implements View {
  readonly is30: boolean;
  readonly rejectsWithheld: boolean;
  readonly sources: SourceSchemas;
  private readonly anchors: DynamicAnchors;
  private readonly plain = new Map<JsonObject, Schema>();
  private readonly inContext = new Map<string, Map<JsonObject, Schema>>();
  private readonly plainTargets = new Map<string, Schema>();

  constructor(
    readonly document: OpenApiDocument,
    readonly direction: Direction,
    private readonly options: ReaderOptions = {},
  ) {
    this.sources = new SourceSchemas(document, options.isLiteral);
    this.anchors = new DynamicAnchors(document);
    this.is30 = this.sources.is30;
    this.rejectsWithheld = options.rejectsWithheld ?? false;
  }

  /** A schema of the document. One that is absent accepts everything. */
  read({ value, pointer }: Located<Json | undefined>): Schema {
    return this.node(value, pointer, NO_CONTEXT);
  }

  private node(source: Json | undefined, position: Position, outer: Context, forwards = 0): Schema {
    if (!isObject(source)) {
      const isFalse = source === false || (source === 'false' && !this.options.isLiteral);
      return new Schema(isFalse ? { type: [] } : {}, this, position, source);
    }
    let context = outer;
    if (source.$defs !== undefined || source.$dynamicAnchor !== undefined || idOf(source) !== undefined) {
      context = this.entering({ value: source, pointer: new Schema({}, this, position).pointer }, outer);
    }
    const forwarded = forwards < MAX_FORWARDS ? this.forwarded(source, position, context, forwards + 1) : undefined;
    if (forwarded) return forwarded;
    const nodes = this.nodesIn(context);
    let schema = nodes.get(source);
    if (!schema) {
      schema = new Schema((self) => this.keywordsOf(self, source, context), this, position, source);
      schema.isSelfContained = nodes === this.plain;
      schema.isInherited = context.isInherited === true;
      nodes.set(source, schema);
    }
    return schema;
  }

  /** The one schema that `source` includes, if it says nothing else. */
  private forwarded(source: JsonObject, position: Position, context: Context, forwards: number): Schema | undefined {
    if (typeof source.$ref === 'string') {
      const allowsNull = !this.options.isLiteral && !context.ignoresNullIntent && saysNullable(source);
      const isPlain = saysOnly(source, '$ref') || (!allowsNull && this.sources.ignoresSiblings(source));
      if (!isPlain || (!context.ignoresNullIntent && this.unreadIn(source).length > 0)) return undefined;
      const { ignoresNullIntent, ...onward } = context;
      return this.referenced(source.$ref, ignoresNullIntent ? onward : context, forwards);
    }
    const only = Array.isArray(source.allOf) && source.allOf.length === 1 ? source.allOf[0] : undefined;
    if (only === undefined || !saysOnly(source, 'allOf') || inheritanceIn(this.sources).ownTagsOf(source))
      return undefined;
    const { isBase } = new Surroundings(this.sources, source, context, this.direction).contextOf(only, 'included');
    const inner = { parent: new Schema({}, this, position), keyword: 'allOf', key: 0 };
    return this.node(only, inner, isBase ? { ...context, isBase } : context, forwards);
  }

  /** Members that the type rules out are not among these, since a comparison goes into them. */
  private unreadIn(source: JsonObject): NonNullable<Keywords['unread']> {
    if (!this.options.isForComparison) return [];
    return unreadKeywords(this.sources, source)
      .filter(
        ({ keyword }) => this.sources.ignoresSiblings(source) || (keyword !== 'properties' && keyword !== 'items'),
      )
      .map(({ keyword, because }) => ({ keyword, because, value: source[keyword] ?? null }));
  }

  private nodesIn(context: Context): Map<JsonObject, Schema> {
    const key = context === NO_CONTEXT ? '{}' : JSON.stringify(context);
    if (key === '{}') return this.plain;
    const nodes = this.inContext.get(key) ?? new Map<JsonObject, Schema>();
    this.inContext.set(key, nodes);
    return nodes;
  }

  private entering(target: Located<Json>, context: Context): Context {
    const scope = this.anchors.enter(context.scope, target);
    return scope === context.scope ? context : { ...context, scope };
  }

  private target(target: Located<Json>, context: Context, forwards = 0): Schema {
    const schema = this.node(target.value, target.pointer, this.entering(target, context), forwards);
    schema.isReferenced = true;
    return schema;
  }

  private referenced(reference: string, context: Context, forwards = 0): Schema {
    if (context !== NO_CONTEXT) return this.target(this.sources.resolve(reference), context, forwards);
    const schema = this.plainTargets.get(reference) ?? this.target(this.sources.resolve(reference), context, forwards);
    this.plainTargets.set(reference, schema);
    return schema;
  }

  private keywordsOf(self: Schema, written: JsonObject, context: Context): Keywords {
    const { isLiteral, onDeparture } = this.options;
    const counted = this.sources.ignoresSiblings(written) ? { $ref: written.$ref } : written;
    const corrections = isLiteral ? undefined : correctionsFor(counted);
    const reading: Reading = {
      self,
      written,
      source: corrections ? { ...counted, ...corrections } : counted,
      context,
      surroundings: new Surroundings(this.sources, written, context, this.direction),
      sources: this.sources,
      keywords: {},
      variant: (more) => this.node(written, self.pointer, { ...context, ...more }),
      target: (target, inner) => this.target(target, inner),
      departs: (kind, detail) => onDeparture?.(self.pointer, { kind, detail }),
    };
    for (const [keyword, value] of membersOf(corrections))
      reading.departs('mistyped', `${keyword}: ${stringifyJson(value).slice(0, 80)}`);
    this.readOwnKeywords(reading);
    this.readWithheld(reading);
    this.readInPlace(reading);
    if (!isLiteral) readMeaning(reading);
    const unread = this.unreadIn(written);
    return unread.length > 0 ? { ...reading.keywords, unread } : reading.keywords;
  }

  private readOwnKeywords({ self, source, context, surroundings, keywords }: Reading): void {
    const child = (keyword: string, value = source[keyword], key?: string | number) =>
      this.node(value, { parent: self, keyword, key }, surroundings.inner);
    const isNullable =
      source.nullable === true && (this.is30 || !(this.options.isLiteral || context.ignoresNullIntent));
    for (const key in source) {
      const value = source[key];
      switch (key) {
        case 'properties':
        case 'patternProperties': {
          const schemas = new Map<string, Schema>();
          if (isObject(value)) for (const name in value) schemas.set(name, child(key, value[name], name));
          if (schemas.size > 0) keywords[key] = schemas;
          break;
        }
        case 'prefixItems':
        case 'items':
          if (Array.isArray(value)) keywords.prefixItems = value.map((item, index) => child(key, item, index));
          else if (key === 'items') keywords.items = child(key);
          break;
        case 'additionalItems':
          if (Array.isArray(source.items)) keywords.items = child(key);
          break;
        case 'additionalProperties':
        case 'propertyNames':
        case 'contains':
        case 'unevaluatedItems':
        case 'unevaluatedProperties':
          keywords[key] = child(key);
          break;
        default:
          readAssertion(keywords, source, key, isNullable);
      }
    }
    if (this.options.isForComparison) readComparedKeywords(keywords, source, child);
  }

  private readWithheld({ written, surroundings: { withheld }, keywords }: Reading): void {
    if (withheld.length === 0) return;
    // Without its tag, no subtype could be sent at all.
    const tag = inheritanceIn(this.sources).isSubtype(written)
      ? inheritanceIn(this.sources).tagNameOf(written)
      : undefined;
    const listed = withheld.filter((name) => keywords.properties?.has(name) && name !== tag);
    if (listed.length > 0) keywords.withheld = [...new Set(listed)];
    const required = keywords.required?.filter((name) => !withheld.includes(name));
    if (required?.length) keywords.required = required;
    else delete keywords.required;
  }

  /** The subschemas that apply to the same value. */
  private readInPlace({ self, source, context, surroundings, keywords }: Reading): void {
    const child = (role: Role, keyword: string, value = source[keyword], key?: string | number) =>
      this.node(value, { parent: self, keyword, key }, surroundings.contextOf(value, role));

    const allOf: Schema[] = [];
    if (typeof source.$ref === 'string') {
      const { value } = this.sources.resolve(source.$ref);
      allOf.push(this.referenced(source.$ref, surroundings.contextOf(value, 'included')));
    }
    if (typeof source.$dynamicRef === 'string') {
      const { inner } = surroundings;
      allOf.push(this.target(this.anchors.resolve(source.$dynamicRef, self.pointer, inner.scope), inner));
    }
    for (const [index, value] of itemsOf(source.allOf).entries()) allOf.push(child('included', 'allOf', value, index));
    if (allOf.length > 0) keywords.allOf = allOf;
    for (const key of context.isBase ? [] : UNION_KEYWORDS) {
      const union = itemsOf(source[key]);
      if (union.length > 0) keywords[key] = union.map((value, index) => child('alternative', key, value, index));
    }
    if (source.not !== undefined) keywords.not = child('condition', 'not');
    if (source.if !== undefined) {
      keywords.if = child('condition', 'if');
      for (const key of ['then', 'else'] as const)
        if (source[key] !== undefined) keywords[key] = child('consequence', key);
    }
    if ((source.dependentRequired ?? source.dependentSchemas ?? source.dependencies) === undefined) return;
    const dependents = new Map<string, Schema>();
    for (const key of ['dependentRequired', 'dependentSchemas', 'dependencies']) {
      for (const [name, value] of membersOf(source[key])) {
        const schema = child('consequence', key, Array.isArray(value) ? { required: value } : value, name);
        const earlier = dependents.get(name);
        dependents.set(name, earlier ? self.derive({ allOf: [earlier, schema] }) : schema);
      }
    }
    keywords.dependentSchemas = dependents;
  }
}
