import type { Json } from '../json/value.js';
import type { Keywords, Schema } from './normal-form.js';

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
