import { fileURLToPath } from 'node:url';
import { InputError } from '../support/errors.js';
import { FolderStorage } from './folder.js';
import type { Storage } from './storage.js';

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

export async function openStorage(location: string): Promise<Storage> {
  if (!isUrl(location)) return new FolderStorage(location);
  if (location.startsWith('file:')) return new FolderStorage(fileURLToPath(location));
  throw new InputError('unknown-storage', `a registry cannot live at a ${location.split(':')[0]}: address`, {
    remedy: 'Give --registry a folder.',
  });
}
