import { CONFIG_FILE, hasClient, sliceOf } from '../../consumer/config.js';
import { type InstallRequest, install } from '../../consumer/install.js';
import { LOCK_FILE } from '../../consumer/lock.js';
import {
  changeProject,
  chosenContracts,
  lockedRelease,
  type ProjectInChange,
  type ProjectOptions,
  registryFor,
} from '../../consumer/project.js';
import type { Slice } from '../../openapi/slices/slice.js';
import { readRelease } from '../../registry/state/published.js';
import { refuseDisowned } from '../../registry/state/releases.js';
import { InputError } from '../../support/errors.js';
import type { ContractInUse } from './analyse.js';

export interface NarrowOptions extends ProjectOptions {
  /** Only this contract. */
  contract?: string;
  /** By default the tsconfig.json beside waybill.json, if there is one. */
  tsconfig?: string;
  /** False keeps every field of the operations that are used. */
  fields?: boolean;
  dryRun?: boolean;
}

export interface Narrowing {
  contract: string;
  slice: Slice;
  previous: Slice;
  changed: boolean;
  /** The operations whose fields all count as used, and where their data escapes. */
  whole: { operation: string; file?: string; line?: number }[];
  warnings: string[];
}

/** Sets each slice to what the consumer's TypeScript uses of the locked version, and generates the client for it. */
export async function narrow(options: NarrowOptions = {}): Promise<Narrowing[]> {
  return changeProject(options, (project) => narrowProject(project, options), options.dryRun);
}

async function narrowProject(project: ProjectInChange, options: NarrowOptions): Promise<Narrowing[]> {
  const subjects: ContractInUse[] = [];
  for (const [name, config] of chosenContracts(project, options.contract).filter(([, each]) => hasClient(each))) {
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
    throw new InputError(
      'nothing-used',
      `found no use of a generated client under ${project.folder}, so nothing changed`,
      {
        remedy: `Name the code's tsconfig with --project, or list the operations in ${CONFIG_FILE} by hand.`,
      },
    );
  }

  const wishes: InstallRequest[] = [];
  const narrowings = subjects.map(({ contract, config }, index): Narrowing => {
    const previous = sliceOf(config);
    const { slice: found, whole = [], warnings = [] } = analyses[index] ?? {};
    const slice = found ?? previous;
    wishes.push({ name: contract, config: { ...config, ...slice }, keepLocked: true });
    const unused = found ? [] : [`found no use of ${contract}, so its slice stays as it is`];
    const changed = JSON.stringify(slice) !== JSON.stringify(previous);
    return { contract, slice, previous, changed, whole, warnings: [...unused, ...warnings] };
  });
  if (!options.dryRun) await install(project, wishes);
  return narrowings;
}
