// What the flags that every command shares lead to: a registry, a key, a source.
import { existsSync } from 'node:fs';
import type { ProjectOptions } from '../consumer/project.js';
import type { SourceDocument } from '../document/source.js';
import type { SigningKey } from '../registry/append.js';
import type { Registry } from '../registry/registry.js';
import { InputError } from '../support/errors.js';
import { type GlobalFlags, note } from './command.js';
import { noteWarnings, type SourceFlags, sourceOptionsOf } from './source-flags.js';

export function projectOptionsOf({ registry, root, offline }: GlobalFlags): ProjectOptions {
  const { WAYBILL_REGISTRY, WAYBILL_ROOT } = process.env;
  return {
    registry: registry ?? (WAYBILL_REGISTRY || undefined),
    root: root ?? (WAYBILL_ROOT || undefined),
    offline,
    onNotice: note,
  };
}

export async function registryOf(flags: GlobalFlags): Promise<Registry> {
  return (await import('../consumer/project.js')).namedRegistry(projectOptionsOf(flags));
}

export async function keyFileOf({ key }: GlobalFlags): Promise<string> {
  return key ?? (process.env.WAYBILL_KEY || (await import('../keys/create-key.js')).defaultKeyPath());
}

export async function keyOf(flags: GlobalFlags): Promise<SigningKey> {
  return (await import('../keys/load-key.js')).loadKey(await keyFileOf(flags));
}

// A file of that name wins, and a name with a slash, a colon or a document's extension is never a contract's.
const RELEASE_REFERENCE = /^[a-z0-9][a-z0-9._-]*@[^/\\:]+(?<!\.(?:json|ya?ml|[cm]?[jt]s))$/;

export function isReleaseReference(source: string): boolean {
  return RELEASE_REFERENCE.test(source) && !existsSync(source);
}

/** A `<source>`: a file, a URL, `-`, `<git revision>:<path>` or `<contract>@<version>`. */
export async function sourceOf(source: string, flags: GlobalFlags & SourceFlags): Promise<SourceDocument> {
  if (isReleaseReference(source)) {
    return (await import('../registry/published.js')).loadRelease(await registryOf(flags), source);
  }
  const loaded = await (await import('../sources/load.js')).loadSource(source, sourceOptionsOf(flags));
  noteWarnings(loaded);
  return loaded;
}

/** Parts `<contract>@<version>`, where the version cannot be left out. */
export async function releaseOf(reference: string): Promise<{ contract: string; version: string }> {
  const { contract, version } = (await import('../registry/releases.js')).splitReference(reference);
  if (version) return { contract, version };
  throw new InputError('usage', `"${reference}" names no version`, { remedy: `Write it as ${contract}@1.2.3.` });
}
