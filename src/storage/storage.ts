/** Where a registry's files live. Paths are relative, with forward slashes. */
export interface Storage {
  /** How messages name the place. Holds no credentials. */
  readonly location: string;
  /** The folder on this machine, where the storage is one. */
  readonly folder?: string;

  /** Undefined only when the file is known to be absent. Every doubt throws. */
  read(path: string): Promise<Uint8Array | undefined>;

  /** Creates a whole file atomically, unless the path is taken. Returns whether it did. */
  create(path: string, bytes: Uint8Array): Promise<boolean>;

  /** The names of the files and folders directly in `folder`. Undefined where the storage cannot list. */
  list(folder: string): Promise<string[] | undefined>;
}
