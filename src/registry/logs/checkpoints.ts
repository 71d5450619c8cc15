// A checkpoint signs the head of every log. Each log must still hold those heads, and an entry beyond them was written
// after the checkpoint, whatever time it claims. See docs/auditing.md.
import type { Storage } from '../../storage/storage.js';
import type { CheckpointEvent, CheckpointLogEvent, Entry } from '../entries/entry.js';
import { fault } from '../faults.js';
import { CHECKPOINT_LOG, entryNumberOf, entryPath, TRUST_LOG } from '../names.js';
import { hasEffect, type JudgedEntry, type MissedBy, signersOf, signingKeys } from '../trust/authority.js';
import type { Trust } from '../trust/trust.js';
import { checkHead, readSingleEntry } from './chain.js';
import { isInFuture } from './clock.js';

export type CheckpointEntry = JudgedEntry<CheckpointEvent>;

/** What a contract's log is verified against. */
export interface TrustAndCheckpoints {
  trust: Trust;
  checkpoints: CheckpointEntry[];
}

const MAX_NUMBER = 10 ** 8;

/** The checkpoints that are neither disowned nor set aside. */
export function checkpointsInEffect(entries: JudgedEntry<CheckpointLogEvent>[]): CheckpointEntry[] {
  return entries.filter((entry): entry is CheckpointEntry => entry.body.kind === 'checkpoint' && hasEffect(entry));
}

/** One file of the checkpoint log, with its signatures and its number checked. */
export async function parseCheckpointFile(path: string, bytes: Uint8Array): Promise<Entry<CheckpointLogEvent>> {
  const entry = (await readSingleEntry(path, CHECKPOINT_LOG, bytes)) as Entry<CheckpointLogEvent>;
  if (entryPath(CHECKPOINT_LOG, entry.body.number) === path) return entry;
  throw fault('misplaced-entry', path, `it was signed as entry ${entry.body.number}`);
}

/** Judges a checkpoint without its log. Undefined where only the whole log can tell which checkpoints count. */
export function judgeSingleCheckpoint(trust: Trust, entry: Entry<CheckpointLogEvent>): CheckpointEntry | undefined {
  const { body, signedBy } = entry;
  const hasEndedSigner = signedBy.some((publicKey) => trust.keys.get(publicKey)?.ends.length);
  if (body.kind !== 'checkpoint' || hasEndedSigner) return undefined;
  return { ...entry, body, signers: signersOf(signingKeys(trust, entry)), disowned: false };
}

/** Searches on from entry `start` by doubling and then halving: 2 reads where nothing is new, and 2 log n at most. */
async function searchForLast(storage: Storage, start: number): Promise<[number, Uint8Array | undefined]> {
  let last = start > 0 ? await storage.read(entryPath(CHECKPOINT_LOG, start)) : undefined;
  const base = last ? start : 0;
  let present = base;
  for (let absent = MAX_NUMBER; absent - present > 1; ) {
    const number = Math.min(present + Math.max(present - base, 1), Math.floor((present + absent) / 2));
    const bytes = await storage.read(entryPath(CHECKPOINT_LOG, number));
    if (bytes) [last, present] = [bytes, number];
    else absent = number;
  }
  return [present, last];
}

/** The last entry of the checkpoint log, without reading the others. The search starts at `seenBefore`. */
export async function lastOfCheckpointLog(
  storage: Storage,
  seenBefore = 0,
): Promise<Entry<CheckpointLogEvent> | undefined> {
  // Where reads are requests, a listing would cost more of them than the search.
  const names = storage.remembered ? [] : ((await storage.list(CHECKPOINT_LOG)) ?? []);
  const start = names.reduce((highest, name) => Math.max(highest, entryNumberOf(name) ?? 0), 0) || seenBefore;
  const [number, bytes] = await searchForLast(storage, start);
  return bytes && parseCheckpointFile(entryPath(CHECKPOINT_LOG, number), bytes);
}

/** Throws VerificationError unless a log still holds all that these checkpoints saw of it. */
export function holdToCheckpoints(log: string, entries: Entry[], checkpoints: CheckpointEntry[]): void {
  for (const { body, path } of checkpoints) if (body.heads[log]) checkHead(log, entries, body.heads[log], path);
}

export function heldToCheckpoints(trust: Trust, checkpoints: CheckpointEntry[]): TrustAndCheckpoints {
  holdToCheckpoints(TRUST_LOG, trust.entries, checkpoints);
  return { trust, checkpoints };
}

/** A checkpoint from the future proves nothing about times, and would make every honest entry look late. */
export function pastCheckpoints(checkpoints: CheckpointEntry[]): CheckpointEntry[] {
  return checkpoints.filter(({ body }) => !isInFuture(body.time));
}

/** By path, the entries that claim a time before that of a checkpoint which did not see them. */
export function missedEntries(log: string, entries: Entry[], checkpoints: CheckpointEntry[]): Map<string, MissedBy> {
  const seenBy = ({ body }: CheckpointEntry): number => body.heads[log]?.number ?? 0;
  const waiting = checkpoints.toSorted((left, right) => seenBy(left) - seenBy(right)).reverse();
  const missed = new Map<string, MissedBy>();
  let latest: MissedBy | undefined;
  for (const { path, body } of entries) {
    for (let next = waiting.at(-1); next && seenBy(next) < body.number; next = waiting.at(-1)) {
      if (!latest || next.body.time >= latest.time) latest = { checkpoint: next.path, time: next.body.time };
      waiting.pop();
    }
    if (latest && body.time < latest.time) missed.set(path, latest);
  }
  return missed;
}
