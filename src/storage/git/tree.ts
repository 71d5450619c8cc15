import { readBlobs } from './blobs.js';
import { gitFailed, localGit } from './run-git.js';

interface Waiting {
  object: string;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

/** The files under one folder of one commit, read without a checkout. */
export class GitTree {
  readonly #repository: string[];
  readonly #commit: string;
  readonly #prefix: string;
  readonly #folders = new Map<string, Promise<Map<string, { type: string; object: string }>>>();
  #waiting: Waiting[] = [];

  /** `repository` holds the arguments that point git at it. `prefix` is empty or ends in a slash. */
  constructor(repository: string[], commit: string, prefix: string) {
    this.#repository = repository;
    this.#commit = commit;
    this.#prefix = prefix;
  }

  async #readFolder(path: string): Promise<Map<string, { type: string; object: string }>> {
    const args = ['--literal-pathspecs', 'ls-tree', '-z', '--full-tree', this.#commit, '--', ...(path ? [path] : [])];
    const rows = (await localGit([...this.#repository, ...args])).toString().split('\0').slice(0, -1);
    return new Map(
      rows.map((row) => {
        const [, type = '', object = '', name = ''] = /^\d+ (\w+) (\w+)\t(.*)$/s.exec(row) ?? [];
        return [name.slice(name.lastIndexOf('/') + 1), { type, object }];
      }),
    );
  }

  #folder(folder: string): Promise<Map<string, { type: string; object: string }>> {
    const listing = this.#folders.get(folder) ?? this.#readFolder(this.#prefix + folder);
    this.#folders.set(folder, listing);
    return listing;
  }

  async #readWaiting(): Promise<void> {
    const batch = this.#waiting;
    this.#waiting = [];
    try {
      const blobs = await readBlobs(
        this.#repository,
        batch.map(({ object }) => object),
      );
      for (const [index, { object, resolve }] of batch.entries()) {
        const blob = blobs[index];
        if (!blob) throw gitFailed(`git has lost the object ${object}`);
        resolve(blob);
      }
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }

  async #blobAt(path: string): Promise<string | undefined> {
    const cut = path.lastIndexOf('/') + 1;
    const found = (await this.#folder(path.slice(0, cut))).get(path.slice(cut));
    return found?.type === 'blob' ? found.object : undefined;
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    const object = await this.#blobAt(path);
    if (object === undefined) return undefined;
    // Reads that start together share one git process.
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ object, resolve, reject }) === 1) setImmediate(() => void this.#readWaiting());
    });
  }

  async list(folder: string): Promise<string[]> {
    return [...(await this.#folder(`${folder}/`)).keys()];
  }
}
