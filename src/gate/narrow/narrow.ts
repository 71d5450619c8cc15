import { CONFIG_FILE, hasClient, sliceOf } from '../../consumer/config.js';
import { type InstallRequest, install } from '../../consumer/install.js';
import { LOCK_FILE } from '../../consumer/lock.js';
import {
  changeProject,
  chosenContracts,
  type FilePlace,
  lockedRelease,
  type ProjectInChange,
  type ProjectOptions,
  registryFor,
} from '../../consumer/project.js';
import type { Slice } from '../../openapi/slices/slice.js';
import { readRelease } from '../../registry/state/published.js';
import { refuseDisowned } from '../../registry/state/releases.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/text.js';
import { isOutdated } from './outdated.js';
import type { ContractInUse } from './subject.js';

export interface NarrowOptions extends ProjectOptions {
  /** Only this contract. */
  contract?: string;
  /** By default the tsconfig.json beside waybill.json, if there is one. */
  tsconfig?: string;
  /** False lists only names: no `fields`, `errorFields` or `sends`. */
  fields?: boolean;
  dryRun?: boolean;
}

export interface Narrowing {
  contract: string;
  slice: Slice;
  previous: Slice;
  /** Whether waybill.json no longer fits the code. One with neither `sends` nor `errorFields` may be less exact. */
  changed: boolean;
  /** Whether waybill.json still fits the code, but the slice is more exact. */
  refined: boolean;
  /** The operations whose fields all count as used, and where their data escapes. */
  whole: { operation: string; file?: string; line?: number }[];
  /** The requests whose URL could not be read. */
  unread: { file: string; line?: number }[];
  warnings: string[];
}

const MAX_PLACES = 20;

function unreadWarning(unread: FilePlace[]): string[] {
  const places = unread.slice(0, MAX_PLACES).map(({ file, line }) => `${file}:${line}`);
  const more = unread.length > MAX_PLACES ? ` and ${counted(unread.length - MAX_PLACES, 'more place')}` : '';
  const remedy = `If it is an operation's, list that in ${CONFIG_FILE}, where narrow will keep it`;
  return unread.length > 0 ? [`cannot read the URL of the request at ${places.join(', ')}${more}. ${remedy}`] : [];
}

/** Sets each slice to what the consumer's code uses of the locked version, and generates the client for it. */
export async function narrow(options: NarrowOptions = {}): Promise<Narrowing[]> {
  return changeProject(options, (project) => narrowProject(project, options), options.dryRun);
}

async function narrowProject(project: ProjectInChange, options: NarrowOptions): Promise<Narrowing[]> {
  const subjects: ContractInUse[] = [];
  const chosen = chosenContracts(project, options.contract).filter(([, { expects }]) => expects === undefined);
  for (const [name, config] of chosen) {
    const lock = project.locked.get(name);
    if (!lock)
      throw new InputError('not-locked', `${LOCK_FILE} does not hold ${name}`, { remedy: 'Run: waybill generate' });
    const registry = await registryFor(project, name, config);
    const contract = await registry.currentContract(name);
    const { document } = await readRelease(registry, contract, refuseDisowned(contract, lockedRelease(contract, lock)));
    subjects.push({ contract: name, config, version: lock.version, digest: lock.digest, document });
  }
  const analyses = subjects.length > 0 ? await (await import('./analyse.js')).analyse(project, subjects, options) : [];
  if (analyses.every(({ slice }) => slice === undefined)) {
    // An empty slice would mean the whole contract.
    throw new InputError('nothing-used', `found no use of a contract under ${project.folder}, so nothing changed`, {
      remedy: [
        ...(analyses[0]?.unread ?? [])
          .slice(0, MAX_PLACES)
          .map(({ file, line }) => `The URL of the request at ${file}:${line} cannot be read.`),
        `Name the code's tsconfig with --project, or list the operations in ${CONFIG_FILE} by hand.`,
      ],
    });
  }

  const wishes: InstallRequest[] = [];
  const narrowings = subjects.map(({ contract, config }, index): Narrowing => {
    const previous = sliceOf(config);
    const { slice: found, whole = [], indirect = [], unread = [], warnings = [] } = analyses[index] ?? {};
    const slice = found ?? previous;
    wishes.push({ name: contract, config: { ...config, ...slice }, keepLocked: true });
    const unused = found ? [] : [`found no use of ${contract}, so its slice stays as it is`];
    const isBesideClient = !hasClient(config) && subjects.some((other) => hasClient(other.config));
    const changed = isOutdated(previous, slice, isBesideClient ? 'all' : indirect);
    const refined = !changed && JSON.stringify(slice) !== JSON.stringify(previous);
    const all = [...unused, ...warnings, ...(index === 0 ? unreadWarning(unread) : [])];
    return { contract, slice, previous, changed, refined, whole, unread, warnings: all };
  });
  if (!options.dryRun) await install(project, wishes);
  return narrowings;
}
