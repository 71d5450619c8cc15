// A consumer's folder: its config, its lock, and the registries that they name.
import { join } from 'node:path';
import type { Contract, Release } from '../registry/contract.js';
import { fault } from '../registry/faults.js';
import { openRegistry } from '../registry/open.js';
import type { Pin, Registry } from '../registry/registry.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import { CONFIG_FILE, type Config, type ContractConfig, locationFrom, readConfig } from './config.js';
import { LOCK_FILE, type LockedContract, readLock } from './lock.js';

export interface ProjectOptions {
  /** The folder of waybill.json. By default the current one. */
  folder?: string;
  /** Replaces the project's registry, but not one that a contract names for itself. */
  registry?: string;
  /** The root fingerprint that the project's registry must have, whatever the project's files say. */
  root?: string;
}

export interface Project extends ProjectOptions {
  folder: string;
  config: Config;
  contracts: Map<string, ContractConfig>;
  locked: Map<string, LockedContract>;
}

export async function openProject(options: ProjectOptions): Promise<Project> {
  const { folder = '.' } = options;
  const [config = {}, lock] = [await readConfig(folder), await readLock(folder)];
  const contracts = new Map(Object.entries(config.contracts ?? {}));
  return { ...options, folder, config, contracts, locked: new Map(Object.entries(lock?.contracts ?? {})) };
}

/** The contracts that a command is about: the one named, or all. There is at least one. */
export function chosenContracts(project: Project, name: string | undefined): [string, ContractConfig][] {
  const chosen = [...project.contracts].filter(([each]) => name === undefined || each === name);
  if (chosen.length > 0) return chosen;
  const problem = `${join(project.folder, CONFIG_FILE)} lists no contract${name === undefined ? '' : ` named "${name}"`}`;
  throw new InputError('no-contracts', problem, {
    remedy: `${didYouMean(name ?? '', project.contracts.keys())}Add one with: waybill add <contract>`,
  });
}

/** The registry of one contract, held to the root and the heads that the project has seen. */
export function registryFor(
  project: Project,
  name: string,
  { registry: own }: Pick<ContractConfig, 'registry'>,
): Promise<Registry> {
  const { folder, config, root } = project;
  const locked = project.locked.get(name);
  const pins: Pin[] = locked ? [{ source: LOCK_FILE, root: locked.root, heads: locked.heads }] : [];
  if (own !== undefined) return openRegistry(locationFrom(folder, own), { root, pins });
  if (config.root) pins.push({ source: CONFIG_FILE, root: config.root });
  return openRegistry(project.registry ?? locationFrom(folder, config.registry), { root, pins });
}

export function lockedRelease(contract: Contract, { version, digest }: LockedContract): Release {
  const release = contract.releases.find((each) => each.version === version);
  if (release?.digest === digest) return release;
  const problem = `it locks ${contract.name}@${version} as ${digest}, which the registry never published`;
  throw fault('lock-mismatch', LOCK_FILE, problem, 'Restore the lock file from version control.');
}
