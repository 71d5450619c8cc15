import { openStorage } from '../storage/open.js';
import { type Pin, Registry } from './registry.js';

export interface RegistryOptions {
  /** The root fingerprint that the registry must have. Without one, reads show consistency only. */
  root?: string;
  /** Roots and heads seen earlier, which expose a registry that was replaced, rolled back or forked. */
  pins?: Pin[];
}

export async function openRegistry(location: string, { root, pins = [] }: RegistryOptions = {}): Promise<Registry> {
  const rootPins = root === undefined ? [] : [{ source: '--root', root }];
  return new Registry(await openStorage(location), [...rootPins, ...pins]);
}
