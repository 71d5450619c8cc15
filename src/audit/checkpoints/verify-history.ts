// What `verify` adds to the registry's own checks: growth since a checkpoint, freshness and timestamps.
import { CHECKPOINT_LOG } from '../../registry/names.js';
import type { Pin, Registry } from '../../registry/registry.js';
import { type Verification, verifyRegistry } from '../../registry/verify.js';
import { type Checkpoint, checkFresh, checkpointOf, type FreshnessOptions } from './freshness.js';
import { loadPin } from './kept-checkpoint.js';
import { type Timestamp, timestampsOf } from './timestamps.js';

export interface HistoryOptions extends FreshnessOptions {
  /** A checkpoint's file, or an evidence folder, kept from earlier. The registry must hold all that it saw. */
  since?: string;
  /** Demands a checkpoint that has not expired. */
  fresh?: boolean;
  /** A PEM file with the root certificates of the timestamp authorities that you trust. */
  tsaCa?: string;
  /** More roots and heads that the registry must hold. */
  pins?: Pin[];
}

export interface HistoryVerification extends Verification {
  since?: { source: string; entriesAdded: number };
  /** The latest. */
  checkpoint?: Checkpoint;
  timestamps: Timestamp[];
}

/** `verifyRegistry`, and what checkpoints prove beyond it. Throws VerificationError. */
export async function verifyHistory(registry: Registry, options: HistoryOptions = {}): Promise<HistoryVerification> {
  const pin = options.since === undefined ? undefined : await loadPin(options.since);
  const verification = await verifyRegistry(registry, { pins: [...(pin ? [pin] : []), ...(options.pins ?? [])] });
  const verified = verification.heads[CHECKPOINT_LOG]?.number ?? 0;
  const { checkpoints } = verified ? await registry.allCheckpoints() : { checkpoints: [] };
  const inEffect = checkpoints.filter(({ body }) => body.number <= verified);
  const checkpoint = inEffect.slice(-1).map(checkpointOf)[0];
  if (options.fresh || options.maxAge !== undefined) checkFresh(registry.location, checkpoint, options);

  const entriesThen = Object.values(pin?.heads ?? {}).reduce((sum, { number }) => sum + number, 0);
  return {
    ...verification,
    since: pin && { source: pin.source, entriesAdded: verification.entries - entriesThen },
    checkpoint,
    timestamps: await timestampsOf(registry.storage, inEffect, options.tsaCa),
  };
}
