import { fileURLToPath } from 'node:url';
import { InputError } from '../support/errors.js';
import { FolderStorage } from './folder.js';
import type { Storage, StorageOptions } from './storage.js';

const FORMS = 'Give a folder, https://host/path, s3://bucket/prefix or git+https://host/repo.git#branch:folder.';

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

/** Each backend is loaded only when an address asks for it. */
export async function openStorage(location: string, options: StorageOptions = {}): Promise<Storage> {
  if (/^[\w.-]+@[\w.-]+:/.test(location)) {
    const remedy = `For git over SSH, write git+ssh://${location.replace(':', '/')}`;
    throw new InputError('bad-address', `"${location}" is neither a folder nor a URL`, { remedy });
  }
  if (!isUrl(location)) return new FolderStorage(location);
  const scheme = location.slice(0, location.indexOf(':')).toLowerCase();
  if (!URL.canParse(location)) {
    throw new InputError('bad-address', `the registry's ${scheme}: address is not a valid URL`, { remedy: FORMS });
  }
  const url = new URL(location);
  if (scheme === 'file' && url.host === '') return new FolderStorage(fileURLToPath(url));
  if (/^git\+(https?|ssh|file)$/.test(scheme)) return new (await import('./git/git.js')).GitStorage(url, options);
  if (!['http', 'https', 's3'].includes(scheme)) {
    throw new InputError('bad-address', `a registry cannot live at this ${scheme}: address`, { remedy: FORMS });
  }
  const remote =
    scheme === 's3'
      ? new (await import('./s3/s3.js')).S3Storage(url)
      : new (await import('./http.js')).HttpStorage(url, options);
  return new (await import('./cached.js')).CachedStorage(remote, remote.identity, options);
}
