// A pull request can edit the very files that the gate reads. Against its base, such edits are brought to light.
import { join } from 'node:path';
import { CONFIG_FILE, type Config, configIn, namesOfSlice, selectionOf } from '../consumer/config.js';
import { parseDataFile } from '../consumer/data-file.js';
import { LOCK_FILE, type LockedContract, lockIn } from '../consumer/lock.js';
import { type FilePlace, type Project, placeOf } from '../consumer/project.js';
import type { Pin } from '../registry/registry.js';
import { messageOf } from '../support/errors.js';
import type { GateFinding } from './result.js';

/** Reads a file as the base branch has it. Undefined when it has none. */
export type BaseReader = (path: string) => Promise<Uint8Array | undefined>;

export interface Base {
  config: Config;
  locked: Map<string, LockedContract>;
  /** Why it could not be read. */
  problem?: string;
}

export async function readBase(folder: string, read: BaseReader): Promise<Base> {
  try {
    const [config, lock] = await Promise.all([CONFIG_FILE, LOCK_FILE].map((name) => read(join(folder, name))));
    return {
      config: config ? configIn(parseDataFile(config, CONFIG_FILE)) : {},
      locked: new Map(Object.entries(lock ? lockIn(parseDataFile(lock, LOCK_FILE)).contracts : {})),
    };
  } catch (error) {
    // This pull request may be the one that mends the base.
    return { config: {}, locked: new Map(), problem: messageOf(error) };
  }
}

/** The heads that the base has seen still bind, so that rewinding the lock cannot hide a rollback. */
export function basePins(base: Base | undefined, name: string, locked: LockedContract): Pin[] {
  const before = base?.locked.get(name);
  return before?.root === locked.root ? [{ source: `the base's ${LOCK_FILE}`, heads: before.heads }] : [];
}

function warning(message: string, place: FilePlace): GateFinding {
  return { code: 'gate-edited', level: 'warning', message: `this change ${message}`, places: [place] };
}

/** What concerns the folder as a whole. */
export function reviewProject(project: Project, base: Base): GateFinding[] {
  const place = placeOf(project, 'config');
  if (base.problem !== undefined) {
    const message = `edits to ${CONFIG_FILE} and ${LOCK_FILE} were not compared with the base: ${base.problem}`;
    return [{ code: 'base-unread', level: 'warning', message, places: [place] }];
  }
  const dropped = Object.keys(base.config.contracts ?? {}).filter((name) => !project.contracts.has(name));
  return dropped.map((name) => warning(`stops checking ${name}`, place));
}

export function reviewContract(project: Project, base: Base, name: string): GateFinding[] {
  const [config, lock] = [project.contracts.get(name), project.locked.get(name)];
  const [oldConfig, oldLock] = [new Map(Object.entries(base.config.contracts ?? {})).get(name), base.locked.get(name)];
  if (!config || !lock || !oldConfig || !oldLock) return [];
  const findings: GateFinding[] = [];
  const note = (message: string, field: string, file: 'config' | 'lock' = 'config') =>
    findings.push(warning(message, placeOf(project, file, name, field)));

  if (lock.root !== oldLock.root) note(`replaces the pinned root ${oldLock.root} with ${lock.root}`, 'root', 'lock');
  for (const field of ['registry', 'against', 'fresh', 'maxAge'] as const) {
    const [now, before] = [config[field] ?? project.config[field], oldConfig[field] ?? base.config[field]];
    if (now !== before) note(`sets "${field}" to ${now ?? 'its default'}, from ${before ?? 'its default'}`, field);
  }
  if (config.expects !== oldConfig.expects) note(`sets "expects" to ${config.expects ?? 'nothing'}`, 'expects');

  const [names, oldNames] = [namesOfSlice(config), namesOfSlice(oldConfig)];
  const dropped = names.length === 0 ? [] : oldNames.filter((each) => !names.includes(each));
  if (dropped.length > 0) note(`takes ${dropped.join(', ')} out of the slice`, 'operations');
  if (names.length > 0 && oldNames.length === 0) note('cuts the slice down from the whole contract', 'operations');
  const oldFields = new Map(Object.entries(oldConfig.fields ?? {}));
  const cut = Object.entries(config.fields ?? {}).filter(([operation, paths]) => {
    const wasUsed = oldNames.length === 0 || oldNames.includes(operation);
    return wasUsed && (oldFields.get(operation)?.some((path) => !paths.includes(path)) ?? true);
  });
  if (cut.length > 0) note(`checks fewer fields of ${cut.map(([operation]) => operation).join(', ')}`, 'fields');

  const [inputs, oldInputs] = [lock, oldLock].map(({ digest, selection }) =>
    JSON.stringify([digest, selectionOf(selection)]),
  );
  if (inputs === oldInputs && JSON.stringify(lock.files) !== JSON.stringify(oldLock.files)) {
    const message =
      'alters the digests of generated files, with the same version and slice: Waybill was upgraded, or they were edited';
    findings.push({ ...warning(message, placeOf(project, 'lock', name, 'files')), next: 'waybill generate --check' });
  }
  return findings;
}
