// Tells a refusal that consists only of growth in responses, which the tolerant reader would accept.

import { type Change, type Finding, isBlocking } from './engine/change.js';
import type { RuleId } from './engine/rules.js';

/** What these report is never growth, so the second comparison can be saved. */
const NEVER_GROWTH: ReadonlySet<string> = new Set<RuleId>([
  'property-removed',
  'property-became-optional',
  'type-changed',
  'type-widened',
  'header-removed',
  'media-type-removed',
  'operation-removed',
]);

/** Marks the blocking changes, if none of them would block for tolerant readers. */
export async function markGrowth(changes: Map<Finding, Change>, blocksTolerant: () => Promise<boolean>): Promise<void> {
  const blocking = [...changes].filter(([, change]) => isBlocking(change));
  const mayBeGrowth = ([{ rule, travels }]: [Finding, Change]) =>
    !NEVER_GROWTH.has(rule) && travels?.join() === 'response';
  if (blocking.length === 0 || !blocking.every(mayBeGrowth) || (await blocksTolerant())) return;
  for (const [, change] of blocking) change.onlyGrowth = true;
}

export function isOnlyGrowth(changes: readonly Change[]): boolean {
  return changes.some((change) => isBlocking(change) && change.onlyGrowth);
}
