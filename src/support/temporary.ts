// Files and folders that exist only while some work runs. Their makers remove them, unless a signal ends the process.
import { randomUUID } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';

let onTemporary: ((path: string) => void) | undefined;

/** For a program that owns its signals. The library itself handles none. */
export function watchTemporaries(listener: (path: string) => void): void {
  onTemporary = listener;
}

/** A hidden, unused name beside `path`, on the same file system so that it can be renamed or linked there. */
export function temporaryPathBeside(path: string): string {
  const temporary = join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
  onTemporary?.(temporary);
  return temporary;
}

export async function temporaryFolder(purpose: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), `waybill-${purpose}-`));
  onTemporary?.(folder);
  return folder;
}
