// Fetches the files of a log, and checks none of them. Those from the cache or from packs are verified like the rest.
import type { Storage } from '../../storage/storage.js';
import { mapInBatches } from '../../support/batches.js';
import { sameBytes } from '../../support/bytes.js';
import { WaybillError } from '../../support/errors.js';
import { fault } from '../faults.js';
import { entryNumberOf, entryPath } from '../names.js';
import { LARGE_PACK, packPath, SMALL_PACK, unpack } from './packs.js';

/** What may be read in place of the entries' own files: the cache and packs, packs alone, or nothing. */
export type Shortcut = 'cache' | 'packs' | 'none';

const MAX_WINDOW = 8;

function gap(path: string, later: number): Error {
  return fault('gap', path, `it is missing, though the log goes on to entry ${later}`);
}

/** Reads on to the first missing number, and looks past it for a gap. */
async function readToEnd(storage: Storage, log: string, first: number): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  for (let size = 2; ; size = Math.min(size * 2, MAX_WINDOW)) {
    const start = first + files.length;
    const paths = Array.from({ length: size }, (_, index) => entryPath(log, start + index));
    const window = await mapInBatches(paths, size, (path) => storage.read(path));
    const present = window.findLastIndex(Boolean) + 1;
    for (const [index, path] of paths.slice(0, present).entries()) {
      // A writer may have added both while we read.
      const bytes = window[index] ?? (await storage.read(path));
      if (!bytes) throw gap(path, start + present - 1);
      files.push(bytes);
    }
    // If only the window's last file is missing, nothing past it has been tried yet, so the search for a gap goes on.
    if (present < size - 1) return files;
  }
}

async function readListed(storage: Storage, log: string, first: number): Promise<Uint8Array[]> {
  const names = (await storage.list(log)) ?? [];
  const last = names.reduce((highest, name) => Math.max(highest, entryNumberOf(name) ?? 0), 0);
  // A stray high number must not make us try millions of reads: a gap shows within as many numbers as there are names.
  const count = Math.max(Math.min(last, names.length + 1) - first + 1, 0);
  const paths = Array.from({ length: count }, (_, index) => entryPath(log, first + index));
  const files = await mapInBatches(paths, storage.remembered ? 16 : 512, async (path) => {
    const bytes = await storage.read(path);
    if (!bytes) throw gap(path, last);
    return bytes;
  });
  return files.concat(await readToEnd(storage, log, first + files.length));
}

async function readRemembered(storage: Storage, log: string, first: number): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  for (;;) {
    const number = first + files.length;
    const packed = async (size: number): Promise<Uint8Array[]> =>
      unpack(await storage.remembered?.(packPath(log, number, size)), number, size);
    let next = await packed(LARGE_PACK);
    if (next.length === 0) next = await packed(SMALL_PACK);
    const single = next.length === 0 ? await storage.remembered?.(entryPath(log, number)) : undefined;
    if (next.length === 0 && !single) return files;
    files.push(...(single ? [single] : next));
  }
}

async function readPacks(storage: Storage, log: string, first: number): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  const readOne = async (size: number): Promise<boolean> => {
    const number = first + files.length;
    const bytes = await storage.read(packPath(log, number, size)).catch((error: unknown) => {
      if (error instanceof WaybillError) return undefined;
      throw error;
    });
    const packed = unpack(bytes, number, size);
    files.push(...packed);
    return packed.length > 0;
  };
  // Most logs have no pack at all, and one small miss shows it.
  if (!(await readOne(SMALL_PACK))) return files;
  for (const size of [LARGE_PACK, SMALL_PACK]) while (await readOne(size));
  return files;
}

/** The files of a log, from entry `first` to its end. */
export async function readLogFiles(
  storage: Storage,
  log: string,
  first: number,
  shortcut: Shortcut,
): Promise<Uint8Array[]> {
  if (shortcut === 'none' || !storage.remembered) return readListed(storage, log, first);
  let files = shortcut === 'cache' ? await readRemembered(storage, log, first) : [];
  const next = await storage.read(entryPath(log, first + files.length));
  if (next) {
    const packed = await readPacks(storage, log, first + files.length);
    files = files.concat(packed.length > 0 ? packed : [next]);
    const tail = await readToEnd(storage, log, first + files.length);
    // The last entry is always read from its own file. Its hash chain then confirms what the cache and packs gave.
    if (packed.length === 0 || tail.length > 0) return files.concat(tail);
  }
  const last = files.at(-1);
  if (!last) return first === 1 ? readToEnd(storage, log, first) : files;
  const path = entryPath(log, first + files.length - 1);
  const real = await storage.read(path);
  if (real && sameBytes(real, last)) return files;
  throw fault('stale-hint', path, 'it is not the entry that a hint holds');
}
