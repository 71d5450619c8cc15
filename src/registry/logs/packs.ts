// Packs are hints that save requests: packs/<log>/<first>-<last>.pack holds those entries' files, with a form feed
// between them, which no entry can hold. Whoever writes a pack's last entry writes the pack.
import type { Storage } from '../../storage/storage.js';
import { concatBytes } from '../../support/bytes.js';

export const SMALL_PACK = 32;
export const LARGE_PACK = 1024;
const SEPARATOR = 0x0c;

/** The number of the first entry of the pack of this size that holds entry `number`. */
function startOf(number: number, size: number): number {
  return number - ((number - 1) % size);
}

export function packPath(log: string, number: number, size: number): string {
  const first = startOf(number, size);
  return `packs/${log}/${[first, first + size - 1].map((each) => String(each).padStart(8, '0')).join('-')}.pack`;
}

/** The files from entry `number` to the end of its pack. None when the bytes are not such a pack. */
export function unpack(bytes: Uint8Array | undefined, number: number, size: number): Uint8Array[] {
  const files: Uint8Array[] = [];
  for (let start = 0; bytes && start <= bytes.length && files.length <= size; ) {
    const found = bytes.indexOf(SEPARATOR, start);
    const end = found === -1 ? bytes.length : found;
    files.push(bytes.subarray(start, end));
    start = end + 1;
  }
  return files.length === size ? files.slice(number - startOf(number, size)) : [];
}

/** The sizes of the packs that end at entry `number`. */
export function packsEndingAt(number: number): number[] {
  return [SMALL_PACK, LARGE_PACK].filter((size) => number % size === 0);
}

/** Writes the pack of `files`, whose last is entry `last`. */
export function writePack(storage: Storage, log: string, last: number, files: Uint8Array[]): Promise<boolean> {
  const bytes = concatBytes(files.flatMap((file) => [Uint8Array.of(SEPARATOR), file]).slice(1));
  return storage.create(packPath(log, last, files.length), bytes, { deferred: true });
}
