import { existsSync } from 'node:fs';
import { commit, type SigningKey, signDraft } from '../registry/logs/append.js';
import { GIT_FILES } from '../registry/logs/git-files.js';
import { entryPath, TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { utf8 } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { checkKeyOutside, createKey, defaultKeyPath, keepFromGit } from './create-key.js';
import { isKeyText, isPublicOnly, loadKey } from './load-key.js';

export interface InitOptions {
  /** The root key's file, which is made if it is absent. */
  keyFile?: string;
  /** What logs and reports call the key. */
  name?: string;
}

export interface InitResult {
  registry: string;
  root: string;
  /** False when this key had already founded the registry. */
  created: boolean;
  /** The key file that was made, if one was. */
  newKeyFile?: string;
}

function alreadyFounded(registry: Registry, root: string): InputError {
  return new InputError('registry-exists', `${registry.location} is already a registry, whose root is ${root}`, {
    remedy: 'Choose another place, or ask a root to grant your key: waybill key grant --help',
  });
}

async function existingRoot(registry: Registry): Promise<string | undefined> {
  try {
    return (await registry.trust()).root;
  } catch (error) {
    if (error instanceof InputError && error.code === 'no-registry') return undefined;
    throw error;
  }
}

async function guardedKey(registry: Registry, keyFile: string, name: string): Promise<SigningKey> {
  const exists = isKeyText(keyFile) || existsSync(keyFile);
  if (isKeyText(keyFile) || (exists && (await isPublicOnly(keyFile)))) return loadKey(keyFile);
  if (registry.storage.folder) checkKeyOutside(keyFile, registry.storage.folder);
  if (!exists) return createKey(keyFile, name);
  await keepFromGit(keyFile);
  return loadKey(keyFile);
}

/** Founds a registry with one root key. */
export async function initRegistry(registry: Registry, options: InitOptions = {}): Promise<InitResult> {
  const { keyFile = defaultKeyPath(), name = 'root' } = options;
  const isNewKey = !isKeyText(keyFile) && !existsSync(keyFile);
  const rootBefore = await existingRoot(registry);
  if (rootBefore && isNewKey) throw alreadyFounded(registry, rootBefore);
  const key = await guardedKey(registry, keyFile, name);

  let created = false;
  if (!rootBefore) {
    const position = { registryId: crypto.randomUUID(), log: TRUST_LOG, entries: [], time: new Date().toISOString() };
    const draft = await signDraft(position, { kind: 'init', key: { name, publicKey: key.publicKey } }, [key]);
    for (const [path, text] of Object.entries(GIT_FILES))
      await registry.storage.create(path, utf8(text), { deferred: true });
    created = (await commit(registry, draft)) !== undefined;
  }
  const root = created ? key.fingerprint : await existingRoot(registry);
  if (root !== key.fingerprint) throw alreadyFounded(registry, root ?? `in ${entryPath(TRUST_LOG, 1)}`);
  return { registry: registry.location, root, created, newKeyFile: isNewKey ? keyFile : undefined };
}
