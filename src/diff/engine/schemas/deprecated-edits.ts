import { isDeprecated } from '../../../schema/deprecation.js';
import type { Pair } from './pair.js';
import type { Occurrence } from './routes.js';

function isOfDeprecatedProperty({ pair, edit: { name } }: Occurrence): boolean {
  const listed =
    name === undefined ? [] : pair.older.atoms.flatMap(({ keywords }) => keywords.properties?.get(name) ?? []);
  return listed.some(isDeprecated);
}

/** Whether every way from a whole value to an edit passes a property or schema that the older version deprecates. */
export function isInDeprecatedSchema(occurrences: readonly Occurrence[], isRoot: (pair: Pair) => boolean): boolean {
  const reached = new Set(occurrences.filter((one) => !isOfDeprecatedProperty(one)).map(({ pair }) => pair));
  for (const pair of reached) {
    if (pair.older.atoms.some(({ keywords }) => keywords.deprecated)) continue;
    if (isRoot(pair)) return false;
    for (const parent of pair.parents) reached.add(parent.pair);
  }
  return true;
}
