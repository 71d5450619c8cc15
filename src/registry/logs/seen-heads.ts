// Remembers the last head of each log that this machine verified at a remote address, to notice a log that was cut or
// replaced. These notes are never trusted in place of a check: they can only make a read fail.
import type { LocalNotes } from '../../storage/storage.js';
import type { Entry, Head } from '../entries/entry.js';
import { fault } from '../faults.js';
import { entryPath } from '../names.js';

export class SeenHeads {
  readonly #localNotes: LocalNotes | undefined;
  readonly #registryId: string;

  /** Another registry at the same address starts afresh: telling registries apart is the pinned root's job. */
  constructor(localNotes: LocalNotes | undefined, registryId: string) {
    this.#localNotes = localNotes;
    this.#registryId = registryId;
  }

  #noteName(log: string): string {
    return `head of ${log} in ${this.#registryId}`;
  }

  recall(log: string): Head | undefined {
    const [, number, hash] = /^(\d+) (\S+)$/.exec(this.#localNotes?.read(this.#noteName(log)) ?? '') ?? [];
    return hash === undefined ? undefined : { number: Number(number), hash };
  }

  async remember(log: string, { number, hash }: Head): Promise<void> {
    if (number > (this.recall(log)?.number ?? 0))
      await this.#localNotes?.write(this.#noteName(log), `${number} ${hash}`);
  }

  /** Why these entries are not the log that was seen before. Undefined when they are. */
  rewindOf(log: string, entries: Entry[], seen: Head | undefined): Error | undefined {
    const entry = seen && entries[seen.number - 1];
    // Offline, the answers are old ones, and may be older than this machine's own last write.
    if (!seen || entry?.hash === seen.hash || this.#localNotes?.isOffline) return undefined;
    const [code, problem] = entry
      ? ['forked', 'it is not the entry that this machine saw there before: the log was replaced or forked']
      : ['rolled-back', 'it is gone, but this machine saw it there before: the log was rolled back'];
    const remedy = `Ask the registry's owners to restore it. If they took it back on purpose, delete ${this.#localNotes?.folder}`;
    return fault(code, entryPath(log, seen.number), problem, remedy);
  }
}
