// The user's cache folder. Files are replaced atomically and checked when read, so processes share it without locks.

import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { utf8 } from '../support/bytes.js';
import { cacheHome } from '../support/cache-home.js';
import { InputError, quietly } from '../support/errors.js';
import { replaceFile } from '../support/files.js';
import { sha256 } from '../support/hash.js';
import { counted } from '../support/text.js';
import type { LocalNotes } from './storage.js';

export function cacheFolder(): string {
  const folder = process.env.WAYBILL_CACHE || join(cacheHome(), 'waybill');
  // Only the user may read it, since private registries are cached here. Reads work without it.
  quietly(() => mkdirSync(folder, { recursive: true, mode: 0o700 }));
  return folder;
}

/** The last result of reading or listing a path, and when that was. */
export interface CachedAnswer {
  /** Undefined when the file was absent. */
  bytes: Uint8Array | undefined;
  time: number;
}

/** Content by its digest in objects/, and for each storage what each path last held in seen/. */
export class Cache {
  readonly #objects: string;
  readonly #seen: string;

  constructor(identity: string) {
    const folder = cacheFolder();
    this.#objects = join(folder, 'objects');
    this.#seen = join(folder, 'seen', sha256(identity));
  }

  object(hex: string): Uint8Array | undefined {
    const bytes = quietly(() => readFileSync(join(this.#objects, hex)));
    return bytes && sha256(bytes) === hex ? bytes : undefined;
  }

  recall(question: string): CachedAnswer | undefined {
    const record = quietly(() => readFileSync(join(this.#seen, sha256(question)), 'utf8')) ?? '';
    const [, time, hex] = /^(\d{13}) (?:absent|([0-9a-f]{64}))\n$/.exec(record) ?? [];
    const bytes = hex === undefined ? undefined : this.object(hex);
    return time === undefined || (hex !== undefined && !bytes) ? undefined : { bytes, time: Number(time) };
  }

  async remember(question: string, bytes: Uint8Array | undefined): Promise<void> {
    const hex = bytes && sha256(bytes);
    try {
      if (bytes && hex && !this.object(hex)) await replaceFile(join(this.#objects, hex), bytes);
      await replaceFile(join(this.#seen, sha256(question)), `${Date.now()} ${hex ?? 'absent'}\n`);
    } catch {
      // A cache that cannot be written only makes the next run slower.
    }
  }

  localNotes(isOffline = false): LocalNotes {
    const folder = join(this.#seen, 'notes');
    const pathOf = (name: string): string => join(folder, sha256(name));
    return {
      folder,
      isOffline,
      read: (name) => quietly(() => readFileSync(pathOf(name), 'utf8')),
      write: (name, text) => replaceFile(pathOf(name), utf8(text)).catch(() => {}),
    };
  }
}

export function offlineNotice(location: string, time: number): string {
  const minutes = Math.max(Math.floor((Date.now() - time) / 60_000), 0);
  const [count, unit] =
    minutes < 120 ? [minutes, 'minute'] : minutes < 2880 ? [minutes / 60, 'hour'] : [minutes / 1440, 'day'];
  const age = counted(Math.floor(count), unit);
  return `offline: ${location} is read as it was at ${new Date(time).toISOString()}, ${age} ago`;
}

export function notCached(what: string): InputError {
  return new InputError('not-cached', `${what} is not in the cache`, {
    remedy: 'Run the same command once without --offline.',
  });
}

export function offlineWrite(location: string): InputError {
  return new InputError('offline', `${location} cannot be written while offline`, { remedy: 'Leave --offline out.' });
}
