// A consumer's folder: its config, its lock, and the registries that they name.
import { join, relative, resolve } from 'node:path';
import satisfies from 'semver/functions/satisfies.js';
import { childPointer } from '../json/pointer.js';
import { fault } from '../registry/faults.js';
import { openRegistry, type RegistryOptions } from '../registry/open.js';
import type { Pin, Registry } from '../registry/registry.js';
import type { Contract, Release } from '../registry/state/contract.js';
import type { ParsedFile } from '../sources/text/parsed-file.js';
import type { StorageOptions } from '../storage/storage.js';
import { InputError } from '../support/errors.js';
import { type FolderLock, withFolderLock } from '../support/folder-lock.js';
import { folderHolding } from '../support/paths.js';
import { didYouMean } from '../support/text.js';
import { CONFIG_FILE, type Config, type ContractConfig, configIn, locationFrom, readConfig } from './config.js';
import { readDataFile } from './data-file.js';
import { LOCK_FILE, type LockedContract, lockIn } from './lock.js';

export interface ProjectOptions extends Pick<StorageOptions, 'offline' | 'onNotice'> {
  /** The folder of waybill.json. By default the current one. */
  folder?: string;
  /** Replaces the project's registry, but not one that a contract names for itself. */
  registry?: string;
  /** The root fingerprint that every registry must have, whatever the project's files say. Or several, with commas. */
  root?: string;
}

export interface Project extends ProjectOptions {
  folder: string;
  config: Config;
  contracts: Map<string, ContractConfig>;
  locked: Map<string, LockedContract>;
  files: { config?: ParsedFile; lock?: ParsedFile };
}

/** A place in the consumer's own files. */
export interface FilePlace {
  file: string;
  line?: number;
}

/** A contract's place in waybill.json or the lock. If a key is missing, the nearest parent's place. */
export function placeOf(project: Project, which: 'config' | 'lock', ...keys: (string | number)[]): FilePlace {
  const file = join(project.folder, which === 'config' ? CONFIG_FILE : LOCK_FILE);
  return { file, line: project.files[which]?.lineOf(childPointer('/contracts', ...keys)) };
}

export async function openProject(options: ProjectOptions): Promise<Project> {
  const { folder = '.' } = options;
  const configFile = await readDataFile(join(folder, CONFIG_FILE));
  const config = configFile ? configIn(configFile) : {};
  const lockFile = await readDataFile(join(folder, LOCK_FILE));
  const locked = new Map(Object.entries(lockFile ? lockIn(lockFile).contracts : {}));
  const contracts = new Map(Object.entries(config.contracts ?? {}));
  return { ...options, folder, config, contracts, locked, files: { config: configFile, lock: lockFile } };
}

/** A project, with the lock on its folder. A dry run has no such lock, and writes nothing. */
export interface ProjectInChange extends Project {
  turn: FolderLock | undefined;
}

/** Locks the folder before it reads the project, so that parallel runs lose none of each other's changes. */
export async function changeProject<Result>(
  options: ProjectOptions,
  change: (project: ProjectInChange) => Promise<Result>,
  dryRun = false,
): Promise<Result> {
  const run = async (turn?: FolderLock) => change({ ...(await openProject(options)), turn });
  return dryRun ? run() : withFolderLock(options.folder ?? '.', run, { onNotice: options.onNotice });
}

/** The contracts that a command is about: the one named, or all. There is at least one. */
export function chosenContracts(project: Project, name: string | undefined): [string, ContractConfig][] {
  const chosen = [...project.contracts].filter(([each]) => name === undefined || each === name);
  if (chosen.length > 0) return chosen;
  const path = join(project.folder, CONFIG_FILE);
  const lack = name === undefined ? 'lists no contract' : `lists no contract named "${name}"`;
  const problem = project.files.config ? `${path} ${lack}` : `there is no ${path}`;
  const above = project.files.config ? undefined : folderHolding(resolve(project.folder), [CONFIG_FILE]);
  if (above) {
    throw new InputError('no-contracts', problem, {
      remedy: `There is one in ${relative('.', above) || '.'}: run it there.`,
    });
  }
  throw new InputError('no-contracts', problem, {
    remedy: `${didYouMean(name ?? '', project.contracts.keys())}Add one with: waybill add <contract>`,
  });
}

/** `root` may list several fingerprints, and the registry must have one of them. */
async function openAmongRoots(location: string, options: RegistryOptions): Promise<Registry> {
  const roots = options.root?.trim().split(/[\s,]+/) ?? [];
  let known = options.pins?.find((pin) => pin.root !== undefined)?.root;
  if (roots.length > 1) known ??= (await (await openRegistry(location, { ...options, root: undefined })).trust()).root;
  return openRegistry(location, { ...options, root: roots.find((each) => each === known) ?? roots[0] });
}

/** The registry of one contract, held to the root and the heads that the project has seen. */
export function registryFor(
  project: Project,
  name: string,
  { registry: own }: Pick<ContractConfig, 'registry'>,
  morePins: Pin[] = [],
): Promise<Registry> {
  const { folder, config, root, offline, onNotice } = project;
  const locked = project.locked.get(name);
  const pins: Pin[] = locked ? [{ source: LOCK_FILE, root: locked.root, heads: locked.heads }, ...morePins] : [];
  const options = { root, pins, offline, onNotice, untrusted: own !== undefined || project.registry === undefined };
  if (own !== undefined) return openAmongRoots(locationFrom(folder, own), options);
  if (config.root) pins.push({ source: CONFIG_FILE, root: config.root });
  return openAmongRoots(project.registry ?? locationFrom(folder, config.registry), options);
}

export function isInRange(version: string, range: string): boolean {
  return range === 'latest' || satisfies(version, range);
}

export function lockedRelease(
  contract: Contract,
  { version, digest }: Pick<LockedContract, 'version' | 'digest'>,
): Release {
  const release = contract.releases.find((each) => each.version === version);
  if (release?.digest === digest) return release;
  const problem = `it locks ${contract.name}@${version} as ${digest}, which the registry never published`;
  throw fault('lock-mismatch', LOCK_FILE, problem, 'Restore the lock file from version control.');
}

/** The registry of a provider or an auditor: the one given, else that of ./waybill.json, else ./registry. */
export async function namedRegistry({ registry, ...options }: Omit<ProjectOptions, 'folder'>): Promise<Registry> {
  if (registry !== undefined) return openAmongRoots(registry, options);
  const config = await readConfig('.');
  return openAmongRoots(locationFrom('.', config?.registry), {
    ...options,
    untrusted: true,
    pins: [{ source: CONFIG_FILE, root: config?.root }],
  });
}
