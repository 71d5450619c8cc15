// Where the letter of a schema is not what its author meant, these steps rewrite the keywords that were read.
// Each has one evident meaning behind it. What has none stays as written, and the diff calls an edit to it unproven.

import { lastKey } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { itemsOf, type Json, type JsonObject } from '../../json/value.js';
import { UNION_KEYWORDS } from '../composition.js';
import { ANYTHING, type Keywords, NOTHING, regExpOf, Schema } from '../normal-form.js';
import { kindOf } from '../types.js';
import { typeList } from './assertions.js';
import type { Context, Surroundings } from './context.js';
import type { Departure } from './departures.js';
import { discriminatorOf } from './discriminator.js';
import type { Family, Subtype } from './family.js';
import {
  isBareNull,
  isBareObject,
  limitsOtherProperties,
  orNullParts,
  saysNullable,
  saysOnly,
  typesStated,
} from './idioms.js';
import { inheritanceIn } from './inheritance.js';
import type { SourceSchemas } from './source-schemas.js';
import type { Selector } from './subtype-tags.js';

/** One schema while it is being read. */
export interface Reading {
  self: Schema;
  /** As the document has it. */
  written: JsonObject;
  /** With what is mistyped corrected, and without what the dialect ignores. */
  source: JsonObject;
  context: Context;
  surroundings: Surroundings;
  sources: SourceSchemas;
  keywords: Keywords;
  /** The same schema in a context that says more. */
  variant(more: Context): Schema;
  /** A named schema that it stands for. */
  target(target: Located<Json>, context: Context): Schema;
  departs(kind: Departure['kind'], detail?: string): void;
}

function readImpliedType({ source, surroundings, keywords, departs }: Reading): void {
  const implied = surroundings.impliedTypes();
  if (implied.length === 0) return;
  keywords.type = typeList([...implied, ...(source.nullable === true ? ['null'] : [])]);
  departs('implied-type', implied[0]);
}

/** `type: array` beside a list of plain values: the list is that of the items. */
function readListedItems({ self, keywords, departs }: Reading): void {
  const values = keywords.enum?.filter((value) => value !== null);
  if (keywords.type?.[0] !== 'array' || !values?.length || values.some((value) => kindOf(value) === 'array')) return;
  keywords.items = self.derive({ ...(keywords.items && { allOf: [keywords.items] }), enum: values });
  delete keywords.enum;
  departs('listed-items');
}

/** Generators write `type: object` for "no particular type", as in TypeScript's `string & {}`. */
function readContradictedObject({ source, sources, keywords, departs }: Reading): void {
  const included = itemsOf(source.allOf);
  const beside = [...included, ...(typeof source.$ref === 'string' ? [{ $ref: source.$ref }] : [])];
  if (beside.length === 0 && keywords.type?.[0] !== 'object') return;
  const isOther = (schema: Json) => !sources.mayBeObject(schema) && !isBareNull(schema);
  const hasOnlyOthers = (schema: Json) =>
    isOther(schema) ||
    sources.conjunction(schema).some((part) => sources.unions(part).some((one) => one.every(isOther)));
  const { allOf, anyOf, oneOf, $ref, enum: listed, ...own } = source;
  const hasOtherValues =
    keywords.enum?.some((value) => value !== null) && !typesStated({ enum: listed }).includes('object');
  const isContradicted = hasOtherValues || beside.some(hasOnlyOthers);
  if (
    source.type === 'object' &&
    isBareObject(own) &&
    (isContradicted || sources.unions(source).flat().some(isOther))
  ) {
    delete keywords.type;
    departs('contradicted-type');
  }
  if (!isContradicted && !(source.type !== undefined && isOther(own))) return;
  const isFiller = ({ source: part }: Schema) => {
    const parts = sources.conjunction(part).filter((each) => !saysOnly(each, '$ref'));
    return parts.length > 0 && parts.every(isBareObject) && parts.some(({ type }) => type !== undefined);
  };
  if (!keywords.allOf?.some(isFiller)) return;
  keywords.allOf = keywords.allOf.filter((part) => !isFiller(part));
  if (keywords.allOf.length === 0) delete keywords.allOf;
  departs('contradicted-type');
}

/** `additionalProperties` is not meant to refuse what its schema requires, or what those that apply with it list. */
function readClosedObject({ source, surroundings, keywords, departs }: Reading): void {
  if (!limitsOtherProperties(source)) return;
  const patterns = [...(keywords.patternProperties?.keys() ?? [])];
  const isUnlisted = (name: string) =>
    !keywords.properties?.has(name) && !patterns.some((pattern) => regExpOf(pattern)?.test(name));
  const names = surroundings.allowedNames().filter(isUnlisted);
  if (names.length === 0) return;
  keywords.properties = new Map([...(keywords.properties ?? []), ...names.map((name) => [name, ANYTHING] as const)]);
  departs('closed-object', names[0]);
}

function readBareNull({ source, keywords, departs }: Reading): void {
  const orNull: unknown[] = orNullParts(source);
  if (orNull.length > 0)
    keywords.allOf = keywords.allOf?.map((part) => (orNull.includes(part.source) ? part.derive({}) : part));
  for (const key of UNION_KEYWORDS) {
    const written = itemsOf(source[key]);
    const union = keywords[key];
    if (!union || !written.some(isBareNull) || written.every(isBareNull)) continue;
    keywords[key] = union.map((one, index) => (isBareNull(written[index]) ? one.derive({ type: ['null'] }) : one));
    departs('bare-null');
  }
}

function readAsAnyOf(keywords: Keywords): void {
  if (!keywords.oneOf || keywords.anyOf) return;
  keywords.anyOf = keywords.oneOf;
  delete keywords.oneOf;
}

/** By the letter, a `oneOf` refuses every value of an alternative that another takes in whole. */
function readCatchAll({ self, source, sources, keywords, departs }: Reading): void {
  if (!keywords.oneOf || keywords.anyOf) return;
  const written = itemsOf(source.oneOf);
  const alternatives = written.map((one) => sources.conjunction(one).filter((part) => !saysOnly(part, '$ref')));
  const objects = alternatives.filter((_, at) => sources.mayBeObject(written[at] ?? true));
  const strings = alternatives.filter((parts) => parts.some((part) => typesStated(part).join() === 'string'));
  const inherited = new Set(alternatives.flatMap((parts) => parts.slice(1)));
  const hasCatchAll =
    (objects.length > 1 && objects.some((parts) => parts.every(isBareObject))) ||
    (strings.length > 1 && strings.some((parts) => parts.every((part) => saysOnly(part, 'type')))) ||
    alternatives.some(([head]) => head && inherited.has(head));
  if (!hasCatchAll) return;
  self.literal = { reason: 'catch-all', schema: self.derive({ ...keywords }) };
  readAsAnyOf(keywords);
  departs('catch-all');
}

/** The values of `schema` that have its tag. A subtype stands at its own `place`, and is never null. */
function selected(schema: Schema, name: string, { tags, isOptional, isFallback }: Selector, place?: Schema): Schema {
  const listed = tags.length > 0 ? schema.derive({ enum: tags }) : NOTHING;
  const properties = new Map([[name, isFallback ? schema.derive({ not: listed }) : listed]]);
  return (place ?? schema).derive({
    ...(place && { type: ['object'] }),
    allOf: [schema],
    properties,
    ...(!isOptional && !isFallback && { required: [name] }),
  });
}

/** A discriminator selects one alternative, also where several would match. Returns whether there is one that does. */
function readTaggedUnion({ self, written, source, sources, keywords, variant }: Reading): boolean {
  const key = keywords.oneOf ? 'oneOf' : 'anyOf';
  const tags = keywords[key] && inheritanceIn(sources).tagsOfUnion(written, itemsOf(source[key]));
  if (!tags) return false;
  keywords[key] = keywords[key]?.map((schema, index) => {
    const selector = tags.selectors[index];
    return selector ? selected(schema, tags.name, selector) : schema;
  });
  if (tags.mayOverlap) readAsAnyOf(keywords);
  self.literal = { reason: 'discriminator', schema: variant({ ignoresDiscriminator: true }) };
  return true;
}

function annotationsOf({ default: fallback, deprecated }: Keywords): Keywords {
  return { ...(fallback !== undefined && { default: fallback }), ...(deprecated && { deprecated }) };
}

/** A subtype as one alternative of its base: it alone, without the subtypes that it stands for in turn. */
function subtypeAlone(reading: Reading, name: string, subtype: Subtype): Schema {
  const { written, context, sources, surroundings, target } = reading;
  const { ignoresNullIntent, ...outer } = context;
  const base = () => target({ value: written, pointer: reading.self.pointer }, { ...outer, isInherited: true });
  if (subtype.value === written) return base();
  const inheritance = inheritanceIn(sources);
  if (!sources.conjunction(subtype.value).includes(written)) {
    const stranger = target(subtype, surroundings.contextOf(subtype.value, 'alternative'));
    return stranger.derive({ allOf: [base(), stranger] });
  }
  // In the context of its own name, a subtype keeps that name in generated code.
  const isAlone = inheritance.familyOf(subtype.value)?.name !== name && inheritance.isKindOfBase(subtype.value);
  return target(subtype, isAlone ? outer : { ...outer, isInherited: true });
}

/** A base with a discriminator stands for its subtypes. */
function readSubtypes(reading: Reading, { name, subtypes }: Family): void {
  const { self, keywords, variant, departs } = reading;
  const anyOf = subtypes.map((subtype) =>
    selected(
      subtypeAlone(reading, name, subtype),
      name,
      subtype,
      new Schema({}, self.view, subtype.pointer || self.pointer),
    ),
  );
  reading.keywords = { ...annotationsOf(keywords), discriminator: name, subtypes: keywords.subtypes, anyOf };
  self.literal = { reason: 'inheritance', schema: variant({ ignoresDiscriminator: true }) };
  if (keywords.discriminator !== undefined) departs('inheritance');
}

function readDiscriminator(reading: Reading): boolean {
  const { self, written, source, sources, context, keywords, variant } = reading;
  const family = context.isInherited ? undefined : inheritanceIn(sources).familyOf(written);
  const name = context.isBase || context.isInherited ? undefined : discriminatorOf(source)?.name;
  if (name !== undefined) keywords.discriminator = name;
  if (family) keywords.subtypes = family.subtypes.map(({ pointer }) => lastKey(pointer));
  if (context.ignoresDiscriminator) return false;
  if (family) readSubtypes(reading, family);
  if (family || readTaggedUnion(reading)) return true;
  const own = context.isInherited ? undefined : inheritanceIn(sources).ownTagsOf(written);
  if (!own) return false;
  const properties = new Map([[own.name, self.derive({ enum: own.tags })]]);
  keywords.allOf = [...(keywords.allOf ?? []), self.derive({ properties })];
  self.literal = { reason: 'discriminator', schema: variant({ ignoresDiscriminator: true }) };
  return false;
}

/** By the letter of 3.0.3, `nullable` only widens `type`. Authors mean that null is allowed, whatever else is said. */
function readNullable(reading: Reading): void {
  const { self, written, sources, context, keywords, variant, departs } = reading;
  if (context.ignoresNullIntent || !saysNullable(written) || isBareNull(written)) return;
  if (!sources.is30 || written.$ref !== undefined || written.nullable === undefined) departs('ignored-nullable');
  const isComposed = (keywords.allOf ?? keywords.anyOf ?? keywords.oneOf) !== undefined;
  if (!isComposed && (!keywords.enum || keywords.enum.includes(null))) return;
  const schema = variant({ ignoresNullIntent: true });
  self.literal = { reason: 'nullable', schema };
  reading.keywords = isComposed
    ? { ...annotationsOf(keywords), anyOf: [schema, self.derive({ type: ['null'] })] }
    : { ...keywords, enum: [...(keywords.enum ?? []), null] };
}

export function readMeaning(reading: Reading): void {
  readImpliedType(reading);
  readListedItems(reading);
  readContradictedObject(reading);
  readClosedObject(reading);
  readBareNull(reading);
  if (!readDiscriminator(reading)) readCatchAll(reading);
  readNullable(reading);
}
