import type { Json } from '../json/value.js';
import { conjunctsOf, possibleSchemas, unionsOf } from './composition.js';
import { withoutBigints } from './json-schema-writer.js';
import type { JsonType, Keywords, Schema } from './normal-form.js';

/** JSON's own six types. An integer is a number that is a multiple of 1. */
export const KINDS = ['string', 'number', 'boolean', 'object', 'array', 'null'] as const;
export type Kind = (typeof KINDS)[number];

export function kindOf(value: Json): Kind {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  return typeof value === 'bigint' ? 'number' : (typeof value as Kind);
}

export function typeAdmits({ type }: Keywords, kind: Kind): boolean {
  return !type || type.includes(kind) || (kind === 'number' && type.includes('integer'));
}

/** The kinds that no atom's `type` or `enum` rules out. */
export function kindsOf(atoms: readonly Schema[]): Kind[] {
  return KINDS.filter((kind) =>
    atoms.every(
      ({ keywords }) => typeAdmits(keywords, kind) && (keywords.enum?.some((value) => kindOf(value) === kind) ?? true),
    ),
  );
}

/** The types that a schema names. One that names none but lists properties or items means an object or an array. */
export function typesMeant(keywords: Keywords): readonly JsonType[] | undefined {
  const { type, properties, required, additionalProperties, patternProperties, items, prefixItems } = keywords;
  if (type || keywords.enum) return type;
  if (properties ?? required ?? additionalProperties ?? patternProperties) return ['object'];
  return (items ?? prefixItems) ? ['array'] : undefined;
}

/** The kinds that these schemas, their parts or their alternatives speak of. None for a schema that takes anything. */
export function kindsMeant(schemas: readonly Schema[]): Kind[] {
  const meant = possibleSchemas(schemas).flatMap(
    ({ keywords }) => typesMeant(keywords) ?? keywords.enum?.map(kindOf) ?? [],
  );
  return KINDS.filter((kind) => typeAdmits({ type: meant }, kind));
}

/** The kinds of value that a schema may have, as far as its unions show at a glance. */
export function possibleKinds(schema: Schema, depth = 3): Kind[] {
  const atoms = conjunctsOf([schema]);
  const unions = depth > 0 ? atoms.flatMap(({ keywords }) => unionsOf(keywords)) : [];
  const inUnions = unions.map(({ alternatives }) => alternatives.flatMap((one) => possibleKinds(one, depth - 1)));
  return kindsOf(atoms).filter((kind) => inUnions.every((kinds) => kinds.includes(kind)));
}

/** The members of `enum` that `type` allows, as doubles. */
export function typedValues(keywords: Keywords): Json[] {
  const isAllowed = (value: Json) =>
    typeAdmits(keywords, kindOf(value)) &&
    !(typeof value === 'number' && value % 1 !== 0 && keywords.type?.includes('integer'));
  return (keywords.enum ?? []).map(withoutBigints).filter(isAllowed);
}
