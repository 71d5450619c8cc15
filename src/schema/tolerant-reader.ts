// What the tolerant reader accepts of a provider. The diff, the gate and the generated client all take it from here.
// It accepts growth: unknown properties, unknown values of an enum, unknown alternatives, and values past the old
// bounds. It still relies on the presence, type and nullability of what it knows, and on formats that decide parsing.

import type { Json } from '../json/value.js';
import {
  acceptsNothing,
  conjunctsOf,
  includedBy,
  intersectionOf,
  possibleSchemas,
  unionOf,
  unionsOf,
} from './composition.js';
import { propertyNamesIn } from './field-lookup.js';
import { listedValues, NORMAL_FORM } from './listed-values.js';
import { ANYTHING, JSON_TYPES, type JsonType, type Keywords, Schema } from './normal-form.js';
import { tagOfUnion } from './tags.js';
import { KINDS, kindOf, kindsOf, possibleKinds, typedValues } from './types.js';
import { accepts } from './validation/accepts.js';

/** A value of these formats is a plain string to a program, so they limit it as a pattern does. */
const PATTERN_FORMATS: ReadonlySet<string> = new Set(
  `email idn-email hostname idn-hostname uri uri-reference uri-template url iri iri-reference json-pointer
  json-pointer-uri-fragment relative-json-pointer regex`.split(/\s+/),
);

const KEPT = ['type', 'required', 'withheld', 'contentSyntax', 'if', 'default', 'deprecated', 'knownValues'] as const;

const NAMED = /^\/components\/schemas\/[^/]+$/;
const OBJECT = new Schema({ type: ['object'] });
const ANY_OF_KIND = { string: '', number: 0, boolean: true, array: [] };

function typesOfValues(keywords: Keywords): JsonType[] {
  const isInteger = (value: Json) => Number.isInteger(value) && !keywords.type?.includes('number');
  const types = typedValues(keywords).map((value) => (isInteger(value) ? 'integer' : kindOf(value)));
  return JSON_TYPES.filter((type) => types.includes(type) && (type !== 'integer' || !types.includes('number')));
}

function opened(keywords: Keywords): Keywords {
  return { type: typesOfValues(keywords), knownValues: typedValues(keywords) };
}

/** The listed values by which an alternative is recognised: those of the union's tag, or else of its constants. */
function tagsOf(alternative: Schema, tag: string | undefined): Map<string, Schema> {
  const tags = new Map<string, Schema>();
  for (const name of tag === undefined ? propertyNamesIn([alternative]) : [tag]) {
    const values = listedValues(NORMAL_FORM, alternative, name);
    if (values && (tag !== undefined || values.length === 1)) tags.set(name, new Schema({ enum: values }));
  }
  return tags;
}

/** The values that a reader takes for this alternative: by their tag, or else by their kind and required properties. */
function lookalikesOf(alternative: Schema, tag: string | undefined, above: readonly Schema[] = []): Schema {
  const atoms = conjunctsOf([alternative]).filter((atom) => !above.includes(atom));
  const properties = tagsOf(alternative, tag);
  const required = atoms.flatMap(({ keywords }) => keywords.required ?? []);
  const inner = atoms.flatMap((holder) =>
    unionsOf(holder.keywords).map(({ alternatives }) => {
      const innerTag = tagOfUnion(holder, alternatives);
      return new Schema(unionOf(alternatives.map((one) => lookalikesOf(one, innerTag, [...above, ...atoms]))));
    }),
  );
  const byShape = new Schema({ type: kindsOf(atoms), properties, required, ...intersectionOf(inner) });
  if (tag === undefined || properties.size === 0) return byShape;
  return new Schema(unionOf([new Schema({ type: ['object'], properties, required: [tag] }), byShape]));
}

/** The tags that all of a union's objects have, each open to new values of its type. */
function sharedTags(alternatives: readonly Schema[], tag: string | undefined): Map<string, Schema> {
  const objects = alternatives.filter((one) => possibleKinds(one).includes('object')).map((one) => tagsOf(one, tag));
  const names = [...(objects[0]?.keys() ?? [])].filter((name) => objects.every((tags) => tags.has(name)));
  return new Map(
    names.map((name) => [
      name,
      new Schema(opened({ enum: objects.flatMap((tags) => tags.get(name)?.keywords.enum ?? []) })),
    ]),
  );
}

/** The values that are none of a union's alternatives. Undefined for an enum, or for one schema that may be null. */
function unknownAlternative(
  holder: Schema,
  alternatives: readonly Schema[],
  tag: string | undefined,
): Schema | undefined {
  const solid = alternatives.filter((one) => possibleKinds(one).some((kind) => kind !== 'null'));
  const isEnum = solid.every((one) => listedValues(NORMAL_FORM, one));
  // Generators wrap a reference in a union of one, to put a description beside it. A named union of one is meant to grow.
  const isChoice = solid.length > 1 || tag !== undefined || (alternatives.length === 1 && NAMED.test(holder.pointer));
  if (isEnum || !isChoice) return undefined;
  const known = new Schema(unionOf(solid.map((one) => lookalikesOf(one, tag))));
  const hasTag = (one: Schema) => possibleSchemas([one]).some(({ keywords }) => keywords.required?.includes(tag ?? ''));
  const isTagged = tag !== undefined && solid.every(hasTag);
  // A known alternative may take every string, number, boolean or list for its own.
  const kinds = kindsOf([]).filter(
    (kind) => kind === 'object' || (kind !== 'null' && !accepts(known, ANY_OF_KIND[kind])),
  );
  const properties = sharedTags(solid, tag);
  return new Schema({
    ...(isTagged ? { ...OBJECT.keywords, required: [tag] } : { type: kinds }),
    ...(properties.size > 0 && { properties }),
    not: known,
    isUnknownAlternative: true,
  });
}

export class TolerantReader {
  private readonly open = new Map<Schema, Schema>();
  private readonly settled = new Map<Schema, Schema>();

  /** All that the reader accepts in place of `schema`. */
  readonly of = (schema: Schema): Schema => this.reading(schema, true);

  /** With `isOpen`, the schema's unions take unknown alternatives. A union within an alternative leaves that to the outer. */
  private reading(schema: Schema, isOpen: boolean): Schema {
    if (schema === ANYTHING) return schema;
    const hasUnion = () => conjunctsOf([schema]).some(({ keywords }) => unionsOf(keywords).length > 0);
    const readings = isOpen || !hasUnion() ? this.open : this.settled;
    let reading = readings.get(schema);
    if (!reading) {
      reading = new Schema(() => this.keywordsOf(schema, isOpen), schema.view, schema.pointer, schema.source);
      reading.widens = schema;
      readings.set(schema, reading);
    }
    // The first reference to a schema may be read after the schema itself.
    reading.isReferenced = schema.isReferenced;
    return reading;
  }

  /** A property that the schema forbids is one that the reader does not know. */
  private readonly member = (schema: Schema): Schema =>
    conjunctsOf([schema]).some(acceptsNothing) ? ANYTHING : this.of(schema);

  private union(holder: Schema, alternatives: readonly Schema[], isOpen: boolean): Keywords {
    const tag = tagOfUnion(holder, alternatives);
    const unknown = isOpen ? unknownAlternative(holder, alternatives, tag) : undefined;
    const known = alternatives.map((alternative) => {
      const reading = this.reading(alternative, isOpen && !unknown);
      const properties = unknown || !isOpen ? tagsOf(alternative, tag) : undefined;
      if (!properties?.size) return reading;
      // A schema that lists properties and no type would be typed as an object alone.
      const type = kindsOf(conjunctsOf([alternative]));
      return alternative.derive({
        ...(type.length > 1 && type.length < KINDS.length && { type }),
        ...intersectionOf([reading]),
        properties,
      });
    });
    return unionOf(unknown ? [...known, unknown] : known);
  }

  private keywordsOf(schema: Schema, isOpen: boolean): Keywords {
    const { keywords } = schema;
    const result: Keywords = Object.fromEntries(
      KEPT.flatMap((name) => (name in keywords ? [[name, keywords[name]]] : [])),
    );
    if (acceptsNothing(schema)) return keywords;
    if (keywords.enum) Object.assign(result, opened(keywords));
    if (keywords.format !== undefined && !PATTERN_FORMATS.has(keywords.format)) result.format = keywords.format;
    for (const name of ['items', 'additionalProperties', 'unevaluatedItems', 'unevaluatedProperties'] as const) {
      const rest = keywords[name] && this.member(keywords[name]);
      if (rest && rest !== ANYTHING) result[name] = rest;
    }
    for (const name of ['properties', 'patternProperties'] as const) {
      const members = keywords[name];
      if (members) result[name] = new Map([...members].map(([key, each]) => [key, this.member(each)]));
    }
    if (keywords.prefixItems) result.prefixItems = keywords.prefixItems.map(this.of);
    if (keywords.contentSchema) result.contentSchema = this.of(keywords.contentSchema);
    // `not` can say that a value is never null.
    if (keywords.not && Object.keys(keywords.not.keywords).join() === 'type') result.not = keywords.not;

    const same = (inner: Schema) => this.reading(inner, isOpen);
    for (const name of ['then', 'else'] as const) if (keywords[name]) result[name] = same(keywords[name]);
    if (keywords.dependentSchemas) {
      result.dependentSchemas = new Map([...keywords.dependentSchemas].map(([name, each]) => [name, same(each)]));
    }
    const [union, second] = unionsOf(keywords).map(({ alternatives }) => this.union(schema, alternatives, isOpen));
    const included = [...includedBy(keywords).map(same), ...(second ? [schema.derive(second)] : [])];
    return { ...result, ...union, ...(included.length > 0 && intersectionOf(included)) };
  }
}
