// Decides which alternative of the new version continues which of the old: first those that are alike, then those of
// one name, then the most similar. A wrong guess makes a message less apt, but cannot hide a break.

import { canonical } from '../../../runtime/validation/keywords.js';
import { applicableSchemas } from '../../../schema/composition.js';
import type { Schema } from '../../../schema/normal-form.js';
import type { Sameness } from '../../../schema/solver/sameness.js';
import { kindsOf } from '../../../schema/types.js';
import { areApart } from './outline.js';
import type { Both } from './pair.js';
import { type Alternative, componentOf } from './spread.js';

const MAX_TRAITS = 600;
const MAX_TRAIT_DEPTH = 5;

/** The types, names and listed values near the top of a schema, each with the way to it. */
function traitsOf(atoms: readonly Schema[]): Set<string> {
  const traits = new Set<string>();
  const places: [path: string, depth: number, atoms: readonly Schema[]][] = [['', 0, atoms]];
  for (const [path, depth, here] of places) {
    if (traits.size > MAX_TRAITS) break;
    traits.add(`${path} ${kindsOf(here)}`).add(path);
    for (const { keywords } of here) {
      const { properties = [], items, additionalProperties, required = [], enum: values = [] } = keywords;
      for (const trait of [...required, ...values.slice(0, 10), keywords.format, keywords.pattern]) {
        if (trait !== undefined) traits.add(`${path} ${canonical(trait)}`);
      }
      for (const [name, inner] of [...properties, ['[]', items], ['*', additionalProperties]] as const) {
        if (inner && depth < MAX_TRAIT_DEPTH) places.push([`${path}/${name}`, depth + 1, applicableSchemas([inner])]);
      }
    }
  }
  return traits;
}

function likeness(left: Set<string>, right: Set<string>): number {
  let shared = 0;
  for (const trait of left) if (right.has(trait)) shared++;
  return shared / (left.size + right.size - shared);
}

/** Pairs alternatives off, one to one. What is left over stays in `left`. */
export function match(left: Both<Set<Alternative>>, sameness: Sameness): Both<Alternative>[] {
  const matches: Both<Alternative>[] = [];
  const take = (older: Alternative, newer: Alternative | undefined) => {
    if (!newer || !left.older.has(older) || !left.newer.delete(newer)) return;
    left.older.delete(older);
    matches.push({ older, newer });
  };
  const byName = new Map([...left.newer].map((newer) => [componentOf(newer), newer]));
  byName.delete(undefined);
  const alike = (older: Alternative, newer: Alternative | undefined) =>
    older.core && newer?.core && !areApart(older.outline, newer.outline) && sameness.same(older.core, newer.core);
  for (const older of left.older)
    if (alike(older, byName.get(componentOf(older)))) take(older, byName.get(componentOf(older)));
  for (const older of left.older) {
    // What is matched leaves the set, so in two lists of one order the like is among the first.
    for (const newer of left.newer) {
      if (!alike(older, newer)) continue;
      take(older, newer);
      break;
    }
  }
  for (const older of left.older) take(older, byName.get(componentOf(older)));
  const known = new Map<Alternative, Set<string>>();
  const traits = (one: Alternative) => known.set(one, known.get(one) ?? traitsOf(one.atoms)).get(one) as Set<string>;
  const isOnly = left.older.size === 1 && left.newer.size === 1;
  const candidates = [...left.older].flatMap((older) =>
    [...left.newer]
      .filter((newer) => !areApart(older.outline, newer.outline))
      .map((newer) => ({ older, newer, score: isOnly ? 0 : likeness(traits(older), traits(newer)) })),
  );
  for (const { older, newer } of candidates.sort((one, other) => other.score - one.score)) take(older, newer);
  return matches;
}
