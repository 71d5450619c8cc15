// Whether two schemas say the same thing in the same way, however their references and names are arranged.

import { sameJson } from '../../json/equality.js';
import type { Json } from '../../json/value.js';
import { partsBesideNull, solidAlternatives } from '../composition.js';
import { ANNOTATIONS, type Keywords, Schema } from '../normal-form.js';

const IDENTICAL = 0;
const ANNOTATED = 1;
const DIFFERENT = 2;

interface Couple {
  left: Schema;
  right: Schema;
  difference: number;
  /** The couples that hold this one. Dropped once the difference is final. */
  holders: Couple[] | undefined;
}

const NO_COUPLES: readonly Couple[] = [];

function allowsNull({ keywords }: Schema, depth = 0): boolean {
  const holds = (inner: Schema) => depth < 8 && allowsNull(inner, depth + 1);
  return (
    (keywords.type?.includes('null') ?? true) &&
    (keywords.enum?.includes(null) ?? true) &&
    (keywords.allOf?.every(holds) ?? true) &&
    ((keywords.anyOf ?? keywords.oneOf)?.some(holds) ?? true)
  );
}

function selectsByTag({ literal }: Schema): boolean {
  return literal?.reason === 'discriminator' || literal?.reason === 'inheritance';
}

/**
 * A schema as it is to be read against `other`. A discriminator narrows values only if both have one that does, and a
 * move from 3.0 to 3.1 may settle a doubtful `nullable` either way.
 */
export function readAgainst(schema: Schema, other: Schema): Schema {
  const { literal } = schema;
  if (!literal || literal.reason === 'catch-all' || other.literal?.reason === literal.reason) return schema;
  if (literal.reason === 'nullable') {
    return schema.view?.is30 && other.view?.is30 === false && !allowsNull(other) ? literal.schema : schema;
  }
  if (other.isInherited) return schema;
  const parts = partsBesideNull(other);
  const listsSubtypes = literal.reason === 'inheritance' && parts.some((part) => solidAlternatives(part).length > 1);
  return listsSubtypes || parts.some(selectsByTag) ? schema : literal.schema;
}

function sameSet(left: readonly Json[], right: readonly Json[]): boolean {
  if (sameJson(left as Json[], right as Json[])) return true;
  const members = new Set(left);
  return members.size === new Set(right).size && right.every((value) => members.has(value));
}

/** Compares the keywords of two schemas, and collects the subschemas that stand in the same places. */
function ownDifference(left: Keywords, right: Keywords, inner: Schema[]): number {
  let difference = IDENTICAL;
  for (const name in right) {
    if (name in left) continue;
    if (!ANNOTATIONS.has(name)) return DIFFERENT;
    difference = ANNOTATED;
  }
  for (const name in left) {
    const one: unknown = left[name as keyof Keywords];
    const other: unknown = right[name as keyof Keywords];
    if (one === other) continue;
    if (ANNOTATIONS.has(name)) {
      if (!sameJson(one as Json, other as Json)) difference = ANNOTATED;
    } else if (one instanceof Schema && other instanceof Schema) inner.push(one, other);
    else if (one instanceof Map && other instanceof Map && one.size === other.size) {
      for (const [key, schema] of one) {
        if (!other.has(key)) return DIFFERENT;
        inner.push(schema, other.get(key));
      }
    } else if (!Array.isArray(one) || !Array.isArray(other)) {
      if (one instanceof Map || one instanceof Schema || !sameJson(one as Json, other as Json)) return DIFFERENT;
    } else if (one[0] instanceof Schema) {
      if (one.length !== other.length) return DIFFERENT;
      for (const [index, schema] of one.entries()) inner.push(schema, other[index]);
    } else if (!sameSet(one, other)) return DIFFERENT;
  }
  return difference;
}

/** Each couple is looked at once, without recursion, so the time is linear in what the two schemas reach. */
export class Sameness {
  private readonly couples = new Map<Schema, Couple[]>();

  /** `isUnchanged` is a quick test that may miss. */
  constructor(private readonly isUnchanged: (left: Schema, right: Schema) => boolean = () => false) {}

  /** Whether they accept the same values, for the plain reason that they are written alike. */
  same(left: Schema, right: Schema): boolean {
    return this.difference(left, right) < DIFFERENT;
  }

  /** The same, and in defaults and deprecation too. */
  identical(left: Schema, right: Schema): boolean {
    return this.difference(left, right) === IDENTICAL;
  }

  private difference(first: Schema, second: Schema): number {
    if (first === second) return IDENTICAL;
    for (const couple of this.couples.get(first) ?? NO_COUPLES) if (couple.right === second) return couple.difference;
    if (this.isUnchanged(first, second)) {
      this.coupleOf(first, second, []).holders = undefined;
      return IDENTICAL;
    }
    const isPlain = !first.literal && !second.literal;
    const inner: Schema[] = [];
    const own = ownDifference(first.keywords, second.keywords, inner);
    if (isPlain && (own === DIFFERENT || inner.length === 0)) return own;

    const fresh: Couple[] = [];
    const root = this.coupleOf(first, second, fresh);
    for (const couple of fresh) this.explore(couple, fresh);
    const spreading = fresh.filter(({ difference }) => difference > IDENTICAL);
    for (const { difference, holders = [] } of spreading) {
      for (const holder of holders.filter((candidate) => candidate.difference < difference)) {
        holder.difference = difference;
        spreading.push(holder);
      }
    }
    for (const couple of fresh) couple.holders = undefined;
    return root.difference;
  }

  private coupleOf(left: Schema, right: Schema, fresh: Couple[]): Couple {
    const couples = this.couples.get(left);
    let couple = couples?.find((candidate) => candidate.right === right);
    if (couple) return couple;
    couple = { left, right, difference: IDENTICAL, holders: [] };
    if (couples) couples.push(couple);
    else this.couples.set(left, [couple]);
    fresh.push(couple);
    return couple;
  }

  private explore(couple: Couple, fresh: Couple[]): void {
    const { left, right } = couple;
    const inner: Schema[] = [];
    couple.difference = ownDifference(readAgainst(left, right).keywords, readAgainst(right, left).keywords, inner);
    for (let at = 0; at < inner.length && couple.difference < DIFFERENT; at += 2) {
      const [one, other] = [inner[at] as Schema, inner[at + 1] as Schema];
      if (one === other || this.isUnchanged(one, other)) continue;
      const child = this.coupleOf(one, other, fresh);
      if (child.holders) child.holders.push(couple);
      else couple.difference = Math.max(couple.difference, child.difference);
    }
  }
}
