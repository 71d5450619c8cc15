// The one normal form of a schema, whatever its dialect: JSON Schema 2020-12, with references resolved.

import { childPointer } from '../json/pointer.js';
import type { Json } from '../json/value.js';

/** Who writes the value: `request` is the client, `response` the provider. So a webhook's payload is a `response`. */
export type Direction = 'request' | 'response';

export const JSON_TYPES = ['string', 'integer', 'number', 'boolean', 'object', 'array', 'null'] as const;
export type JsonType = (typeof JSON_TYPES)[number];
export type Numeric = number | bigint;

/** Only what is present constrains. `false` is `type: []`, `const` is `enum`, and `$ref` is a member of `allOf`. */
export interface Keywords {
  /** In the order of JSON_TYPES, and never both `integer` and `number`. */
  type?: readonly JsonType[];
  enum?: readonly Json[];
  format?: string;
  minimum?: Numeric;
  maximum?: Numeric;
  exclusiveMinimum?: Numeric;
  exclusiveMaximum?: Numeric;
  multipleOf?: Numeric;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  /** What a string holds: JSON, unless `contentSyntax` names something else. Read for comparisons alone. */
  contentSchema?: Schema;
  contentSyntax?: string;
  prefixItems?: readonly Schema[];
  items?: Schema;
  contains?: Schema;
  minContains?: number;
  maxContains?: number;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: true;
  unevaluatedItems?: Schema;
  properties?: ReadonlyMap<string, Schema>;
  patternProperties?: ReadonlyMap<string, Schema>;
  additionalProperties?: Schema;
  propertyNames?: Schema;
  required?: readonly string[];
  /** The properties that do not travel in this direction: readOnly in a request, writeOnly in a response. */
  withheld?: readonly string[];
  minProperties?: number;
  maxProperties?: number;
  /** Holds `dependentRequired` too. */
  dependentSchemas?: ReadonlyMap<string, Schema>;
  unevaluatedProperties?: Schema;
  allOf?: readonly Schema[];
  anyOf?: readonly Schema[];
  oneOf?: readonly Schema[];
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
  // These constrain nothing.
  /** The values of an open list: an `x-extensible-enum` in a comparison, or any enum to a tolerant reader. */
  knownValues?: readonly Json[];
  /** Keywords that look like constraints and have no effect. Read for comparisons alone. */
  unread?: readonly { keyword: string; value: Json; because: string }[];
  default?: Json;
  deprecated?: true;
  discriminator?: string;
  /** The names of the schemas that a base with a discriminator stands for. */
  subtypes?: readonly string[];
  /** It stands for the alternatives that a tolerant reader does not know. */
  isUnknownAlternative?: true;
}

export const ANNOTATIONS: ReadonlySet<string> = new Set([
  'default',
  'deprecated',
  'discriminator',
  'subtypes',
  'knownValues',
  'unread',
  'isUnknownAlternative',
]);

/** What the schemas of one document, read for one direction, have in common. */
export interface View {
  readonly direction: Direction;
  readonly is30: boolean;
  /** Whether a withheld property makes a value invalid. Otherwise it is only never required. */
  readonly rejectsWithheld: boolean;
}

/** A pointer, or the way to one. Few schemas are ever asked where they stand. */
export type Position = string | { parent: Schema; keyword: string; key?: string | number };

interface LiteralReading {
  reason: 'discriminator' | 'inheritance' | 'nullable' | 'catch-all';
  schema: Schema;
}

let nextId = 0;

/** A node in a graph that may have cycles. Its keywords are read on first use. */
export class Schema {
  readonly id = nextId++;
  /** Whether a reference leads here. Every cycle has such a schema. */
  isReferenced = false;
  /** Whether it is a base as a subtype includes it, without its choice among subtypes. */
  isInherited = false;
  /** Whether it means just what its source says, whatever the way that led to it. */
  isSelfContained = false;
  /** The schema that this one is a looser reading of. It accepts all that the other does. */
  widens: Schema | undefined;
  #literal: LiteralReading | undefined;
  #keywords: Keywords | ((self: Schema) => Keywords);

  constructor(
    keywords: Keywords | ((self: Schema) => Keywords),
    readonly view?: View,
    private readonly position: Position = '',
    /** As the document has it, with its examples and descriptions. */
    readonly source?: Json,
  ) {
    this.#keywords = keywords;
  }

  get keywords(): Keywords {
    if (typeof this.#keywords === 'function') this.#keywords = this.#keywords(this);
    return this.#keywords;
  }

  /** The same schema read by the letter, where a discriminator, `nullable` or a `oneOf` was read by its intent. */
  get literal(): LiteralReading | undefined {
    return this.keywords && this.#literal;
  }

  set literal(reading: LiteralReading) {
    this.#literal = reading;
  }

  get pointer(): string {
    if (typeof this.position === 'string') return this.position;
    const { parent, keyword, key } = this.position;
    return childPointer(parent.pointer, keyword, ...(key === undefined ? [] : [key]));
  }

  /** A schema that the document does not spell out, and that stands where this one does. */
  derive(keywords: Keywords): Schema {
    return new Schema(keywords, this.view, this.position);
  }
}

export const ANYTHING = new Schema({});
export const NOTHING = new Schema({ type: [] });

const expressions = new Map<string, RegExp | undefined>();

/** Real documents hold patterns that are only valid outside Unicode mode, and some that are not ECMAScript at all. */
export function regExpOf(pattern: string): RegExp | undefined {
  const compile = (flags: string) => {
    try {
      return new RegExp(pattern, flags);
    } catch {
      return undefined;
    }
  };
  if (!expressions.has(pattern)) expressions.set(pattern, compile('u') ?? compile(''));
  return expressions.get(pattern);
}

/** The properties that a schema describes. It may name others only to allow them. */
export function describedProperties({ properties }: Keywords): [name: string, schema: Schema][] {
  return [...(properties ?? [])].filter(([, schema]) => schema !== ANYTHING);
}

/** What one schema's own keywords ask of the property `name`. */
export function propertySchemas({ keywords, view }: Schema, name: string): Schema[] {
  if (view?.rejectsWithheld && keywords.withheld?.includes(name)) return [NOTHING];
  const listed = keywords.properties?.get(name);
  const schemas = listed ? [listed] : [];
  if (listed && !keywords.patternProperties) return schemas;
  for (const [pattern, schema] of keywords.patternProperties ?? []) {
    if (regExpOf(pattern)?.test(name)) schemas.push(schema);
  }
  return schemas.length === 0 && keywords.additionalProperties ? [keywords.additionalProperties] : schemas;
}

/** What one schema's own keywords ask of the item at `index`. */
export function itemSchema({ keywords }: Schema, index: number): Schema | undefined {
  return keywords.prefixItems?.[index] ?? keywords.items;
}
