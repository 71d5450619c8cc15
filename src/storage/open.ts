import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../support/errors.js';
import { typedPath } from '../support/typed-path.js';
import { FolderStorage } from './folder.js';
import type { Storage, StorageOptions } from './storage.js';

const FORMS = 'Give a folder, https://host/path, s3://bucket/prefix or git+https://host/repo.git#branch:folder.';

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

function openFolder(folder: string): Storage {
  if (['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)))) {
    throw new InputError('bad-address', `${folder} is a bare git repository`, {
      remedy: `For the registry in its commits, write git+${pathToFileURL(folder).href}`,
    });
  }
  return new FolderStorage(folder);
}

/** Each backend is loaded only when an address asks for it. */
export async function openStorage(location: string, options: StorageOptions = {}): Promise<Storage> {
  if (/^[\w.-]+@[\w.-]+:/.test(location)) {
    const remedy = `For git over SSH, write git+ssh://${location.replace(':', '/')}`;
    throw new InputError('bad-address', `"${location}" is neither a folder nor a URL`, { remedy });
  }
  if (/^[\w.-]{2,}:\d+(\/|$)/.test(location) && !existsSync(location)) {
    const remedy = 'For a server, put https:// or http:// before it.';
    throw new InputError('bad-address', `"${location}" is neither a folder nor a URL`, { remedy });
  }
  if (!isUrl(location)) return openFolder(typedPath(location));
  const scheme = location.slice(0, location.indexOf(':')).toLowerCase();
  if (!URL.canParse(location)) {
    throw new InputError('bad-address', `the registry's ${scheme}: address is not a valid URL`, { remedy: FORMS });
  }
  const url = new URL(location);
  if (scheme === 'file' && url.host === '') return openFolder(fileURLToPath(url));
  if (scheme === 'git+file' && url.host.startsWith('.')) {
    const remedy = `Write git+${new URL(url.host + url.pathname + url.hash, pathToFileURL('./')).href}`;
    throw new InputError('bad-address', 'a git+file: address needs an absolute path', { remedy });
  }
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
