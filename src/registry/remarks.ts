// What `verify` reports about valid entries: which have no effect, and which claim a time that cannot be true.

import type { Entry } from './entries/entry.js';
import { type CheckpointEntry, missedEntries } from './logs/checkpoints.js';
import { isInFuture } from './logs/clock.js';
import { CHECKPOINT_LOG } from './names.js';
import type { JudgedEntry, MissedBy, SetAside } from './trust/authority.js';

export interface Remarks {
  /** Entries of stolen keys, which have no effect. */
  disowned: string[];
  /** Entries that a root called mistakes, which have no effect. */
  setAside: { entry: string; by: SetAside }[];
  /** Entries that claim a time before a checkpoint which did not see them. */
  afterTheFact: { entry: string; recordedAt: string; missedBy: MissedBy }[];
  /** Entries in effect that claim a time ahead of this machine's clock. */
  fromTheFuture: { entry: string; recordedAt: string }[];
}

export function remarksOn(
  logs: Map<string, (Entry & Partial<JudgedEntry>)[]>,
  checkpoints: CheckpointEntry[],
): Remarks {
  const remarks: Remarks = { disowned: [], setAside: [], afterTheFact: [], fromTheFuture: [] };
  for (const [log, entries] of logs) {
    const missed = missedEntries(log, entries, log === CHECKPOINT_LOG ? [] : checkpoints);
    for (const { path: entry, body, disowned, setAside } of entries) {
      const missedBy = missed.get(entry);
      if (disowned) remarks.disowned.push(entry);
      else if (setAside) remarks.setAside.push({ entry, by: setAside });
      else if (missedBy) remarks.afterTheFact.push({ entry, recordedAt: body.time, missedBy });
      else if (isInFuture(body.time)) remarks.fromTheFuture.push({ entry, recordedAt: body.time });
    }
  }
  return remarks;
}
