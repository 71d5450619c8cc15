import { readFileSync } from 'node:fs';
import { link, mkdir, open, readdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { systemCodeOf } from '../support/errors.js';
import { fileError } from '../support/files.js';
import { temporaryPathBeside } from '../support/temporary.js';
import type { Storage } from './storage.js';

function isAbsent(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'EISDIR'].includes(systemCodeOf(error) ?? '');
}

async function writeDurably(path: string, bytes: Uint8Array): Promise<void> {
  const file = await open(path, 'wx');
  try {
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes new names in a folder survive a power cut. Windows has no such call, and needs none. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}

async function makeFolderDurably(path: string): Promise<void> {
  const outermost = await mkdir(path, { recursive: true });
  if (outermost === undefined) return;
  for (let made = path; made.length >= outermost.length; made = dirname(made)) await syncFolder(dirname(made));
}

export class FolderStorage implements Storage {
  readonly location: string;
  readonly folder: string;

  constructor(folder: string) {
    this.location = folder;
    this.folder = resolve(folder);
  }

  async read(path: string): Promise<Uint8Array | undefined> {
    try {
      // Logs are thousands of small files, which the thread pool reads several times more slowly.
      return readFileSync(`${this.folder}/${path}`);
    } catch (cause) {
      if (isAbsent(cause)) return undefined;
      throw fileError('read', join(this.location, path), cause);
    }
  }

  async create(path: string, bytes: Uint8Array): Promise<boolean> {
    const target = join(this.folder, path);
    const temporary = temporaryPathBeside(target);
    let written = false;
    try {
      await makeFolderDurably(dirname(target));
      await writeDurably(temporary, bytes);
      written = true;
      // Unlike a rename, a hard link fails when the name is taken: that is the commit.
      await link(temporary, target);
      await syncFolder(dirname(target));
      return true;
    } catch (cause) {
      if (written && systemCodeOf(cause) === 'EEXIST') return false;
      throw fileError('write', join(this.location, path), cause);
    } finally {
      await rm(temporary, { force: true }).catch(() => {});
    }
  }

  async list(folder: string): Promise<string[]> {
    try {
      return await readdir(join(this.folder, folder));
    } catch (cause) {
      if (isAbsent(cause)) return [];
      throw fileError('read', join(this.location, folder), cause);
    }
  }
}
