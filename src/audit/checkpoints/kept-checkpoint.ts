import { statSync } from 'node:fs';
import { readMailedEntry } from '../../publish/mailed-entry.js';
import { type CheckpointLogEvent, type Entry, type Heads, headOf } from '../../registry/entries/entry.js';
import { readSingleEntry } from '../../registry/logs/chain.js';
import { CHECKPOINT_LOG } from '../../registry/names.js';
import type { Pin } from '../../registry/registry.js';
import { InputError } from '../../support/errors.js';

/** Reads a checkpoint's file or an evidence folder that was kept, as a pin: the registry must hold all that it saw. */
export async function loadPin(source: string): Promise<Pin & { heads: Heads }> {
  if (statSync(source, { throwIfNoEntry: false })?.isDirectory()) {
    return { source, heads: (await (await import('../evidence/verify.js')).verifyEvidence(source)).heads };
  }
  const { log, bytes } = await readMailedEntry(source);
  const entry =
    log === CHECKPOINT_LOG ? ((await readSingleEntry(source, log, bytes)) as Entry<CheckpointLogEvent>) : undefined;
  if (entry?.body.kind !== 'checkpoint') {
    throw new InputError('not-a-checkpoint', `${source}: this is not a checkpoint`, {
      remedy: 'Give the file that "waybill checkpoint -o" wrote, or a copy of one from the folder checkpoints/.',
    });
  }
  // The checkpoint itself is pinned too. So it must be in this registry's log, where its signer's grant is checked.
  return { source, heads: { ...entry.body.heads, [CHECKPOINT_LOG]: headOf(entry) } };
}
