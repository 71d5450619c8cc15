// A tolerant reader takes a renamed value for an unknown one, and carries on without the value that it knew. So what
// comes in place of something known is not growth. This looks at all that a place lists, however it is spelled.

import type { Json } from '../../../json/value.js';
import { canonical } from '../../../runtime/validation/keywords.js';
import { applicableSchemas, possibleSchemas, unionsOf } from '../../../schema/composition.js';
import { schemasBelow } from '../../../schema/field-lookup.js';
import type { Schema } from '../../../schema/normal-form.js';
import type { Goal } from '../../../schema/solver/answer.js';
import { tagOfUnion } from '../../../schema/tags.js';
import { accepts } from '../../../schema/validation/accepts.js';
import { outlineOf } from './outline.js';
import { type AppliedSchemas, type Both, both, type Edit, type Pair } from './pair.js';

function valuesNamedIn(schemas: readonly Schema[]): Json[] {
  const lists = possibleSchemas(schemas).map(({ keywords }) => keywords.enum ?? keywords.knownValues ?? []);
  return lists.flat().filter((value) => value !== null);
}

/** Where the new version lists no values, it keeps those that it accepts. */
function losesValue({ older, newer }: Both<readonly Schema[]>): boolean {
  const named = new Set(valuesNamedIn(newer).map(canonical));
  const isKept = (value: Json) =>
    named.size > 0 ? named.has(canonical(value)) : newer.length === 0 || newer.some((schema) => accepts(schema, value));
  return !valuesNamedIn(older).every(isKept);
}

function propertyIn(pair: Pair, name: string): Both<Schema[]> {
  return both((side) => schemasBelow(pair[side].roots, name));
}

/** The unions that hold a pair as a property of one of their alternatives. */
function unionsAbove({ parents }: Pair): { pair: Pair; name: string }[] {
  return parents.flatMap(({ pair, step }) =>
    step.to === 'property' && pair.unmatched ? { pair, name: step.name } : [],
  );
}

/** Whether a tag gains a value by which the old version knows another alternative. With no list, it gains them all. */
function takesKnownTag(pair: Pair, { values }: Edit): boolean {
  return unionsAbove(pair).some(({ pair: { older }, name }) => {
    const isTag = applicableSchemas(older.roots).some((holder) =>
      unionsOf(holder.keywords).some(({ alternatives }) => tagOfUnion(holder, alternatives) === name),
    );
    const known = new Set(valuesNamedIn(schemasBelow(older.roots, name)).map(canonical));
    return isTag && (values?.some((value) => known.has(canonical(value))) ?? true);
  });
}

/** An object that has no new property and no new tag is a known alternative with less in it. */
function isKnownWithLess(pair: Pair, { atoms }: AppliedSchemas, { ownProperties }: Edit): boolean {
  const { kinds, tags, required } = outlineOf(atoms);
  const isNewTag = ([name, values]: [string, readonly Json[]]) => {
    const known = new Set(valuesNamedIn(propertyIn(pair, name).older).map(canonical));
    return values.some((value) => !known.has(canonical(value)));
  };
  const hasProperties = required.size > 0 || atoms.some(({ keywords }) => keywords.properties);
  return kinds.includes('object') && hasProperties && !ownProperties && ![...tags].some(isNewTag);
}

export function replacesKnown(pair: Pair, edit: Edit, exists: (goal: Goal) => boolean): boolean {
  const { rule, alternative, removed = pair.unmatched?.older ?? [] } = edit;
  if (rule === 'property-names-changed') {
    return losesValue(both((side) => pair[side].atoms.flatMap(({ keywords }) => keywords.propertyNames ?? [])));
  }
  if (rule !== 'alternative-added' && rule !== 'enum-value-added' && rule !== 'enum-removed') return false;
  const isLost = ({ roots, chosen, atoms }: AppliedSchemas) =>
    outlineOf(atoms).kinds.join() !== 'null' &&
    pair.newer.roots.some((root) => exists({ yes: [...roots, ...chosen], no: [root] }));
  if (losesValue(both((side) => pair[side].roots)) || removed.some(isLost)) return true;
  if (!alternative) {
    return (
      takesKnownTag(pair, edit) || unionsAbove(pair).some((above) => losesValue(propertyIn(above.pair, above.name)))
    );
  }
  const tagNames = [...outlineOf(alternative.atoms).tags].flatMap(([name, values]) =>
    values.length === 1 ? name : [],
  );
  return isKnownWithLess(pair, alternative, edit) || tagNames.some((name) => losesValue(propertyIn(pair, name)));
}
