// Walks a consumer's own folders. Symbolic links are not followed.

import { type Dirent, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { CONFIG_FILE } from '../consumer/config.js';
import { LOCK_FILE } from '../consumer/lock.js';
import { quietly } from '../support/errors.js';
import { fileError } from '../support/files.js';

const OTHERS_CODE = new Set(['node_modules', 'vendor', 'venv', '__pycache__']);

export const BUILD_FOLDERS = ['dist', 'build', 'out', 'target', 'coverage'];

function isSkipped(name: string): boolean {
  return name.startsWith('.') || OTHERS_CODE.has(name);
}

/** Whether a walk enters each folder on a relative path. */
export function isWalked(path: string): boolean {
  return path.split(sep).every((name) => name === '.' || name === '..' || !isSkipped(name));
}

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
  list = entriesOf,
): AsyncGenerator<{ folder: string; files: string[] }> {
  const entries = list(top);
  entries.sort((left, right) => (left.name < right.name ? -1 : 1));
  const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  if (!enters(top, files)) return;
  yield { folder: top, files };
  for (const entry of entries) {
    if (!entry.isDirectory() || isSkipped(entry.name)) continue;
    yield* walkFolders(join(top, entry.name), enters, list);
  }
}

/** A consumer's own folders, without build output, other consumers, and what this user may not read. */
export function walkOwnFolders(top: string): AsyncGenerator<{ folder: string; files: string[] }> {
  const built = BUILD_FOLDERS.map((name) => join(top, name));
  const enters = (folder: string, files: string[]) =>
    folder === top || !(built.includes(folder) || files.includes(CONFIG_FILE));
  return walkFolders(top, enters, (folder) => quietly(() => entriesOf(folder)) ?? []);
}

/** The folders at or under `top` that hold a waybill.json or a lock. */
export async function consumerFolders(top: string): Promise<string[]> {
  const found: string[] = [];
  for await (const { folder, files } of walkFolders(top)) {
    if (files.includes(CONFIG_FILE) || files.includes(LOCK_FILE)) found.push(folder);
  }
  return found;
}
