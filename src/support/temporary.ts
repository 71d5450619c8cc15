// Files and folders that exist only while some work runs. Their makers remove them, unless a signal ends the process.
import { randomUUID } from 'node:crypto';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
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

/** Removes what killed runs left while they wrote these files. Only for files that nobody else is writing. */
export async function removeTemporariesBeside(paths: string[]): Promise<void> {
  for (const folder of new Set(paths.map(dirname))) {
    for (const name of await readdir(folder).catch(() => [])) {
      const [, target] = /^\.(.+)\.[0-9a-f-]{36}\.tmp$/.exec(name) ?? [];
      if (target && paths.includes(join(folder, target))) await rm(join(folder, name)).catch(() => {});
    }
  }
}

export async function temporaryFolder(purpose: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), `waybill-${purpose}-`));
  onTemporary?.(folder);
  return folder;
}
