// Decides which schemas are a bigint or a Date to the program. Types, validators and conversions all ask here.

import type { Json } from '../../json/value.js';
import {
  conjunctsOf,
  includedBy,
  membersOfComposition,
  possibleSchemas,
  reachable,
  unionsOf,
} from '../../schema/composition.js';
import { itemSchema, type JsonType, propertySchemas, type Schema } from '../../schema/normal-form.js';
import { kindOf, typeAdmits } from '../../schema/types.js';
import type { ValueTypes } from '../target-names.js';

export type NativeType = 'bigint' | 'Date';

const KIND = { bigint: 'number', Date: 'string' } as const;
const PLAIN = { bigint: 'a number, and is refused beyond 2^53 − 1', Date: 'a string' };

function present(schemas: (Schema | undefined)[]): Schema[] {
  return schemas.filter((schema) => schema !== undefined);
}

/** The subschemas that show in a schema's type. */
export function typedParts({ keywords }: Schema): Schema[] {
  const { properties, patternProperties, additionalProperties, prefixItems = [], items } = keywords;
  const members = [...(properties?.values() ?? []), ...(patternProperties?.values() ?? []), additionalProperties];
  return present([...members, ...prefixItems, items, ...membersOfComposition(keywords)]);
}

/** The subschemas that limit a value and do not show in its type. */
function untypedParts({ keywords }: Schema): Schema[] {
  const { dependentSchemas, unevaluatedItems, unevaluatedProperties } = keywords;
  const conditional = [keywords.then, keywords.else, ...(dependentSchemas?.values() ?? [])];
  return present([...conditional, unevaluatedItems, unevaluatedProperties]);
}

/** Whether its own keywords put values of this kind into its type. */
function spellsOut({ keywords }: Schema, kind: 'number' | 'string'): boolean {
  const values = keywords.enum ?? keywords.knownValues;
  return values ? values.some((value) => kindOf(value) === kind) : !!keywords.type && typeAdmits(keywords, kind);
}

/** The pairs of schemas that one value may have to match together, so that their types are intersected. */
function intersectedPairs(schemas: Schema[], matters: (schema: Schema) => boolean): [Schema, Schema][] {
  const pairs = new Map<string, [Schema, Schema]>();
  const add = (lefts: Schema[], rights: Schema[]) => {
    for (const left of lefts) {
      for (const right of rights) {
        if (left !== right && (matters(left) || matters(right))) pairs.set(`${left.id} ${right.id}`, [left, right]);
      }
    }
  };
  for (const schema of schemas.filter(matters)) {
    const { keywords } = schema;
    const parts = [
      ...includedBy(keywords).map((part) => [part]),
      ...unionsOf(keywords).map((each) => each.alternatives),
    ];
    const groups = [[schema], ...parts.map(possibleSchemas)];
    for (const [index, group] of groups.entries()) add(group, groups.slice(index + 1).flat());
  }
  for (const [left, right] of pairs.values()) {
    const below = (partsOf: (schema: Schema) => (Schema | undefined)[]) => {
      const [lefts, rights] = [present(partsOf(left)), present(partsOf(right))];
      if (lefts.length > 0 && rights.length > 0) add(possibleSchemas(lefts), possibleSchemas(rights));
    };
    for (const { keywords } of [left, right]) {
      for (const name of keywords.properties?.keys() ?? []) below((schema) => propertySchemas(schema, name));
      for (const index of keywords.prefixItems?.keys() ?? []) below((schema) => [itemSchema(schema, index)]);
    }
    below(({ keywords }) => [keywords.items]);
    below(({ keywords }) => [keywords.additionalProperties, ...(keywords.patternProperties?.values() ?? [])]);
  }
  return [...pairs.values()];
}

/** Those of `schemas` that are wanted, or whose type holds one that is. */
export function holdersOf(schemas: Schema[], isWanted: (schema: Schema) => boolean): Set<Schema> {
  const parents = new Map<Schema, Schema[]>(schemas.map((schema) => [schema, []]));
  for (const schema of schemas) for (const part of typedParts(schema)) parents.get(part)?.push(schema);
  return new Set(reachable(schemas.filter(isWanted), (schema) => parents.get(schema) ?? []));
}

export class NativeTypes {
  readonly hasBigints: boolean;
  readonly hasDates: boolean;
  /** Pointers and sources, so that a schema stays plain in both directions and for both readers. */
  private readonly keptPlain = new Set<Json>();

  constructor(
    { int64, dates }: ValueTypes,
    private readonly warn: (message: string) => void,
  ) {
    this.hasBigints = int64 === 'bigint';
    this.hasDates = dates === 'Date';
  }

  get isUsed(): boolean {
    return this.hasBigints || this.hasDates;
  }

  private isKeptPlain({ source, pointer }: Schema): boolean {
    return this.keptPlain.has(source ?? pointer) || this.keptPlain.has(pointer);
  }

  /** What the schema's own format asks for. */
  private askedBy({ keywords }: Schema): NativeType | undefined {
    const { format } = keywords;
    if (this.hasDates && format === 'date-time') return typeAdmits(keywords, 'string') ? 'Date' : undefined;
    const isLong = this.hasBigints && (format === 'int64' || format === 'uint64');
    return isLong && typeAdmits(keywords, 'number') ? 'bigint' : undefined;
  }

  /** What the schema's own format makes of a value. Listed values keep their literal types. */
  ownTypeOf(schema: Schema): NativeType | undefined {
    const type = this.askedBy(schema);
    const { enum: listed, knownValues } = schema.keywords;
    return type && !listed && !knownValues && !this.isKeptPlain(schema) ? type : undefined;
  }

  /** What a value of one of the schema's JSON types is to the program, by its own format or by one that it includes. */
  typeOf(schema: Schema, type: JsonType): NativeType | undefined {
    const native = type === 'string' ? 'Date' : type === 'integer' || type === 'number' ? 'bigint' : undefined;
    return this.isUsed && native && conjunctsOf([schema]).some((part) => this.ownTypeOf(part) === native)
      ? native
      : undefined;
  }

  private keepPlain(schema: Schema, reason: string): void {
    const type = this.askedBy(schema);
    if (!type || this.isKeptPlain(schema)) return;
    this.keptPlain.add(schema.pointer).add(schema.source ?? schema.pointer);
    this.warn(`${schema.pointer}: it cannot be a ${type}, since ${reason}. It stays ${PLAIN[type]}.`);
  }

  /** Nothing is both a Date and a string, so where two such types would meet, both stay plain. */
  private separate(schema: Schema, other: Schema): void {
    const type = this.ownTypeOf(schema);
    if (!type) return;
    const { pattern, maxLength, enum: listed } = other.keywords;
    if (spellsOut(other, KIND[type]) && (listed || !this.typeOf(other, KIND[type]))) {
      this.keepPlain(schema, `${other.pointer} describes the same value as a plain ${KIND[type]}`);
    } else if (type === 'Date' && (pattern ?? maxLength) !== undefined) {
      this.keepPlain(schema, `${other.pointer} limits how it is written`);
    }
  }

  /** Finds, among all that `roots` lead to, the schemas that cannot follow the choice. Call it before anything is printed. */
  settle(roots: Schema[]): void {
    const all = reachable(roots, (schema) => [...typedParts(schema), ...untypedParts(schema)]);
    for (const schema of reachable(all.flatMap(untypedParts), typedParts)) {
      this.keepPlain(schema, 'a condition or an unevaluated keyword uses it');
    }
    for (const schema of all) {
      this.separate(schema, schema);
      if (schema.keywords.enum?.some((value) => typeof value === 'bigint')) this.keepPlain(schema, 'it is an enum');
    }
    const holders = holdersOf(all, (schema) => this.ownTypeOf(schema) !== undefined);
    const pairs = intersectedPairs(all, (schema) => holders.has(schema));
    for (let before = -1; before < this.keptPlain.size; ) {
      before = this.keptPlain.size;
      for (const [left, right] of pairs) {
        this.separate(left, right);
        this.separate(right, left);
      }
    }
  }
}
