// Schemas as TypeScript types, printed from the normal form, so that a type says what the validator checks.
import { type Json, member, textOf } from '../../json/value.js';
import { isFile } from '../../openapi/wire/content.js';
import { includedBy, membersOfComposition, unionsOf } from '../../schema/composition.js';
import { listedValues, NORMAL_FORM } from '../../schema/listed-values.js';
import { NARROWED } from '../../schema/narrowing.js';
import { describedProperties, type JsonType, type Keywords, type Schema } from '../../schema/normal-form.js';
import { typedValues, typesMeant } from '../../schema/types.js';
import type { Definition, NamedSchemas } from './definitions.js';
import type { NativeTypes } from './native-types.js';
import { commentText, docComment, literal } from './text.js';
import {
  EMPTY_OBJECT,
  intersection,
  listOf,
  mapOf,
  NEVER,
  objectOf,
  oneOfValues,
  type Property,
  simple,
  type TypeCode,
  tupleOf,
  UNKNOWN,
  union,
} from './type-code.js';

/** To a tolerant reader, the values of these types other than the known ones. */
function unknownValues(types: readonly JsonType[], known: readonly Json[] = []): TypeCode {
  const ofType = (type: JsonType) => {
    if (type === 'string') return simple('$UnknownString');
    if (type === 'integer' || type === 'number') return simple('$UnknownNumber');
    if (type === 'array' || type === 'object') return simple('$UnknownObject');
    return oneOfValues((type === 'null' ? [null] : [true, false]).filter((value) => !known.includes(value)));
  };
  return union(types.map(ofType));
}

/** It shows its tags, so that a `switch` can read them, and nothing else, so that `in` rules it out. */
function unknownAlternative({ type = [], properties, required = [] }: Keywords, holder: Keywords): TypeCode {
  const meant = typesMeant(holder);
  const value = unknownValues(type.filter((each) => meant?.includes(each) ?? true));
  if (!properties) return value;
  const tags = [...properties].map(([name, { keywords }]) => ({
    name,
    type: unknownValues(keywords.type ?? [], keywords.knownValues),
    isRequired: required.includes(name),
  }));
  return tags.some((tag) => tag.type === NEVER && tag.isRequired) ? NEVER : intersection([objectOf(tags), value]);
}

/** The only keys that an object may have, where `propertyNames` lists them. */
function listedKeys({ propertyNames }: Keywords): string[] | undefined {
  return propertyNames && listedValues(NORMAL_FORM, propertyNames)?.filter((key) => typeof key === 'string');
}

/** Whether it is short enough to be written a second time. */
function isShort(type: TypeCode): boolean {
  return type.form === 'union' ? type.members.every(isShort) : type.form === 'simple';
}

export function proseOf(source: Json | undefined): string | undefined {
  const text = textOf(member(source, 'description')) ?? textOf(member(source, 'title'));
  return text && commentText(text);
}

function propertyComment(holder: Schema, name: string, { source, keywords }: Schema): string {
  const lines = [
    proseOf(member(member(holder.source, 'properties'), name)) ?? proseOf(source),
    keywords.deprecated && '@deprecated',
    keywords.default !== undefined && `@default ${commentText(literal(keywords.default))}`,
  ];
  return docComment([lines.filter(Boolean).join('\n')]);
}

/** Where a schema stands in a multipart body, whose members and their items may be files. */
type Part = 'form' | 'member' | undefined;

export interface StandIn {
  type: 'string';
  /** The type, as code. */
  'x-waybill-type': string;
}

export class TypePrinter {
  private readonly wanted = new Set<Definition>();

  constructor(
    private readonly definitions: NamedSchemas,
    private readonly natives: NativeTypes,
  ) {}

  private holdsFile(schema: Schema, part: Part, seen = new Set<Schema>()): boolean {
    if (!part || seen.has(schema)) return false;
    const { properties, additionalProperties, items } = schema.keywords;
    const holds = (inner: Schema | undefined, at: Part) =>
      inner && this.holdsFile(inner, at, new Set([...seen, schema]));
    if (membersOfComposition(schema.keywords).some((inner) => holds(inner, part))) return true;
    if (part === 'member') return isFile(schema) || Boolean(!items?.keywords.items && holds(items, part));
    return [...(properties?.values() ?? []), additionalProperties].some((inner) => holds(inner, 'member'));
  }

  private node(schema: Schema | undefined, part?: Part): TypeCode {
    if (!schema) return UNKNOWN;
    if (this.holdsFile(schema, part))
      return part === 'member' && isFile(schema) ? simple('Blob') : this.body(schema, part);
    const definition = this.definitions.of(schema);
    if (!definition) return this.body(schema);
    this.wanted.add(definition);
    return simple(definition.name);
  }

  private objectType(schema: Schema, keywords: Keywords, part: Part): TypeCode {
    const { required = [], withheld = [], additionalProperties: others, patternProperties } = keywords;
    const inner = part === 'form' ? 'member' : undefined;
    const described = describedProperties(keywords);
    const listed = described
      .filter(([name]) => !withheld.includes(name))
      .map(([name, property]): Property => {
        const comment = propertyComment(schema, name, property);
        return { name, type: this.node(property, inner), isRequired: required.includes(name), comment };
      });
    const rest = union(
      [...(patternProperties?.values() ?? []), ...(others ? [others] : [])].map((each) => this.node(each, inner)),
    );
    const isListed = (key: string) => listed.some(({ name }) => name === key);
    const withRequired = (type: TypeCode): Property[] => [
      ...[...new Set(required)].filter((name) => !isListed(name)).map((name) => ({ name, type, isRequired: true })),
      ...listed,
    ];
    // It lets the properties of a schema beside it pass, whatever their types.
    const allowsMore = described.length < (keywords.properties?.size ?? 0);

    const keys = allowsMore ? undefined : listedKeys(keywords);
    if (keys && rest !== NEVER) {
      const value = others ? rest : UNKNOWN;
      const members = withRequired(value);
      const free = keys.filter((key) => !keywords.properties?.has(key) && !required.includes(key));
      if (free.length === 0) return objectOf(members);
      return intersection([members.length > 0 ? objectOf(members) : UNKNOWN, mapOf(value, free)]);
    }
    const members = withRequired(UNKNOWN);
    if (members.length === 0) {
      if (rest !== NEVER) return mapOf(allowsMore ? UNKNOWN : rest);
      if (member(schema.source, NARROWED) === true || allowsMore) return simple('object');
      return others ? EMPTY_OBJECT : mapOf(UNKNOWN, keys);
    }
    if (rest === NEVER) return objectOf(members);
    // An index signature also covers the listed properties, so it has to admit their types.
    const own = members.map(({ type }) => type);
    return intersection([
      objectOf(members),
      mapOf(own.every(isShort) && !allowsMore ? union([rest, ...own]) : UNKNOWN),
    ]);
  }

  private arrayType({ prefixItems = [], items, minItems = 0, maxItems = Infinity }: Keywords, part: Part): TypeCode {
    const item = this.node(items, part === 'member' ? part : undefined);
    if (prefixItems.length === 0) return listOf(item);
    const head = prefixItems.map((each) => this.node(each));
    return tupleOf(head, minItems, maxItems <= head.length ? NEVER : item);
  }

  private body(schema: Schema, part?: Part): TypeCode {
    const keywords = this.definitions.keywordsOf(schema);
    if (keywords.enum) {
      const values = typedValues(keywords);
      // No document wrote the limit that `sends` puts on a value, and it may stand beside a bigint.
      const integers = this.natives.hasBigints && !schema.view ? values.filter(Number.isSafeInteger) : [];
      return union([oneOfValues(values), ...integers.map((integer) => simple(`${integer}n`))]);
    }
    const { type: types = [], knownValues } = keywords;
    if (knownValues) return union([oneOfValues(knownValues), unknownValues(types, knownValues)]);
    const alternative = (each: Schema) =>
      each.keywords.isUnknownAlternative ? unknownAlternative(each.keywords, keywords) : this.node(each, part);
    const composed = [
      ...includedBy(keywords).map((each) => this.node(each, part)),
      ...unionsOf(keywords).map(({ alternatives }) => union(alternatives.map(alternative))),
    ].filter((type) => type !== UNKNOWN);
    const saysMore =
      describedProperties(keywords)[0] ?? keywords.required ?? keywords.additionalProperties?.keywords.type?.[0];
    const own = typesMeant(keywords)?.map((type) => {
      if (type === 'array') return this.arrayType(keywords, part);
      const native = this.natives.typeOf(schema, type);
      // A contract may have a schema named Date.
      if (native) return simple(native === 'Date' ? 'globalThis.Date' : native);
      if (type !== 'object') return simple(type === 'integer' ? 'number' : type);
      // Beside allOf or a union, an index signature would let every misspelt property compile.
      return composed.length > 0 && !saysMore ? UNKNOWN : this.objectType(schema, keywords, part);
    });
    return intersection([own ? union(own) : UNKNOWN, ...composed]);
  }

  /** The type of a schema, as code for the module that `print` gives. */
  typeOf(schema: Schema | undefined, isMultipart = false): string {
    return this.node(schema, isMultipart ? 'form' : undefined).text;
  }

  /** A schema that stands for another's type, or for a type that is given as code, in an outline of a document. */
  standIn(type: Schema | string, isMultipart = false): StandIn {
    return { type: 'string', 'x-waybill-type': typeof type === 'string' ? type : this.typeOf(type, isMultipart) };
  }

  /** The declarations of every component, and of each other type that was named so far. */
  print(): string[] {
    const declare = (name: string, { source, keywords }: Schema, type: TypeCode) =>
      `${docComment([proseOf(source), keywords.deprecated && '@deprecated'])}export type ${name} = ${type.text};\n`;
    const components = new Set<Definition>(this.definitions.components);
    const declarations = this.definitions.components.map((component) => {
      const { name, schema } = component;
      return declare(name, schema, this.definitions.of(schema) === component ? this.body(schema) : this.node(schema));
    });
    for (const definition of this.wanted) {
      if (!components.has(definition))
        declarations.push(declare(definition.name, definition.schema, this.body(definition.schema)));
    }
    return declarations;
  }
}
