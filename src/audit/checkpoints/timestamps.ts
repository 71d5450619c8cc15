import type { Entry } from '../../registry/entries/entry.js';
import { timestampPath } from '../../registry/names.js';
import type { Storage } from '../../storage/storage.js';
import { mapInBatches } from '../../support/batches.js';
import { InputError } from '../../support/errors.js';

export interface Timestamp {
  checkpoint: string;
  file: string;
  /** By when the authority had seen the checkpoint. Absent when no authority was trusted, and so nothing was checked. */
  time?: string;
}

/** The timestamps that these checkpoints have, verified if there is an authority to trust. */
export async function timestampsOf(
  storage: Pick<Storage, 'read'>,
  checkpoints: Entry[],
  tsaCa: string | undefined,
): Promise<Timestamp[]> {
  const found = await mapInBatches(checkpoints, 8, async ({ path, hash }): Promise<Timestamp[]> => {
    const file = timestampPath(hash);
    const reply = await storage.read(file);
    if (!reply) return [];
    if (tsaCa === undefined) return [{ checkpoint: path, file }];
    const { verifyTimestamp } = await import('./rfc3161.js');
    return [{ checkpoint: path, file, time: await verifyTimestamp(file, reply, hash, tsaCa) }];
  });
  if (tsaCa === undefined || found.some((each) => each.length > 0)) return found.flat();
  throw new InputError('no-timestamp', `no checkpoint has a timestamp to check against ${tsaCa}`, {
    remedy: "Every time here is the signer's claim. The registry's owners can run: waybill checkpoint --tsa <address>",
  });
}
