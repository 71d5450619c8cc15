// How the gate sees the files of a pull request's base, whether git or GitHub has them.
import { createHash } from 'node:crypto';
import { readPlainFile } from '../../consumer/data-file.js';

/** Reads a file as the base branch has it. Undefined when it has none. It throws when it cannot tell. */
export type BaseReader = (path: string) => Promise<Uint8Array | undefined>;

export interface BaseFiles {
  read: BaseReader;
  /** The path of every file, from the working folder. Undefined when the source has no such list. */
  list(): Promise<string[] | undefined>;
}

/** The checkout's own file, if its bytes are those of the git blob `id`. Most files of a base need no fetching. */
export async function localCopyOf(path: string, id: string | undefined): Promise<Uint8Array | undefined> {
  const bytes = id === undefined ? undefined : await readPlainFile(path).catch(() => undefined);
  if (!bytes) return undefined;
  const hash = createHash(id?.length === 64 ? 'sha256' : 'sha1');
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === id ? bytes : undefined;
}
