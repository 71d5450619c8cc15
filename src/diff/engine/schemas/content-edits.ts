// The content of a string, as `contentSchema` describes it. JSON on both sides becomes a pair of its own.

import { allAlike, both, difference, type Inspection, spotAmong } from './pair.js';

export function compareContents({ pair, sameness, descend, report }: Inspection): void {
  const holders = both((side) => pair[side].atoms.filter(({ keywords }) => keywords.contentSchema));
  const all = [...holders.older, ...holders.newer];
  if (all.length === 0) return;
  const event = holders.older.length === 0 ? 'was added' : holders.newer.length === 0 ? 'was removed' : 'changed';
  if (event === 'changed' && all.every(({ keywords }) => keywords.contentSyntax === undefined)) {
    const contents = both((side) => holders[side].flatMap(({ keywords }) => keywords.contentSchema ?? []));
    descend(contents, { to: 'content' });
    return;
  }
  const excerpts = both((side) =>
    holders[side].map((atom) => {
      const { contentSchema, contentSyntax } = atom.keywords;
      return atom.derive({ contentSchema, contentSyntax });
    }),
  );
  if (allAlike(excerpts, (one, other) => sameness.same(one, other))) return;
  report({
    rule: 'content-changed',
    message: `contentSchema ${event}`,
    spot: spotAmong(holders, 'contentSchema'),
    only: difference(pair, excerpts),
  });
}
