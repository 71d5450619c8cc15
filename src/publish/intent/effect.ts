// What the pending intents come to, given the changes that were found. An intent excuses only the fingerprints that it
// lists, so neither a wide waiver nor a meant major covers a break that arrives later.
import { bumpFor, type Change, type Diff, isBlocking } from '../../diff/engine/change.js';
import type { Waiver } from '../../diff/engine/policy.js';
import { STEPS, type Step } from '../numbering.js';
import type { PendingIntent } from './spent.js';

export interface IntentEffect {
  /** The largest bump that the files in force state. */
  bump?: Step;
  /** The fingerprints of the blocking changes that are meant. */
  breaks: string[];
  /** The files that have a part in this release. */
  inForce: string[];
  /** The others: they are spent, or name no change that was found. */
  unused: string[];
}

function pendingWaivers({ waivers, spent }: PendingIntent): Waiver[] {
  return waivers.filter(({ fingerprint }) => !spent.has(fingerprint));
}

/** The first file whose waivers are all still to be published. Its author does not expect a major. */
export function firstWaiving(intents: PendingIntent[]): PendingIntent | undefined {
  return intents.find((intent) => intent.waivers.length > 0 && pendingWaivers(intent).length === intent.waivers.length);
}

export function withIntentWaivers(diff: Diff, intents: PendingIntent[]): Diff {
  const reasons = new Map(intents.flatMap(pendingWaivers).map(({ fingerprint, reason }) => [fingerprint, reason]));
  if (reasons.size === 0) return diff;
  const changes = diff.changes.map((change): Change => {
    const reason = reasons.get(change.fingerprint);
    return reason !== undefined && isBlocking(change) ? { ...change, waived: { reason } } : change;
  });
  changes.sort((left, right) => Number(isBlocking(right)) - Number(isBlocking(left)));
  return { ...diff, bump: bumpFor(changes), changes };
}

/** `changes` have the intents' waivers applied. */
export function effectOf(intents: PendingIntent[], changes: Change[]): IntentEffect {
  const blocking = new Set(changes.filter(isBlocking).map(({ fingerprint }) => fingerprint));
  const waived = new Set(changes.filter((change) => change.waived).map(({ fingerprint }) => fingerprint));
  const parts = intents.map((intent) => {
    const breaks = intent.breaks.filter((fingerprint) => blocking.has(fingerprint) && !intent.spent.has(fingerprint));
    const waives = pendingWaivers(intent).some(({ fingerprint }) => waived.has(fingerprint));
    // A bump is for the changes that its file lists, and goes with them.
    const bumps = intent.breaks.length > 0 ? breaks.length > 0 : waives || intent.waivers.length === 0;
    const bump = bumps ? intent.bump : undefined;
    return { file: intent.file, breaks, bump, isInForce: waives || bump !== undefined || intent.notes !== undefined };
  });
  return {
    bump: STEPS.findLast((step) => parts.some(({ bump }) => bump === step)),
    breaks: [...new Set(parts.flatMap(({ breaks }) => breaks))],
    inForce: parts.filter(({ isInForce }) => isInForce).map(({ file }) => file),
    unused: parts.filter(({ isInForce }) => !isInForce).map(({ file }) => file),
  };
}

/** The blocking changes that no intent lists. */
export function unmeantBreaks(changes: Change[], effect: Pick<IntentEffect, 'breaks'> | undefined): Change[] {
  const meant = new Set(effect?.breaks);
  return changes.filter((change) => isBlocking(change) && !meant.has(change.fingerprint));
}
