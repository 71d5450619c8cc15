// A copy of a registry that stopped growing still verifies. Only a checkpoint that has not expired shows that it is recent.
import { type JudgedEntry, signersOf, signingKeys } from '../registry/authority.js';
import { checkHead, loneEntry } from '../registry/chain.js';
import { type Contract, type Provenance, provenanceOf } from '../registry/contract.js';
import type { CheckpointEvent, Entry, Heads } from '../registry/entry.js';
import { fault } from '../registry/faults.js';
import { CHECKPOINT_LOG, contractLog, entryPath, TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Trust } from '../registry/trust.js';
import type { Storage } from '../storage/storage.js';
import { VerificationError } from '../support/errors.js';
import { parseDuration } from '../support/time.js';

export interface Checkpoint extends Provenance {
  expires: string;
  heads: Heads;
}

export interface FreshnessOptions {
  /** Also refuses a checkpoint older than this, such as "6h", whatever its expiry. */
  maxAge?: string;
}

export function checkpointOf(entry: JudgedEntry<CheckpointEvent>): Checkpoint {
  return { ...provenanceOf(entry), expires: entry.body.expires, heads: entry.body.heads };
}

/** Judges a checkpoint without its log. Undefined when a signer has ended: then only the log tells whether it stands. */
export async function loneCheckpoint(
  trust: Trust,
  path: string,
  bytes: Uint8Array,
): Promise<JudgedEntry<CheckpointEvent> | undefined> {
  const entry = (await loneEntry(path, CHECKPOINT_LOG, bytes)) as Entry<CheckpointEvent>;
  if (entryPath(CHECKPOINT_LOG, entry.body.number) !== path) {
    throw fault('misplaced-entry', path, `it was signed as entry ${entry.body.number}`);
  }
  if (entry.signedBy.some((publicKey) => trust.keys.get(publicKey)?.ends.length)) return undefined;
  return { ...entry, signers: signersOf(signingKeys(trust, entry)), disowned: false };
}

/** Finds the end of the log by doubling and then halving: 2 log n reads, and no listing. */
async function lastFile(storage: Storage): Promise<{ path: string; bytes: Uint8Array } | undefined> {
  let last: { path: string; bytes: Uint8Array } | undefined;
  for (let present = 0, absent = 10 ** 8; absent - present > 1; ) {
    const number = Math.min(present * 2 || 1, Math.floor((present + absent) / 2));
    const path = entryPath(CHECKPOINT_LOG, number);
    const bytes = await storage.read(path);
    if (bytes) [last, present] = [{ path, bytes }, number];
    else absent = number;
  }
  return last;
}

async function latestCheckpoint(registry: Registry): Promise<Checkpoint | undefined> {
  const last = await lastFile(registry.storage);
  const trust = await registry.trust();
  if (!last) return undefined;
  const entry =
    (await loneCheckpoint(trust, last.path, last.bytes)) ??
    (await registry.checkpoints(trust)).findLast(({ disowned }) => !disowned);
  if (!entry) return undefined;
  const trustHead = entry.body.heads[TRUST_LOG];
  if (trustHead) checkHead(TRUST_LOG, trust.entries, trustHead, entry.path);
  return checkpointOf(entry);
}

/** Throws VerificationError unless there is a checkpoint, and it is fresh by this machine's clock. */
export function checkFresh(
  location: string,
  checkpoint: Checkpoint | undefined,
  { maxAge }: FreshnessOptions = {},
): asserts checkpoint is Checkpoint {
  const limit = maxAge === undefined ? Infinity : parseDuration(maxAge);
  const remedy = "Use a copy that is up to date, or ask the registry's owners to run: waybill checkpoint";
  if (!checkpoint) {
    throw new VerificationError('no-checkpoint', `${location} has no checkpoint, so it may be an old copy`, { remedy });
  }
  const { entry, expires, recordedAt } = checkpoint;
  const stale = (problem: string): Error =>
    fault('stale-checkpoint', entry, `the latest checkpoint ${problem}, so ${location} may be an old copy`, remedy);
  if (Date.parse(expires) <= Date.now()) throw stale(`expired at ${expires}`);
  if (Math.abs(Date.now() - Date.parse(recordedAt)) > limit) throw stale(`is of ${recordedAt}, not within ${maxAge}`);
}

/** Reads a contract, and demands that it holds all that a fresh checkpoint saw. Throws VerificationError. */
export async function freshContract(
  registry: Registry,
  name: string,
  options: FreshnessOptions = {},
): Promise<{ contract: Contract; checkpoint: Checkpoint }> {
  // The checkpoint comes first: the log can only have grown by the time that we read it.
  const checkpoint = await latestCheckpoint(registry);
  checkFresh(registry.location, checkpoint, options);
  const log = contractLog(name);
  const head = checkpoint.heads[log];
  const contract = head ? await registry.contractOrEmpty(name) : await registry.contract(name);
  if (head) checkHead(log, contract.entries, head, checkpoint.entry);
  return { contract, checkpoint };
}
