import type { Storage } from '../storage/storage.js';
import { mapInBatches } from '../support/batches.js';
import { fault } from './faults.js';
import { entryNumberOf, entryPath } from './names.js';

const BATCH = 32;

/** The unchecked files of a log, from entry `first` to its end. */
export async function readLogFiles(storage: Storage, log: string, first: number): Promise<Uint8Array[]> {
  const names = (await storage.list(log)) ?? [];
  const last = names.reduce((highest, name) => Math.max(highest, entryNumberOf(name) ?? 0), 0);
  // A stray high number must not make us try millions of reads: a gap shows within as many numbers as there are names.
  const count = Math.max(Math.min(last, names.length + 1) - first + 1, 0);
  const paths = Array.from({ length: count }, (_, index) => entryPath(log, first + index));
  const files = await mapInBatches(paths, BATCH, async (path) => {
    const bytes = await storage.read(path);
    if (!bytes) throw fault('gap', path, `it is missing, though the log goes on to entry ${last}`);
    return bytes;
  });
  for (;;) {
    const bytes = await storage.read(entryPath(log, first + files.length));
    if (!bytes) return files;
    files.push(bytes);
  }
}
