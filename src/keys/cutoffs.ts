// Finds, in every log, the last entry that a key stays trusted for when it is rotated or revoked. See docs/keys.md.

import { type CheckpointEvent, type Cutoffs, type Entry, headOf } from '../registry/entries/entry.js';
import { checkpointsInEffect } from '../registry/logs/checkpoints.js';
import { CHECKPOINT_LOG, contractLog } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Trust, TrustedKey } from '../registry/trust/trust.js';
import { mapInBatches } from '../support/batches.js';
import { type ValidPrefix, validPrefix } from './valid-prefix.js';

export type IsStolen = (entry: Entry) => boolean;

export interface Theft {
  isStolen: IsStolen;
  /** When the theft began. A thief can claim an earlier time, so other keys' entries and checkpoints count too. */
  since?: string;
  /** The keys that are being revoked. Absent for a rotation, which can wait until every log is sound. */
  suspects?: TrustedKey[];
}

/** A cutoff pins its head for good. So it stops before an entry of an unknown key or registry, which must be removed. */
function upToFirstForeignEntry(trust: Trust, { entries, junk }: ValidPrefix): ValidPrefix {
  const stranger = entries.findIndex(
    ({ body, signedBy }) => body.registry !== trust.registryId || !signedBy.some((each) => trust.keys.has(each)),
  );
  if (stranger === -1) return { entries, junk };
  return { entries: entries.slice(0, stranger), junk: [...entries.slice(stranger).map(({ path }) => path), ...junk] };
}

/** What other keys' checkpoints show: entries up to `older` existed before `since`, and those after `newer` did not. */
function boundsFromCheckpoints(log: string, checkpoints: Entry<CheckpointEvent>[], since: string) {
  const seenBy = ({ body }: Entry<CheckpointEvent>): number => body.heads[log]?.number ?? 0;
  const isOlder = ({ body }: Entry): boolean => body.time < since;
  const [before, after] = [checkpoints.findLast(isOlder), checkpoints.find((each) => !isOlder(each))];
  return { older: before ? seenBy(before) : 0, newer: after ? seenBy(after) : Infinity };
}

/** Does not check the signers' grants, since the entry that we are about to disown may well fail that check. */
export async function findCutoffs(
  registry: Registry,
  trust: Trust,
  key: TrustedKey,
  { isStolen, since, suspects }: Theft,
): Promise<{ logs: Cutoffs; disowned: string[]; unwitnessedFrom: string[]; toRemove: string[] }> {
  const reader = registry.thorough();
  const names = [CHECKPOINT_LOG, ...(await reader.contractNames()).map(contractLog)];
  const chains = await mapInBatches(names, 8, async (log) =>
    upToFirstForeignEntry(
      trust,
      suspects ? await validPrefix(reader, trust, log, suspects) : { entries: await reader.chain(log), junk: [] },
    ),
  );
  const isByKey = ({ signedBy }: Entry): boolean => signedBy.includes(key.publicKey);
  const isByKeyInUse = (entry: Entry): boolean =>
    !isByKey(entry) && entry.signedBy.every((each) => trust.keys.get(each)?.ends.length === 0);
  // A checkpoint log that does not verify is ignored, since it must not block a revocation.
  const checkpoints =
    since === undefined
      ? []
      : checkpointsInEffect(await reader.checkpointLog(trust).catch(() => [])).filter(isByKeyInUse);

  const found = { logs: {} as Cutoffs, disowned: [] as string[], unwitnessedFrom: [] as string[] };
  for (const { entries } of chains) {
    const signed = entries.filter(isByKey);
    const last = entries.at(-1);
    if (!last || signed.length === 0) continue;
    const { log, number } = last.body;
    const isDated = since !== undefined && log !== CHECKPOINT_LOG;
    const { older, newer } = isDated ? boundsFromCheckpoints(log, checkpoints, since) : { older: 0, newer: Infinity };
    const firstStolen = signed.find((entry) => isStolen(entry) || entry.body.number > newer);
    const goodBefore = Math.min(number, ...key.ends.map((end) => end.logs[log]?.lastGood ?? 0));
    const lastGood = Math.min(goodBefore, (firstStolen?.body.number ?? Infinity) - 1);
    found.logs[log] = { head: headOf(last), lastGood };
    found.disowned.push(...signed.filter(({ body }) => body.number > lastGood).map(({ path }) => path));
    if (since === undefined) continue;
    const follower = entries.findLast((entry) => isByKeyInUse(entry) && entry.body.time < since);
    const lastWitnessed = Math.max(older, follower?.body.number ?? 0);
    const unwitnessed = signed.find(({ body }) => lastWitnessed < body.number && body.number <= lastGood);
    if (unwitnessed) found.unwitnessedFrom.push(unwitnessed.path);
  }
  return { ...found, toRemove: chains.flatMap(({ junk }) => junk) };
}
