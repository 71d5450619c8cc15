export interface ReadOptions {
  /** What the file's digest must be. A remote storage may then answer from its cache. */
  digest?: string;
}

export interface CreateOptions {
  /** The file may wait for the next `create` that is not deferred, and is dropped if that one fails. */
  deferred?: boolean;
}

/** Short notes on one remote address, kept in this machine's cache. Any of them may be lost. */
export interface Notebook {
  /** Deleting it forgets the notes. */
  readonly folder: string;
  /** The storage answers from the cache alone. */
  readonly isOffline: boolean;
  read(name: string): string | undefined;
  write(name: string, text: string): Promise<void>;
}

/** Where a registry's files live. Paths are relative, with forward slashes. */
export interface Storage {
  /** How messages name the place. Holds no credentials. */
  readonly location: string;
  /** The folder on this machine, where the storage is one. */
  readonly folder?: string;
  /** Where the storage is remote. A folder has none, since a checkout goes back and forth with its branches. */
  readonly notebook?: Notebook;

  /** Undefined only when the file is known to be absent. Every doubt throws. */
  read(path: string, options?: ReadOptions): Promise<Uint8Array | undefined>;

  /** Creates a whole file atomically, unless the path is taken. Returns whether it did. */
  create(path: string, bytes: Uint8Array, options?: CreateOptions): Promise<boolean>;

  /** The names of the files and folders directly in `folder`. Undefined where the storage cannot list. */
  list(folder: string): Promise<string[] | undefined>;

  /** Where nothing can be written: throws what `create` would, before any work is done for it. */
  checkWritable?(): void;

  /** Where each read is a request: what `path` held when it was last read on this machine. */
  remembered?(path: string): Promise<Uint8Array | undefined>;

  /** Where reads come from a snapshot: takes a new one. */
  refresh?(): Promise<void>;

  /** Where files can be deferred: creates those that wait. False when one of their paths was taken. */
  flush?(): Promise<boolean>;
}

export interface StorageOptions {
  /** Reads from the cache alone. */
  offline?: boolean;
  /** Told how old the answers are when offline. */
  onNotice?: (message: string) => void;
  /** The bearer token for an HTTP registry. By default WAYBILL_TOKEN. */
  token?: string;
  /** The address comes from a file that others can edit, so it gets WAYBILL_TOKEN only at WAYBILL_TOKEN_ORIGIN. */
  untrusted?: boolean;
}
