import { utf8 } from '../support/bytes.js';
import { Cache, notCached, offlineNotice, offlineWrite } from './cache.js';
import type { LocalNotes, ReadOptions, Storage, StorageOptions } from './storage.js';

/** Caches every answer of a remote storage, "not found" included, and answers from the cache when offline. */
export class CachedStorage implements Storage {
  readonly location: string;
  readonly localNotes: LocalNotes;
  readonly #remote: Storage;
  readonly #cache: Cache;
  readonly #options: StorageOptions;
  #oldestTold = Infinity;

  constructor(remote: Storage, identity: string, options: StorageOptions) {
    this.location = remote.location;
    this.#remote = remote;
    this.#cache = new Cache(identity);
    this.localNotes = this.#cache.localNotes(options.offline);
    this.#options = options;
  }

  async #answer(question: string, ask: () => Promise<Uint8Array | undefined>): Promise<Uint8Array | undefined> {
    if (!this.#options.offline) {
      const bytes = await ask();
      await this.#cache.remember(question, bytes);
      return bytes;
    }
    const memory = this.#cache.recall(question);
    if (!memory) throw notCached(`${this.location}/${question}`);
    // Files never change, so only an absence or a listing can be out of date.
    const ages = memory.bytes === undefined || question.endsWith('/');
    if (ages && memory.time < this.#oldestTold - 60_000) {
      this.#oldestTold = memory.time;
      this.#options.onNotice?.(offlineNotice(this.location, memory.time));
    }
    return memory.bytes;
  }

  async read(path: string, { digest }: ReadOptions = {}): Promise<Uint8Array | undefined> {
    const cached = digest === undefined ? undefined : this.#cache.object(digest.slice('sha256:'.length));
    return cached ?? this.#answer(path, () => this.#remote.read(path));
  }

  async remembered(path: string): Promise<Uint8Array | undefined> {
    return this.#cache.recall(path)?.bytes;
  }

  async list(folder: string): Promise<string[] | undefined> {
    const listing = await this.#answer(`${folder}/`, async () => {
      const names = await this.#remote.list(folder);
      return names && utf8(JSON.stringify(names));
    });
    return listing && (JSON.parse(new TextDecoder().decode(listing)) as string[]);
  }

  checkWritable(): void {
    this.#remote.checkWritable?.();
  }

  async create(path: string, bytes: Uint8Array): Promise<boolean> {
    if (this.#options.offline) throw offlineWrite(this.location);
    return this.#remote.create(path, bytes);
  }
}
