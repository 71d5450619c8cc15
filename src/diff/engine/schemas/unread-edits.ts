// A keyword that has no effect as it is written may still be enforced. So one that comes or changes is unproven.
// One that goes is not: that is how an author cleans a document up.

import { sameJson } from '../../../json/equality.js';
import { member } from '../../../json/value.js';
import { NARROWED } from '../../../schema/narrowing.js';
import { type Inspection, spotOf } from './pair.js';
import { shown, transition } from './words.js';

export function compareUnreadKeywords({ pair, direction, report }: Inspection): void {
  const holders = pair.newer.atoms.filter(({ keywords }) => keywords.unread);
  if (holders.length === 0) return;
  const sources = pair.older.atoms.map(({ source }) => source);
  // A slice and a build for another version both leave such keywords out.
  const isCopy = pair.older.atoms.some(
    ({ source, view }) => member(source, NARROWED) || (view && !view.is30 && holders[0]?.view?.is30),
  );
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
