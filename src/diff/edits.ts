// Groups the changes that one edit by the author gave. It is a guess from what they have in common, so it may arrange
// a list for people, and must never decide a verdict.
import type { Change } from './engine/change.js';
import type { RuleId } from './engine/rules.js';

/** These come in sets: an id gets its pattern and both bounds of its length at once. */
const CONSTRAINT_RULES: ReadonlySet<string> = new Set<RuleId>([
  'range-changed',
  'multiple-of-changed',
  'length-changed',
  'pattern-changed',
  'format-changed',
  'item-count-changed',
]);

/** A schema's change is worded "<subject>: <what happened>", and its subject says so if another schema took its place. */
const SCHEMA_MESSAGE = /^.*?(?<replaced> \((?:was|now) .*?\))?: (?<event>.*?)(?:, which is neither shown safe.*)?$/s;

/** Keeps the order of the changes, within each group and between the first of each. */
function groupedBy(changes: readonly Change[], keyOf: (change: Change) => unknown[]): Change[][] {
  const groups = new Map<string, Change[]>();
  for (const change of changes) {
    const key = JSON.stringify(keyOf(change));
    const group = groups.get(key) ?? [];
    group.push(change);
    groups.set(key, group);
  }
  return [...groups.values()];
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)].sort();
}

function wordingOf({ message, sites }: Change): { replaced?: string; event?: string } {
  return (sites && SCHEMA_MESSAGE.exec(message)?.groups) || {};
}

/** For each change to a constraint, all that happened to its schema's constraints, such as "minLength added". */
function constraintEdits(changes: readonly Change[]): Map<Change, string[]> {
  const constraints = changes.filter(({ rule }) => CONSTRAINT_RULES.has(rule));
  const bySchema = groupedBy(constraints, ({ location: { pointer } }) => [pointer.replace(/\/[^/]*$/, '')]);
  const withoutValues = (change: Change) => wordingOf(change).event?.replace(/ .* was | changed from .*/s, ' ') ?? '';
  return new Map(bySchema.flatMap((group) => group.map((change) => [change, distinct(group.map(withoutValues))])));
}

/**
 * Changes are one edit when they come from replacing a schema in the same operations, when the same constraints came or
 * went in the same part of a message, or when the same thing happened in several places.
 */
export function groupByEdit(changes: readonly Change[]): Change[][] {
  const constraints = constraintEdits(changes);
  return groupedBy(changes, (change) => {
    const { rule, message, direction, operations, sites = [] } = change;
    const { replaced, event = message } = wordingOf(change);
    if (replaced) return [direction, distinct(operations)];
    return [direction, distinct(sites.map((site) => site.in)), constraints.get(change) ?? [rule, event]];
  });
}
