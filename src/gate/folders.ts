// Walks a consumer's own folders. Symbolic links are not followed.
import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CONFIG_FILE } from '../consumer/config.js';
import { fileError } from '../support/files.js';

const OTHERS_CODE = new Set(['node_modules', 'vendor', 'venv', '__pycache__']);

function entriesOf(folder: string): Dirent[] {
  try {
    // The thread pool reads many small folders several times more slowly.
    return readdirSync(folder, { withFileTypes: true });
  } catch (cause) {
    throw fileError('read', folder, cause);
  }
}

/** Each folder from `top` down, with the names of its files. A folder that `enters` refuses is left out whole. */
export async function* walkFolders(
  top: string,
  enters: (folder: string, files: string[]) => boolean = () => true,
): AsyncGenerator<{ folder: string; files: string[] }> {
  const entries = entriesOf(top);
  entries.sort((left, right) => (left.name < right.name ? -1 : 1));
  const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  if (!enters(top, files)) return;
  yield { folder: top, files };
  for (const entry of entries) {
    if (!entry.isDirectory() || entry.name.startsWith('.') || OTHERS_CODE.has(entry.name)) continue;
    yield* walkFolders(join(top, entry.name), enters);
  }
}

/** The folders at or under `top` that hold a waybill.json. */
export async function consumerFolders(top: string): Promise<string[]> {
  const found: string[] = [];
  for await (const { folder, files } of walkFolders(top)) if (files.includes(CONFIG_FILE)) found.push(folder);
  return found;
}
