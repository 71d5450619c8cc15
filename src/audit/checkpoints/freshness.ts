// A copy of a registry that stopped growing still verifies. Only a checkpoint that has not expired shows that it is recent.

import type { Heads } from '../../registry/entries/entry.js';
import { fault } from '../../registry/faults.js';
import type { CheckpointEntry } from '../../registry/logs/checkpoints.js';
import { isInFuture } from '../../registry/logs/clock.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract } from '../../registry/state/contract.js';
import { type Provenance, provenanceOf } from '../../registry/trust/authority.js';
import { VerificationError } from '../../support/errors.js';
import { parseDuration } from '../../support/time.js';

export interface Checkpoint extends Provenance {
  expires: string;
  heads: Heads;
}

export interface FreshnessOptions {
  /** Also refuses a checkpoint older than this, such as "6h", whatever its expiry. */
  maxAge?: string;
}

export function checkpointOf(entry: CheckpointEntry): Checkpoint {
  return { ...provenanceOf(entry), expires: entry.body.expires, heads: entry.body.heads };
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
  if (isInFuture(recordedAt)) {
    const problem = `the latest checkpoint claims the time ${recordedAt}, which is in the future, so it cannot show that ${location} is recent`;
    const setAside = `If this machine's clock is right, a root can run: waybill set-aside ${entry} --reason 'wrong clock'`;
    throw fault('stale-checkpoint', entry, problem, setAside);
  }
  if (Date.parse(expires) <= Date.now()) throw stale(`expired at ${expires}`);
  if (Date.now() - Date.parse(recordedAt) > limit) throw stale(`is of ${recordedAt}, not within ${maxAge}`);
}

/** Reads a contract, and demands that it holds all that a fresh checkpoint saw. Throws VerificationError. */
export async function freshContract(
  registry: Registry,
  name: string,
  options: FreshnessOptions = {},
): Promise<{ contract: Contract; checkpoint: Checkpoint }> {
  const latest = await registry.latestCheckpoint();
  const [checkpoint] = latest.checkpoints.map(checkpointOf);
  checkFresh(registry.location, checkpoint, options);
  return { contract: await registry.existing(await registry.contractUnder(name, latest)), checkpoint };
}
