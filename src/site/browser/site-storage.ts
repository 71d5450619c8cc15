import type { Heads } from '../../registry/entries/entry.js';
import { CONTRACTS_FOLDER, contractOfLog, entryNumberOf, entryPath } from '../../registry/names.js';
import type { Storage } from '../../storage/storage.js';
import { InputError, messageOf } from '../../support/errors.js';

/**
 * The registry as it was when the site was built. It reads each entry's own file, never a pack, so that the page
 * vouches for the files that it links to. Knowing where each log ends, it asks for no file that is not there.
 */
export class SiteStorage implements Storage {
  readonly location: string;
  readonly #lengths: Map<string, number>;
  readonly #files = new Map<string, Promise<Uint8Array | undefined>>();

  constructor(location: string, heads: Heads) {
    this.location = location;
    this.#lengths = new Map(Object.entries(heads).map(([log, { number }]) => [log, number]));
  }

  async #fetch(path: string): Promise<Uint8Array | undefined> {
    try {
      const response = await fetch(this.location + path, { cache: 'no-cache' });
      if (response.status === 404) return undefined;
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      return new Uint8Array(await response.arrayBuffer());
    } catch (cause) {
      const remedy = 'Check your connection, and try again.';
      throw new InputError('cannot-read', `${path}: cannot read: ${messageOf(cause)}`, { remedy, cause });
    }
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    const slash = path.lastIndexOf('/');
    const number = entryNumberOf(path.slice(slash + 1));
    if (number === undefined) return this.#fetch(path);
    if (number > (this.#lengths.get(path.slice(0, slash)) ?? 0)) return undefined;
    // Each file is fetched once, so that all checks for one question see the same bytes.
    if (!this.#files.has(path)) this.#files.set(path, this.#fetch(path));
    return this.#files.get(path);
  }

  async list(folder: string): Promise<string[]> {
    if (folder === CONTRACTS_FOLDER) return [...this.#lengths.keys()].flatMap((log) => contractOfLog(log) ?? []);
    const length = this.#lengths.get(folder) ?? 0;
    return Array.from({ length }, (_, index) => entryPath(folder, index + 1).slice(folder.length + 1));
  }

  async create(): Promise<boolean> {
    throw new InputError('read-only', `${this.location} is read-only`);
  }
}
