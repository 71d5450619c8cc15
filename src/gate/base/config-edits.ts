// The edits to waybill.json and the lock that make the gate check less than it did on the base.
import { join, resolve } from 'node:path';
import { type Config, type ContractConfig, hasClient, locationFrom, namesOfSlice } from '../../consumer/config.js';
import type { LockedContract } from '../../consumer/lock.js';
import { type FilePlace, type Project, placeOf } from '../../consumer/project.js';
import type { Operation } from '../../openapi/operations.js';
import { operationsNamed, type Sends, USAGE_KEYS } from '../../openapi/slices/slice.js';
import { entryPath } from '../../registry/names.js';
import type { Contract } from '../../registry/state/contract.js';
import { compareVersions } from '../../registry/state/versions.js';
import { isUrl } from '../../storage/open.js';
import type { GateFinding } from '../result.js';
import { type Base, type BaseUse, fromHere } from './consumers.js';

/** One use of a contract, now and on the base. */
export interface Edit {
  project: Project;
  name: string;
  config: ContractConfig;
  lock: LockedContract;
  before: BaseUse;
}

export function gateEdited(message: string, place: FilePlace, next?: string): GateFinding {
  return { code: 'gate-edited', level: 'warning', message: `this change ${message}`, places: [place], next };
}

function noteOn({ project, name }: Edit, file: 'config' | 'lock', field: string, message: string): GateFinding {
  return gateEdited(message, placeOf(project, file, name, field));
}

function addressOf(folder: string, project: Config, config: ContractConfig): string {
  const location = locationFrom(folder, config.registry ?? project.registry);
  return isUrl(location) ? location : fromHere(location);
}

function* registryEdits(edit: Edit): Generator<GateFinding> {
  const { project, config, lock, before } = edit;
  const address = addressOf(project.folder, project.config, config);
  const oldAddress = addressOf(before.folder, before.project, before.config);
  if (address !== oldAddress) {
    yield noteOn(edit, 'config', 'registry', `sets "registry" to ${address}, from ${oldAddress}`);
  } else if (config.registry !== undefined && before.config.registry === undefined) {
    const message = `gives the contract a "registry" of its own, which the workflow's registry does not replace`;
    yield noteOn(edit, 'config', 'registry', message);
  }
  if (before.project.root !== undefined && project.config.root !== before.project.root) {
    const message = `sets "root" to ${project.config.root ?? 'nothing'}, from ${before.project.root}`;
    yield noteOn(edit, 'config', 'root', message);
  }
  if (!before.lock) return;
  if (lock.root !== before.lock.root) {
    yield noteOn(edit, 'lock', 'root', `replaces the pinned root ${before.lock.root} with ${lock.root}`);
    return;
  }
  const rewound = Object.entries(before.lock.heads).filter(
    ([log, { number }]) => (lock.heads[log]?.number ?? 0) < number,
  );
  if (rewound.length > 0) {
    const logs = rewound.map(([log]) => log).join(' and ');
    yield noteOn(edit, 'lock', 'heads', `rewinds the pinned head of ${logs}, so later checks can miss a rollback`);
  }
}

function* settingEdits(edit: Edit): Generator<GateFinding> {
  const { project, config, before } = edit;
  for (const field of ['against', 'fresh', 'maxAge'] as const) {
    const [now, old] = [config[field] ?? project.config[field], before.config[field] ?? before.project[field]];
    if (now === old) continue;
    yield noteOn(edit, 'config', field, `sets "${field}" to ${now ?? 'its default'}, from ${old ?? 'its default'}`);
  }
  if (config.readers === 'tolerant' && before.config.readers !== 'tolerant') {
    yield noteOn(edit, 'config', 'readers', 'sets "readers" to tolerant, so growth in responses no longer fails');
  }
  const lowered = Object.keys(before.config.levels ?? {}).filter((rule) => !config.levels?.[rule]);
  if (lowered.length > 0) yield noteOn(edit, 'config', 'levels', `no longer fails on ${lowered.join(', ')}`);
  if (config.expects !== before.config.expects) {
    yield noteOn(edit, 'config', 'expects', `sets "expects" to ${config.expects ?? 'nothing'}`);
  }
}

const FEWER = { fields: 'fewer fields', errorFields: 'fewer error fields', sends: 'less of the request' };

/** Each path that is read, or each value that is sent. */
function claimsIn(listed: string[] | Sends): string[] {
  if (Array.isArray(listed)) return listed;
  return Object.entries(listed).flatMap(([part, values]) =>
    [values].flat().map((one) => JSON.stringify([part, one, values === true])),
  );
}

function* generationEdits(edit: Edit): Generator<GateFinding> {
  const { config, lock, before } = edit;
  if (!hasClient(config) && hasClient(before.config)) {
    const message = 'switches the generated client off, so nothing ties your code to the locked version and slice';
    yield noteOn(edit, 'config', 'client', message);
    return;
  }
  const targets = (before.config.targets ?? []).filter((target) => !config.targets?.includes(target));
  if (targets.length > 0)
    yield noteOn(edit, 'config', 'targets', `stops generating and checking ${targets.join(', ')}`);

  const oldest = new Map(Object.entries(config.migrateFrom ?? {}));
  const messages = Object.entries(before.config.migrateFrom ?? {}).flatMap(([message, old]) => {
    const now = oldest.get(message);
    return now === undefined || compareVersions(now, old) > 0 ? [message] : [];
  });
  const versions = Object.keys(before.lock?.earlier ?? {}).filter(
    (version) => !lock.earlier?.[version] && compareVersions(version, lock.version) < 0,
  );
  if (messages.length > 0) {
    yield noteOn(edit, 'config', 'migrateFrom', `reads fewer earlier versions of ${messages.join(', ')}`);
  } else if (versions.length > 0) {
    yield noteOn(edit, 'lock', 'earlier', `stops checking the earlier version ${versions.join(', ')}`);
  }
}

/** The edits that show in the two files alone. */
export function configEdits(edit: Edit): GateFinding[] {
  const { project, name, before } = edit;
  const message = `moves the use of ${name} from ${before.folder} to ${project.folder}: code that stays behind is not checked`;
  const moves = before.isGone ? [gateEdited(message, placeOf(project, 'config', name))] : [];
  return [...moves, ...registryEdits(edit), ...settingEdits(edit), ...generationEdits(edit)];
}

/** A new use has nothing to be compared with. It is reported if it takes a known contract from another registry. */
export function newUseEdits({ uses }: Base, project: Project, name: string, { root }: LockedContract): GateFinding[] {
  const roots = uses.flatMap((use) => (use.name === name && use.lock ? [use.lock.root] : []));
  if (roots.length === 0 || roots.includes(root)) return [];
  const message = `pins the root ${root} for ${name}, where the base's consumers pin ${roots[0]}`;
  return [gateEdited(message, placeOf(project, 'lock', name, 'root'))];
}

/** An operation has several names, so slices are compared by what their names stand for in `operations`. */
export function* sliceEdits(edit: Edit, operations: Operation[]): Generator<GateFinding> {
  const { config, before } = edit;
  const labelsOf = (name: string) => {
    const labels = operationsNamed(operations, name).map(({ label }) => label);
    return labels.length > 0 ? labels : [name];
  };
  const kept = ({ operations: listed = [], webhooks = [] }: ContractConfig) => [...listed, ...webhooks];
  const [isWhole, wasWhole] = [config, before.config].map((each) => namesOfSlice(each).length === 0);

  if (!isWhole) {
    const dropped = (['operations', 'webhooks', 'messages'] as const).flatMap((kind) => {
      const meant = (name: string) => (kind === 'messages' ? [name] : labelsOf(name));
      const held = new Set((config[kind] ?? []).flatMap(meant));
      return (before.config[kind] ?? []).filter((name) => meant(name).some((label) => !held.has(label)));
    });
    if (dropped.length > 0) yield noteOn(edit, 'config', 'operations', `takes ${dropped.join(', ')} out of the slice`);
    if (wasWhole) yield noteOn(edit, 'config', 'operations', 'cuts the slice down from the whole contract');
  } else if (before.config.messages?.length) {
    // The whole contract holds only the schemas that an operation reaches, or that are marked as messages.
    const message = `stops naming the messages ${before.config.messages.join(', ')} in the slice`;
    yield noteOn(edit, 'config', 'messages', message);
  }

  const used = new Set(kept(before.config).flatMap(labelsOf));
  for (const key of USAGE_KEYS) {
    const [now, old] = [config, before.config].map((each) => {
      const claims = new Map<string, string[]>();
      for (const [name, listed] of Object.entries<string[] | Sends>(each[key] ?? {})) {
        for (const label of labelsOf(name)) claims.set(label, [...(claims.get(label) ?? []), ...claimsIn(listed)]);
      }
      return claims;
    });
    const hasFewer = (label: string) =>
      (wasWhole || used.has(label)) && (old?.get(label)?.some((claim) => !now?.get(label)?.includes(claim)) ?? true);
    const cut = Object.keys(config[key] ?? {}).filter((name) => labelsOf(name).some(hasFewer));
    if (cut.length > 0) yield noteOn(edit, 'config', key, `checks ${FEWER[key]} of ${cut.join(', ')}`);
  }
}

/** A registry in the consumer's own repository can lose entries that no lock has pinned yet. */
export function lostEntries({ paths }: Base, project: Project, contract: Contract, own?: string): GateFinding[] {
  const location =
    (own === undefined && project.registry) || locationFrom(project.folder, own ?? project.config.registry);
  if (isUrl(location)) return [];
  return Object.entries(contract.heads).flatMap(([log, { number }]) => {
    const file = fromHere(resolve(join(location, entryPath(log, number + 1))));
    const message = `lacks ${file}, which the base has, so it is checked against an older state of the registry`;
    return paths?.has(file) ? [gateEdited(message, placeOf(project, 'config', contract.name))] : [];
  });
}
