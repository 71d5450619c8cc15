import { childPointer, valueAt } from '../../json/pointer.js';
import { type Located } from '../../json/references.js';
import {
  isObject,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  textOf,
} from '../../json/value.js';
import { type Direction, type Keywords, type Position, Schema, type View } from '../normal-form.js';
import { readAssertion } from './assertions.js';
import { readComparedKeywords } from './compared-keywords.js';
import { DynamicAnchors, type DynamicScope, idOf } from './dynamic-references.js';
import { mappedPointer, SourceSchemas } from './source-schemas.js';

export interface ReaderOptions {
  /** Whether a readOnly property in a request, or a writeOnly one in a response, makes a value invalid. */
  rejectsWithheld?: boolean;
  /** Whether a base schema with a discriminator's mapping stands for its mapped subtypes. */
  followsSubtypes?: boolean;
  /** Whether `contentSchema` and `x-extensible-enum` are read, which validators ignore. */
  isForComparison?: boolean;
}

/** What a schema's meaning takes from the way that led to it. Most schemas have none of it. */
interface Context {
  scope?: DynamicScope;
  /** Withheld by a schema that applies to the same value. */
  withheld?: string[];
  /** Included by one of its own subtypes, so it does not choose among them again. */
  isBase?: true;
  ignoresDiscriminator?: true;
  ignoresNullIntent?: true;
}

const NO_CONTEXT: Context = {};
const MAX_FORWARDS = 100;

const MEANINGFUL = new Set(
  `type enum const format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength pattern
  prefixItems items contains minItems maxItems uniqueItems unevaluatedItems properties patternProperties
  additionalProperties propertyNames required minProperties maxProperties dependentRequired dependentSchemas
  dependencies unevaluatedProperties allOf anyOf oneOf not if $ref $dynamicRef nullable default deprecated
  discriminator contentSchema x-extensible-enum`.split(/\s+/),
);

function saysOnly(source: JsonObject, keyword: string): boolean {
  for (const key in source) if (key !== keyword && MEANINGFUL.has(key)) return false;
  return true;
}

function tagged(schema: Schema, name: string, values: readonly Json[]): Schema {
  const properties = new Map([[name, schema.derive({ enum: values })]]);
  return schema.derive({ allOf: [schema], properties, required: [name] });
}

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
    this.sources = new SourceSchemas(document);
    this.anchors = new DynamicAnchors(document);
    this.is30 = this.sources.is30;
    this.rejectsWithheld = options.rejectsWithheld ?? false;
  }

  /** A schema of the document. One that is absent accepts everything. */
  read({ value, pointer }: Located<Json | undefined>): Schema {
    return this.node(value, pointer, NO_CONTEXT);
  }

  private node(source: Json | undefined, position: Position, outer: Context, forwards = 0): Schema {
    if (!isObject(source)) return new Schema(source === false ? { type: [] } : {}, this, position, source);
    let context = outer;
    if (source.$defs !== undefined || source.$dynamicAnchor !== undefined || idOf(source) !== undefined) {
      context = this.entering({ value: source, pointer: new Schema({}, this, position).pointer }, outer);
    }
    if (forwards < MAX_FORWARDS) {
      if (typeof source.$ref === 'string' && (saysOnly(source, '$ref') || this.sources.ignoresSiblings(source))) {
        return this.referenced(source.$ref, context, forwards + 1);
      }
      const only = Array.isArray(source.allOf) && source.allOf.length === 1 ? source.allOf[0] : undefined;
      if (only !== undefined && saysOnly(source, 'allOf')) {
        const inner = { parent: new Schema({}, this, position), keyword: 'allOf', key: 0 };
        return this.node(only, inner, this.including(source, only, context), forwards + 1);
      }
    }
    const nodes = this.nodesIn(context);
    let schema = nodes.get(source);
    if (!schema) {
      schema = new Schema((self) => this.keywordsOf(self, source, context), this, position, source);
      schema.isSelfContained = nodes === this.plain;
      nodes.set(source, schema);
    }
    return schema;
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

  /** The context in which `holder` includes a schema through `allOf` or `$ref`. */
  private including(holder: JsonObject, included: Json, context: Context): Context {
    const [base] = this.sources.conjunction(included).filter((part) => !saysOnly(part, '$ref'));
    if (!base || (base.oneOf ?? base.anyOf ?? base.discriminator) === undefined) return context;
    const isExtended = !saysOnly(holder, 'allOf') || (Array.isArray(holder.allOf) && holder.allOf.length > 1);
    const isParent = (base.oneOf ?? base.anyOf) === undefined && isExtended && holder.nullable !== true;
    return isParent || this.sources.inheritsFrom(holder, base) ? { ...context, isBase: true } : context;
  }

  private keywordsOf(self: Schema, source: JsonObject, context: Context): Keywords {
    const keywords: Keywords = {};
    const inner = context.scope ? { scope: context.scope } : NO_CONTEXT;
    const child = (keyword: string, value = source[keyword], key?: string | number) =>
      this.node(value, { parent: self, keyword, key }, inner);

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
          readAssertion(keywords, source, key, this.is30);
      }
    }
    if (this.options.isForComparison) readComparedKeywords(keywords, source, child);

    const own = this.sources.flagged(source, this.direction === 'request' ? 'readOnly' : 'writeOnly');
    const withheld = context.withheld ? [...own, ...context.withheld] : own;
    if (withheld.length > 0) {
      const listed = withheld.filter((name) => keywords.properties?.has(name));
      if (listed.length > 0) keywords.withheld = [...new Set(listed)];
      const required = keywords.required?.filter((name) => !withheld.includes(name));
      if (required?.length) keywords.required = required;
      else delete keywords.required;
    }
    this.readInPlace(self, keywords, source, inner, withheld, context.isBase);
    if (isObject(source.discriminator) && !context.isBase) this.readDiscriminator(self, keywords, source, context);
    const isNullable = this.is30 && source.nullable === true && !context.ignoresNullIntent;
    return isNullable ? this.withNull(self, keywords, source, context) : keywords;
  }

  private readInPlace(
    self: Schema,
    keywords: Keywords,
    source: JsonObject,
    inner: Context,
    withheld: string[],
    isBase = false,
  ): void {
    const contextOf = (value: Json | undefined): Context => {
      if (withheld.length === 0 || !isObject(value)) return inner;
      const required = this.sources.requiredWithin(value);
      const known = this.sources.flagged(value, this.direction === 'request' ? 'readOnly' : 'writeOnly');
      const names = withheld.filter((name) => required.has(name) && !known.includes(name));
      return names.length > 0 ? { ...inner, withheld: [...new Set(names)].sort() } : inner;
    };
    const child = (keyword: string, value = source[keyword], key?: string | number, context = contextOf(value)) =>
      this.node(value, { parent: self, keyword, key }, context);

    const allOf: Schema[] = [];
    if (typeof source.$ref === 'string') {
      const { value } = this.sources.resolve(source.$ref);
      const context = contextOf(value);
      const isExtended = source.properties !== undefined || source.allOf !== undefined;
      allOf.push(this.referenced(source.$ref, isExtended ? this.including(source, value, context) : context));
    }
    if (typeof source.$dynamicRef === 'string') {
      allOf.push(this.target(this.anchors.resolve(source.$dynamicRef, self.pointer, inner.scope), inner));
    }
    if (Array.isArray(source.allOf)) {
      for (const [index, value] of source.allOf.entries()) {
        allOf.push(child('allOf', value, index, this.including(source, value, contextOf(value))));
      }
    }
    if (allOf.length > 0) keywords.allOf = allOf;
    for (const key of ['anyOf', 'oneOf'] as const) {
      const union = source[key];
      if (Array.isArray(union) && union.length > 0 && !isBase) {
        keywords[key] = union.map((value, index) => child(key, value, index));
      }
    }
    if (source.not !== undefined) keywords.not = child('not', source.not, undefined, inner);
    if (source.if !== undefined) {
      keywords.if = child('if', source.if, undefined, inner);
      for (const key of ['then', 'else'] as const) if (source[key] !== undefined) keywords[key] = child(key);
    }
    if ((source.dependentRequired ?? source.dependentSchemas ?? source.dependencies) === undefined) return;
    const dependents = new Map<string, Schema>();
    for (const key of ['dependentRequired', 'dependentSchemas', 'dependencies']) {
      for (const [name, value] of membersOf(source[key])) {
        const schema = child(key, Array.isArray(value) ? { required: value } : value, name);
        const earlier = dependents.get(name);
        dependents.set(name, earlier ? self.derive({ allOf: [earlier, schema] }) : schema);
      }
    }
    keywords.dependentSchemas = dependents;
  }

  /** A discriminator selects one alternative, also where several would match. */
  private readDiscriminator(self: Schema, keywords: Keywords, source: JsonObject, context: Context): void {
    const name = textOf(member(source.discriminator, 'propertyName'));
    const mapping = member(source.discriminator, 'mapping');
    if (name === undefined) return;
    keywords.discriminator = name;
    if (context.ignoresDiscriminator || member(source.discriminator, 'defaultMapping') !== undefined) return;
    const key = keywords.oneOf ? 'oneOf' : 'anyOf';
    const union = keywords[key];
    if (union) {
      const tags = this.sources.tagsOf(source[key] as Json[], name, mapping);
      if (!tags) return;
      keywords[key] = union.map((schema, index) => tagged(schema, name, tags[index] ?? []));
    } else {
      const subtypes = (this.options.followsSubtypes ? membersOf(mapping) : []).map(([tag, target]) => {
        const pointer = mappedPointer(target);
        const value = valueAt(this.document, pointer);
        const isOther = value !== undefined && value !== source;
        const own = new Schema({}, this, childPointer(self.pointer, 'discriminator', 'mapping', tag));
        return tagged(isOther ? this.target({ value, pointer }, NO_CONTEXT) : own, name, [tag]);
      });
      if (subtypes.length === 0) return;
      keywords.anyOf = subtypes;
    }
    const schema = this.node(source, self.pointer, { ...context, ignoresDiscriminator: true });
    self.literal = { reason: 'discriminator', schema };
  }

  /** By the letter of 3.0.3, `nullable` only widens `type`. Authors mean that null is allowed, whatever else is said. */
  private withNull(self: Schema, keywords: Keywords, source: JsonObject, context: Context): Keywords {
    const isComposed = (keywords.allOf ?? keywords.anyOf ?? keywords.oneOf) !== undefined;
    if (!isComposed && (!keywords.enum || keywords.enum.includes(null))) return keywords;
    const schema = this.node(source, self.pointer, { ...context, ignoresNullIntent: true });
    self.literal = { reason: 'nullable', schema };
    if (isComposed) {
      const annotations = Object.entries(keywords).filter(([key]) => key === 'default' || key === 'deprecated');
      return { ...Object.fromEntries(annotations), anyOf: [schema, self.derive({ type: ['null'] })] };
    }
    return { ...keywords, enum: [...(keywords.enum ?? []), null] };
  }
}
