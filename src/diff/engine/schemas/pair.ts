// Two schemas that stand in the same place of the two versions. Whatever one accepts and the other rejects shows in
// an edit of their pair, or of a pair below it.

import { childPointer } from '../../../json/pointer.js';
import { member } from '../../../json/value.js';
import type { Direction, Schema } from '../../../schema/normal-form.js';
import type { Goal } from '../../../schema/solver/answer.js';
import type { Sameness } from '../../../schema/solver/sameness.js';
import { schemaOfGoal } from '../../../schema/solver/search.js';
import type { RuleId } from '../rules.js';

export type Side = 'older' | 'newer';
export type Both<Value> = Record<Side, Value>;

export function both<Value>(make: (side: Side) => Value): Both<Value> {
  return { older: make('older'), newer: make('newer') };
}

export function otherSide(side: Side): Side {
  return side === 'older' ? 'newer' : 'older';
}

/** Old clients must still be understood, and must understand the new provider. */
export function senderOf(direction: Direction): Side {
  return direction === 'request' ? 'older' : 'newer';
}

/** All that applies to a value in one version. */
export interface AppliedSchemas {
  roots: readonly Schema[];
  /** The roots, the chosen alternatives, and all of their parts. */
  atoms: readonly Schema[];
  /** The alternatives of unions that the value is taken to match. */
  chosen: readonly Schema[];
}

export interface Spot {
  side: Side;
  schema: Schema;
  pointer: string;
}

export interface Edit {
  rule: RuleId;
  message: string;
  spot: Spot;
  /** For each side, the values that it accepts and that this edit makes the other side reject. */
  only?: Partial<Both<Goal>>;
  /** Worth listing even if both sides accept the same values. */
  isNotable?: boolean;
  breaksWithoutWitness?: boolean;
  /** For an overlap: both sides have the same oneOf, so it takes an edit of some alternative to cause one. */
  needsEditBelow?: boolean;
  /** The property that it is about. */
  name?: string;
}

/** The way from a value to the one that the next pair is about. */
export type Step =
  | { to: 'property'; name: string }
  | { to: 'item'; index: number }
  | { to: 'items'; from: number }
  | { to: 'content' }
  | { to: 'pattern'; pattern: string }
  | { to: 'others'; names: readonly string[]; patterns: readonly string[] }
  | { to: 'alternative'; chosen: readonly Schema[]; isDistinct: boolean };

export interface Pair extends Both<AppliedSchemas> {
  parents: { pair: Pair; step: Step }[];
  /** For a pair of alternatives: the newer version's alternatives that have no counterpart. */
  newcomers?: readonly AppliedSchemas[];
}

/** What the code that compares one pair works with. */
export interface Inspection {
  pair: Pair;
  direction: Direction;
  sameness: Sameness;
  report(edit: Edit): void;
  descend(schemas: Both<readonly Schema[]>, step: Step): void;
}

/** Where a schema has the first of `keywords`, or else where it stands. */
export function spotOf(side: Side, schema: Schema, ...keywords: string[]): Spot {
  const keyword = keywords.find((name) => member(schema.source, name) !== undefined);
  return { side, schema, pointer: keyword === undefined ? schema.pointer : childPointer(schema.pointer, keyword) };
}

/** The spot of the newer version's first schema, or of the older one's if the newer has none. */
export function spotAmong(schemas: Both<readonly Schema[]>, ...keywords: string[]): Spot {
  const side = schemas.newer.length > 0 ? 'newer' : 'older';
  return spotOf(side, schemas[side][0] as Schema, ...keywords);
}

/** The values of `side` that the other side rejects, narrowed down by `more`. */
export function rejected(pair: Pair, side: Side, more: Partial<Goal>): Goal {
  const { roots } = pair[otherSide(side)];
  const whole = roots.length === 1 ? roots : [schemaOfGoal({ yes: roots, no: [] })];
  return { yes: [...pair[side].roots, ...pair[side].chosen, ...(more.yes ?? [])], no: [...(more.no ?? []), ...whole] };
}

/** For an edit that turns one set of constraints into another. */
export function difference(pair: Pair, constraints: Both<readonly Schema[]>): Partial<Both<Goal>> {
  return both((side) => {
    const others = constraints[otherSide(side)];
    return others.length === 0 ? undefined : rejected(pair, side, { no: [schemaOfGoal({ yes: others, no: [] })] });
  });
}

/** Whether each schema of one side has a like on the other. */
export function allAlike({ older, newer }: Both<readonly Schema[]>, alike: (one: Schema, other: Schema) => boolean) {
  return (
    older.every((one) => newer.some((other) => alike(one, other))) &&
    newer.every((other) => older.some((one) => alike(one, other)))
  );
}
