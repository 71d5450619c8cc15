// Reads logs as hash chains, and refuses one that has lost an entry which a pin names or this machine saw before.
import type { Storage } from '../../storage/storage.js';
import { VerificationError } from '../../support/errors.js';
import type { Entry, Heads } from '../entries/entry.js';
import { TRUST_LOG } from '../names.js';
import { checkHead, extendChain, type SignatureDepth } from './chain.js';
import { readLogFiles, type Shortcut } from './log-files.js';
import { SeenHeads } from './seen-heads.js';

/** The root and log heads that a reader has seen before, and that the registry must still have. */
export interface Pin {
  /** Where it comes from, for messages: "--root", "waybill.lock". */
  source: string;
  root?: string;
  heads?: Heads;
}

export function holdToPins(log: string, entries: Entry[], pins: readonly Pin[]): void {
  for (const { heads, source } of pins) if (heads?.[log]) checkHead(log, entries, heads[log], source);
}

export class LogReader {
  readonly #known = new Map<string, Entry[]>();

  constructor(
    private readonly storage: Storage,
    private readonly pins: readonly Pin[],
    readonly depth: SignatureDepth,
  ) {}

  /** Fetches only the entries that are new since the last call. */
  async read(log: string): Promise<Entry[]> {
    const takesHints = this.depth === 'latest' && this.storage.remembered;
    const entries = await this.#extend(log, takesHints ? ['cache', 'packs', 'none'] : ['none']);
    this.#known.set(log, entries);
    // The trust log is held to the pins after its root is checked, so that a wrong registry is reported as that.
    if (log !== TRUST_LOG) holdToPins(log, entries, this.pins);
    return entries;
  }

  /** If the cache or a pack does not verify, it tries without. Only the entries' own files can fail a registry. */
  async #extend(log: string, [shortcut = 'none', ...others]: Shortcut[]): Promise<Entry[]> {
    const known = this.#known.get(log) ?? [];
    try {
      const files = await readLogFiles(this.storage, log, known.length + 1, shortcut);
      return await extendChain(log, known, files, this.depth);
    } catch (error) {
      if (others.length > 0 && error instanceof VerificationError) return this.#extend(log, others);
      throw error;
    }
  }

  seenHeads(registryId: string): SeenHeads {
    return new SeenHeads(this.storage.localNotes, registryId);
  }

  /** Like `read`, but throws if the log has lost an entry that this machine saw before. */
  async readWithoutRewind(log: string, registryId?: string): Promise<Entry[]> {
    const first = await this.read(log);
    const heads = this.seenHeads(registryId ?? first[0]?.body.registry ?? '');
    const seen = heads.recall(log);
    if (!heads.rewindOf(log, first, seen)) return first;
    // Other processes may have seen newer entries since we read, and may go on doing so. Only a head that was
    // recalled before a read has to be in it.
    await this.storage.refresh?.();
    const entries = await this.read(log);
    const rewind = heads.rewindOf(log, entries, seen);
    if (rewind) throw rewind;
    return entries;
  }
}
