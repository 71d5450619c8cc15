// Schemas as TypeScript types. The only file that imports openapi-typescript.
// It is given one level of the normal form at a time, so that a type says what the validator checks.
import { createRequire } from 'node:module';
import type { GlobalContext, OpenAPI3, SchemaObject } from 'openapi-typescript';
import type { TypeNode } from 'typescript';
import { type Json, member, textOf } from '../../json/value.js';
import { isFile } from '../../openapi/wire/content.js';
import { includedBy, membersOfComposition, unionsOf } from '../../schema/composition.js';
import { NARROWED } from '../../schema/narrowing.js';
import { describedProperties, type JsonType, type Keywords, type Schema } from '../../schema/normal-form.js';
import { typedValues, typesMeant } from '../../schema/types.js';
import type { Definition, NamedSchemas } from './definitions.js';
import { commentText, docComment, literal } from './text.js';

// As CommonJS they load in half the time, since Node need not scan the compiler for its exports.
const require = createRequire(import.meta.url);
const openapi: typeof import('openapi-typescript') = require('openapi-typescript');
const ts: typeof import('typescript') = require('typescript');

/** Stands in a schema for a type that is already made. */
type Made = SchemaObject & { made?: TypeNode };

const CONTEXT = {
  discriminators: { objects: {}, refsHandled: [] },
  emptyObjectsUnknown: false,
  injectFooter: [],
  transform: (schema: Made) => schema.made,
} as unknown as GlobalContext;

function transform(schema: object): TypeNode {
  return openapi.transformSchemaObject(schema as SchemaObject, { path: '#', ctx: CONTEXT });
}

function made(type: TypeNode): Made {
  return { type: 'string', made: type };
}

function named(name: string): TypeNode {
  return ts.factory.createTypeReferenceNode(name);
}

function union(types: TypeNode[]): TypeNode {
  if (types.includes(openapi.UNKNOWN)) return openapi.UNKNOWN;
  const members = types.flatMap((type) => (ts.isUnionTypeNode(type) ? [...type.types] : [type]));
  const isRepeated = (type: TypeNode, index: number) => UNKNOWN_TYPES.has(type) && members.includes(type, index + 1);
  return openapi.tsUnion(members.filter((type, index) => type !== openapi.NEVER && !isRepeated(type, index)));
}

const UNKNOWN_STRING = named('$UnknownString');
const UNKNOWN_NUMBER = named('$UnknownNumber');
const UNKNOWN_OBJECT = named('$UnknownObject');
const UNKNOWN_TYPES = new Set([UNKNOWN_STRING, UNKNOWN_NUMBER, UNKNOWN_OBJECT]);

/** To a tolerant reader, the values of these types other than the known ones. */
function unknownValues(types: readonly JsonType[], known: readonly Json[] = []): TypeNode {
  const ofType = (type: JsonType) => {
    if (type === 'string') return UNKNOWN_STRING;
    if (type === 'integer' || type === 'number') return UNKNOWN_NUMBER;
    if (type === 'array' || type === 'object') return UNKNOWN_OBJECT;
    const others = (type === 'null' ? [null] : [true, false]).filter((value) => !known.includes(value));
    return others.length > 0 ? transform({ enum: others }) : openapi.NEVER;
  };
  return union(types.map(ofType));
}

/** It shows its tags, so that a `switch` can read them, and nothing else, so that `in` rules it out. */
function unknownAlternative({ type = [], properties, required }: Keywords, holder: Keywords): TypeNode {
  const meant = typesMeant(holder);
  const value = unknownValues(type.filter((each) => meant?.includes(each) ?? true));
  if (!properties) return value;
  const tags = [...properties].map(
    ([name, { keywords }]) => [name, unknownValues(keywords.type ?? [], keywords.knownValues)] as const,
  );
  if (tags.some(([name, tag]) => tag === openapi.NEVER && required?.includes(name))) return openapi.NEVER;
  const members = Object.fromEntries(tags.map(([name, tag]) => [name, made(tag)]));
  return openapi.tsIntersection([transform({ type: 'object', properties: members, required }), value]);
}

function withTwoSpaces(printed: string): string {
  return printed.replace(/^(?: {4})+/gm, (spaces) => spaces.slice(spaces.length / 2));
}

/** openapi-typescript's `paths`, `webhooks`, `components` and `operations`, for a document whose schemas are stand-ins. */
export function printOutline(outline: object): string {
  return withTwoSpaces(
    openapi.astToString(openapi.transformSchema(outline as OpenAPI3, { ...CONTEXT, injectFooter: [] })),
  );
}

export function proseOf(source: Json | undefined): string | undefined {
  const text = textOf(member(source, 'description')) ?? textOf(member(source, 'title'));
  return text && commentText(text);
}

/** Where a schema stands in a multipart body, whose members and their items may be files. */
type Part = 'form' | 'member' | undefined;

export class TypePrinter {
  private readonly wanted = new Set<Definition>();
  private readonly printer = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed });
  private readonly file = ts.createSourceFile('types.ts', '', ts.ScriptTarget.ESNext);

  constructor(private readonly definitions: NamedSchemas) {}

  private holdsFile(schema: Schema, part: Part, seen = new Set<Schema>()): boolean {
    if (!part || seen.has(schema)) return false;
    const { properties, additionalProperties, items } = schema.keywords;
    const holds = (inner: Schema | undefined, at: Part) =>
      inner && this.holdsFile(inner, at, new Set([...seen, schema]));
    if (membersOfComposition(schema.keywords).some((inner) => holds(inner, part))) return true;
    if (part === 'member') return isFile(schema) || Boolean(!items?.keywords.items && holds(items, part));
    return [...(properties?.values() ?? []), additionalProperties].some((inner) => holds(inner, 'member'));
  }

  private node(schema: Schema | undefined, part?: Part): TypeNode {
    if (!schema) return openapi.UNKNOWN;
    if (this.holdsFile(schema, part))
      return part === 'member' && isFile(schema) ? named('Blob') : this.body(schema, part);
    const definition = this.definitions.of(schema);
    if (!definition) return this.body(schema);
    this.wanted.add(definition);
    return named(definition.name);
  }

  private objectType(schema: Schema, keywords: Keywords, part: Part): TypeNode {
    const { required = [], withheld = [], additionalProperties: others, patternProperties } = keywords;
    const inner = part === 'form' ? 'member' : undefined;
    const members = new Map<string, Made>(required.map((name) => [name, made(openapi.UNKNOWN)]));
    const listed = describedProperties(keywords).filter(([name]) => !withheld.includes(name));
    for (const [name, property] of listed) {
      const { deprecated, default: fallback } = property.keywords;
      members.delete(name);
      members.set(name, {
        ...made(this.node(property, inner)),
        title: proseOf(member(member(schema.source, 'properties'), name)) ?? proseOf(property.source),
        deprecated,
        default: fallback === undefined ? undefined : commentText(literal(fallback)),
      });
    }
    const rest = [...(patternProperties?.values() ?? []), ...(others ? [others] : [])].map((each) =>
      this.node(each, inner),
    );
    // It lets the properties of a schema beside it pass, whatever their types.
    const allowsMore = describedProperties(keywords).length < (keywords.properties?.size ?? 0);
    const isOpen = rest.some((type) => type !== openapi.NEVER);
    if (members.size === 0 && !isOpen) {
      if (member(schema.source, NARROWED) === true || allowsMore) return named('object');
      return transform({ type: 'object', additionalProperties: !others });
    }
    // An index signature also covers the listed properties, so it has to admit their types.
    const own = [...members.values()].map((each) => each.made ?? openapi.UNKNOWN);
    const isShort = (type: TypeNode): boolean =>
      ts.isUnionTypeNode(type)
        ? type.types.every(isShort)
        : !ts.isTypeLiteralNode(type) && !ts.isIntersectionTypeNode(type);
    const index = isOpen && made(union([...rest, ...(own.every(isShort) && !allowsMore ? own : [openapi.UNKNOWN])]));
    return transform({
      type: 'object',
      properties: Object.fromEntries(members),
      required,
      additionalProperties: index,
    });
  }

  /** Made here because openapi-typescript flattens an array of tuples, and knows no optional item. */
  private arrayType({ prefixItems = [], items, minItems = 0, maxItems }: Keywords, part: Part): TypeNode {
    const itemType = this.node(items, part === 'member' ? part : undefined);
    const list = ts.factory.createArrayTypeNode(itemType);
    if (prefixItems.length === 0) return list;
    const head = prefixItems.map((item, index) =>
      index < minItems ? this.node(item) : ts.factory.createOptionalTypeNode(this.node(item)),
    );
    const isClosed = itemType === openapi.NEVER || (maxItems ?? Infinity) <= prefixItems.length;
    const tuple = ts.factory.createTupleTypeNode(isClosed ? head : [...head, ts.factory.createRestTypeNode(list)]);
    return ts.setEmitFlags(tuple, ts.EmitFlags.SingleLine);
  }

  private body(schema: Schema, part?: Part): TypeNode {
    const keywords = this.definitions.keywordsOf(schema);
    if (keywords.enum) return transform({ enum: typedValues(keywords) });
    const { type: types = [], knownValues } = keywords;
    if (knownValues) return union([transform({ enum: knownValues }), unknownValues(types, knownValues)]);
    const alternative = (each: Schema) =>
      each.keywords.isUnknownAlternative ? unknownAlternative(each.keywords, keywords) : this.node(each, part);
    const composed = [
      ...includedBy(keywords).map((each) => this.node(each, part)),
      ...unionsOf(keywords).map(({ alternatives }) => union(alternatives.map(alternative))),
    ].filter((type) => type !== openapi.UNKNOWN);
    const saysMore =
      describedProperties(keywords)[0] ?? keywords.required ?? keywords.additionalProperties?.keywords.type?.[0];
    const own = typesMeant(keywords)?.map((type) => {
      if (type === 'array') return this.arrayType(keywords, part);
      if (type !== 'object') return transform({ type });
      // Beside allOf or a union, an index signature would let every misspelt property compile.
      return composed.length > 0 && !saysMore ? openapi.UNKNOWN : this.objectType(schema, keywords, part);
    });
    const parts = [own ? union(own) : openapi.UNKNOWN, ...composed].filter((type) => type !== openapi.UNKNOWN);
    return parts.length === 0 ? openapi.UNKNOWN : openapi.tsIntersection(parts);
  }

  private text(type: TypeNode): string {
    return withTwoSpaces(this.printer.printNode(ts.EmitHint.Unspecified, type, this.file));
  }

  /** The type of a schema, as code for the module that `print` gives. */
  typeOf(schema: Schema | undefined, isMultipart = false): string {
    return this.text(this.node(schema, isMultipart ? 'form' : undefined));
  }

  /** Stands for a schema's type, or for a type that is given as code, in what `printOutline` takes. */
  standIn(type: Schema | string, isMultipart = false): object {
    return made(typeof type === 'string' ? named(type) : this.node(type, isMultipart ? 'form' : undefined));
  }

  /** The declarations of every component, and of each other type that was named so far. */
  print(): string[] {
    const declare = (name: string, { source, keywords }: Schema, type: TypeNode) =>
      `${docComment([proseOf(source), keywords.deprecated && '@deprecated'])}export type ${name} = ${this.text(type)};\n`;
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
