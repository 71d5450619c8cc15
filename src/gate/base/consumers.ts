// The consumers on a pull request's base. A pull request can edit the very files that the gate reads. So the base's
// pins still apply, and whatever the base checked is reported if it is no longer checked.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { CONFIG_FILE, type Config, type ContractConfig, configIn } from '../../consumer/config.js';
import { parseDataFile, readDataFile } from '../../consumer/data-file.js';
import { LOCK_FILE, type LockedContract, lockIn } from '../../consumer/lock.js';
import { member } from '../../json/value.js';
import type { Pin } from '../../registry/registry.js';
import type { ParsedFile } from '../../sources/text/parsed-file.js';
import { InputError, messageOf, WaybillError } from '../../support/errors.js';
import { isInside } from '../../support/paths.js';
import { isWalked } from '../folders.js';
import type { BaseFiles, BaseReader } from './files.js';

/** One consumer's use of one contract, as the base has it. */
export interface BaseUse {
  folder: string;
  name: string;
  project: Config;
  config: ContractConfig;
  lock?: LockedContract;
  /** Its folder's waybill.json no longer lists it. */
  isGone: boolean;
}

export interface Base {
  read: BaseReader;
  /** Undefined when the base could not be listed, so that only the checked folders are known. */
  paths?: Set<string>;
  uses: BaseUse[];
  pins: { root: string; pin: Pin }[];
  /** By folder, the error from reading its files on the base. */
  faults: Map<string, InputError>;
}

/** A folder's path from the working folder, in one spelling however the user named it. */
export function fromHere(path: string): string {
  return relative('.', path) || '.';
}

/** The error for a base that could not be read, which is never a pass. */
export function baseUnread(cause: unknown): InputError {
  if (cause instanceof InputError && cause.code === 'base-unread') return cause;
  const remedy = (cause instanceof WaybillError && cause.remedy) || 'Run the check again.';
  return new InputError('base-unread', `the base could not be read: ${messageOf(cause)}`, { remedy, cause });
}

async function readConsumer(base: Base, folder: string): Promise<void> {
  async function parsed<Value>(name: string, interpret: (file: ParsedFile) => Value): Promise<Value | undefined> {
    const path = join(folder, name);
    const bytes = await base.read(path);
    try {
      return bytes && interpret(parseDataFile(bytes, path));
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      const remedy =
        cause.code === 'upgrade-needed'
          ? cause.remedy
          : 'Mend that file on the base branch. The change that does so cannot be compared with it, so review it by hand.';
      base.faults.set(folder, new InputError('base-unread', `on the base, ${cause.message}`, { remedy, cause }));
      return undefined;
    }
  }
  const project = (await parsed(CONFIG_FILE, configIn)) ?? {};
  const locked = new Map(Object.entries((await parsed(LOCK_FILE, lockIn))?.contracts ?? {}));
  const source = `the base's ${join(folder, LOCK_FILE)}`;
  for (const { root, heads } of locked.values()) base.pins.push({ root, pin: { source, heads } });
  const current = await readDataFile(join(folder, CONFIG_FILE)).catch(() => undefined);
  for (const [name, config] of Object.entries(project.contracts ?? {})) {
    const isGone = member(member(current?.value, 'contracts'), name) === undefined;
    base.uses.push({ folder, name, project, config, lock: locked.get(name), isGone });
  }
}

/** Reads `folders`, and every other consumer that a walk from the repository's top or from `tops` would find. */
export async function readBase(files: BaseFiles, folders: string[], tops: string[]): Promise<Base> {
  const paths = await files.list();
  const read: BaseReader = async (path) => {
    try {
      return await files.read(path);
    } catch (cause) {
      throw baseUnread(cause);
    }
  };
  const base: Base = { read, paths: paths && new Set(paths), uses: [], pins: [], faults: new Map() };
  const listed = (paths ?? [])
    .filter((path) => [CONFIG_FILE, LOCK_FILE].includes(basename(path)))
    .map((path) => dirname(path))
    .filter((folder) => isWalked(folder) || isFoundUnder(tops, folder));
  // One at a time, since GitHub limits requests that are under way together.
  for (const folder of new Set([...folders.map(fromHere), ...listed])) await readConsumer(base, folder);
  return base;
}

/** Whether `--recursive` would come to `folder` from one of `tops`. */
export function isFoundUnder(tops: string[], folder: string): boolean {
  return tops.some((top) => isInside(resolve(top), resolve(folder)) && isWalked(relative(top, folder)));
}

/** The heads that any consumer on the base has seen of a registry, so that no edit or move can hide a rollback. */
export function basePins(base: Base | undefined, ...roots: string[]): Pin[] {
  return (base?.pins ?? []).filter(({ root }) => roots.includes(root)).map(({ pin }) => pin);
}

/** The same use on the base: in the same folder, or else in a folder that no longer has it, as after a move. */
export function earlierUse({ uses }: Base, folder: string, name: string): BaseUse | undefined {
  const named = uses.filter((use) => use.name === name);
  const gone = named.filter(({ isGone }) => isGone);
  return (
    named.find((use) => use.folder === fromHere(folder)) ??
    named.find((use) => use.folder === fromHere(realpathSync.native(folder))) ??
    gone.find((use) => basename(use.folder) === basename(resolve(folder))) ??
    gone[0]
  );
}
