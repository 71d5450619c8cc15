// A keyword that has no effect as it is written may still be enforced. So one that comes or changes is unproven.
// One that goes is not: that is how an author cleans a document up.

import { sameJson } from '../../../json/equality.js';
import { type Json, member } from '../../../json/value.js';
import { deadValuesOf, valuesNamedBy } from '../../../schema/dead-values.js';
import { accepts } from '../../../schema/validation/accepts.js';
import { type Inspection, otherSide, senderOf, spotOf } from './pair.js';
import { shown, shownList, transition } from './words.js';

export function compareUnreadKeywords({ pair, direction, report }: Inspection): void {
  const holders = pair.newer.atoms.filter(({ keywords }) => keywords.unread);
  if (holders.length === 0) return;
  const sources = pair.older.atoms.map(({ source }) => source);
  // A build for another version leaves such keywords out.
  const isCopy = pair.older.atoms.some(({ view }) => view && !view.is30 && holders[0]?.view?.is30);
  for (const holder of isCopy ? [] : holders) {
    for (const { keyword, because, value } of holder.keywords.unread ?? []) {
      const earlier = sources.map((source) => member(source, keyword)).filter((one) => one !== undefined);
      if (earlier.some((one) => sameJson(one, value))) continue;
      if (keyword === (direction === 'request' ? 'writeOnly' : 'readOnly')) continue;
      report({
        rule: 'schema-changed',
        message: transition(keyword, earlier.map(shown)[0], shown(value)),
        spot: spotOf('newer', holder, keyword),
        doubt: `as written it has no effect, because ${because}`,
      });
    }
  }
}

/** A value that the sender names, but that its own schema refuses, will probably be sent all the same. */
export function compareDeadValues({ pair, direction, report }: Inspection): void {
  const side = senderOf(direction);
  const [sent, received] = [pair[side], pair[otherSide(side)]];
  for (const holder of sent.atoms) {
    // A build for the other version leaves such a null out.
    if (received.atoms.some(({ view }) => view && view.is30 !== holder.view?.is30)) continue;
    const isUnknown = (value: Json) =>
      !received.atoms.some((atom) => valuesNamedBy(atom).some((named) => sameJson(named, value))) &&
      !received.roots.every((root) => accepts(root, value)) &&
      !sent.roots.every((root) => accepts(root, value));
    const values = deadValuesOf(holder).filter(isUnknown);
    if (values.length === 0) continue;
    report({
      rule: 'schema-changed',
      message: `it ${side === 'newer' ? 'now' : 'no longer'} names ${shownList(values)}`,
      spot: spotOf(side, holder, 'enum', 'type'),
      doubt: 'as written that has no effect, because other keywords refuse it',
    });
  }
}
