// What `verify` adds to the registry's own checks: growth since a checkpoint, freshness and timestamps.
import { statSync } from 'node:fs';
import { readMailedEntry } from '../publish/mailed-entry.js';
import { loneEntry } from '../registry/chain.js';
import { type CheckpointEvent, type Entry, headOf } from '../registry/entry.js';
import { CHECKPOINT_LOG } from '../registry/names.js';
import type { Pin, Registry } from '../registry/registry.js';
import { type Verification, verifyRegistry } from '../registry/verify.js';
import { InputError } from '../support/errors.js';
import { type Checkpoint, checkFresh, checkpointOf, type FreshnessOptions } from './freshness.js';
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

async function pinOf(source: string): Promise<Required<Omit<Pin, 'root'>>> {
  if (statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    return { source, heads: (await (await import('./evidence/verify.js')).verifyEvidence(source)).heads };
  }
  const { log, bytes } = await readMailedEntry(source);
  if (log !== CHECKPOINT_LOG) {
    throw new InputError('not-a-checkpoint', `${source}: this is not a checkpoint`, {
      remedy: 'Give the file that "waybill checkpoint -o" wrote, or a copy of one from the folder checkpoints/.',
    });
  }
  const entry = (await loneEntry(source, CHECKPOINT_LOG, bytes)) as Entry<CheckpointEvent>;
  // Pinning the checkpoint itself has the registry show that it is its own, and that its signer had the grant.
  return { source, heads: { ...entry.body.heads, [CHECKPOINT_LOG]: headOf(entry) } };
}

/** `verifyRegistry`, and what checkpoints prove beyond it. Throws VerificationError. */
export async function verifyHistory(registry: Registry, options: HistoryOptions = {}): Promise<HistoryVerification> {
  const pin = options.since === undefined ? undefined : await pinOf(options.since);
  const verification = await verifyRegistry(registry, { pins: [...(pin ? [pin] : []), ...(options.pins ?? [])] });
  const verified = verification.heads[CHECKPOINT_LOG]?.number ?? 0;
  const standing = verified
    ? (await registry.checkpoints()).slice(0, verified).filter(({ disowned }) => !disowned)
    : [];
  const checkpoint = standing.slice(-1).map(checkpointOf)[0];
  if (options.fresh || options.maxAge !== undefined) checkFresh(registry.location, checkpoint, options);

  const entriesThen = Object.values(pin?.heads ?? {}).reduce((sum, { number }) => sum + number, 0);
  return {
    ...verification,
    since: pin && { source: pin.source, entriesAdded: verification.entries - entriesThen },
    checkpoint,
    timestamps: await timestampsOf(registry.storage, standing, options.tsaCa),
  };
}
