// An `x-extensible-enum` lists the values known so far. A client must expect others, but may go on sending those that
// were listed. No validator refuses a value that left the list, so this break has no witness.

import type { Json } from '../../../json/value.js';
import { canonical } from '../../../runtime/validation/keywords.js';
import { possibleSchemas } from '../../../schema/composition.js';
import { commonValues } from '../../../schema/listed-values.js';
import { both, type Inspection, otherSide, type Side, spotAmong } from './pair.js';
import { shownList } from './words.js';

function sentence(values: Json[], event: string): string {
  return `the known ${values.length === 1 ? `value ${shownList(values)} was` : `values ${shownList(values)} were`} ${event}`;
}

export function compareExtensibleEnums({ pair, direction, report }: Inspection): void {
  const holders = both((side) => pair[side].atoms.filter(({ keywords }) => keywords.knownValues));
  if (holders.older.length + holders.newer.length === 0) return;
  const closed = both((side) => commonValues(pair[side].atoms.map(({ keywords }) => keywords.enum)));
  // Where the new list is closed, the edits of `enum` say it all.
  if (closed.newer) return;
  const spot = spotAmong(holders, 'x-extensible-enum');
  if (holders.newer.length === 0) {
    if (!closed.older)
      report({ rule: 'enum-removed', message: 'no longer lists its known values', spot, isNotable: true });
    return;
  }

  /** A value that only moved to another alternative is still listed. */
  const onlyIn = (side: Side): Json[] => {
    const own = closed[side] ?? holders[side].flatMap(({ keywords }) => keywords.knownValues ?? []);
    const others = possibleSchemas(pair[otherSide(side)].roots);
    const listed = new Set(
      others.flatMap(({ keywords }) => keywords.enum ?? keywords.knownValues ?? []).map(canonical),
    );
    // Whether null is allowed is a matter of the type.
    return [...new Set(own)].filter((value) => value !== null && !listed.has(canonical(value)));
  };
  const [removed, added] = [onlyIn('older'), onlyIn('newer')];
  if (removed.length > 0) {
    const message = sentence(removed, 'removed');
    report({
      rule: 'enum-value-removed',
      message,
      spot,
      isNotable: true,
      breaksWithoutWitness: direction === 'request',
      values: removed,
    });
  }
  if (added.length > 0) report({ rule: 'enum-value-added', message: sentence(added, 'added'), spot, isNotable: true });
}
