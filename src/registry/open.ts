import { openStorage } from '../storage/open.js';
import type { StorageOptions } from '../storage/storage.js';
import { type Pin, Registry } from './registry.js';

export interface RegistryOptions extends StorageOptions {
  /** The root fingerprint that the registry must have. Without one, reads show consistency only. */
  root?: string;
  /** Roots and heads seen earlier, which expose a registry that was replaced, rolled back or forked. */
  pins?: Pin[];
}

export async function openRegistry(
  location: string,
  { root, pins = [], ...options }: RegistryOptions = {},
): Promise<Registry> {
  const rootPins = root === undefined ? [] : [{ source: '--root', root }];
  return new Registry(await openStorage(location, options), [...rootPins, ...pins]);
}
