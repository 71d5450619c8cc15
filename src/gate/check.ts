import type { Change } from '../compat/change.js';
import { isBlocking } from '../compat/change.js';
import { CONFIG_FILE, type ContractConfig, outputOf, selectionOf } from '../consumer/config.js';
import { staleFiles } from '../consumer/generated-files.js';
import { isInRange } from '../consumer/install.js';
import { LOCK_FILE } from '../consumer/lock.js';
import {
  chosenContracts,
  lockedRelease,
  openProject,
  type Project,
  type ProjectOptions,
  registryFor,
} from '../consumer/project.js';
import { diffDocuments } from '../diff/diff.js';
import { readRelease } from '../registry/published.js';
import { refuseDisowned, resolveRelease } from '../registry/releases.js';

export interface ContractCheck {
  contract: string;
  ok: boolean;
  locked?: string;
  target?: string;
  /** Disagreements between the config, the lock and the generated files. */
  problems: string[];
  changes: Change[];
}

async function checkContract(project: Project, name: string, config: ContractConfig): Promise<ContractCheck> {
  const locked = project.locked.get(name);
  if (!locked) return { contract: name, ok: false, problems: [`${LOCK_FILE} does not hold it`], changes: [] };
  const registry = await registryFor(project, name, config);
  const contract = await registry.contract(name);
  const release = refuseDisowned(contract, lockedRelease(contract, locked));

  const problems = (await staleFiles(project.folder, locked)).map(
    ({ file, missing }) => `${file} ${missing ? 'is missing' : 'was edited'}`,
  );
  const agrees =
    isInRange(locked.version, config.range) &&
    outputOf(name, config) === locked.output &&
    JSON.stringify(selectionOf(config)) === JSON.stringify(selectionOf(locked.selection));
  if (!agrees) problems.push(`${CONFIG_FILE} and ${LOCK_FILE} disagree`);

  const target = await resolveRelease(contract);
  const [older, newer] = [
    await readRelease(registry, contract, release),
    await readRelease(registry, contract, target),
  ];
  const changes = target === release ? [] : (await diffDocuments(older, newer)).changes.filter(isBlocking);
  const ok = problems.length + changes.length === 0;
  return { contract: name, ok, locked: locked.version, target: target.version, problems, changes };
}

/** Whether the latest versions break the locked ones, and whether the generated code is what the lock says. */
export async function check(options: ProjectOptions = {}): Promise<{ ok: boolean; contracts: ContractCheck[] }> {
  const project = await openProject(options);
  const contracts: ContractCheck[] = [];
  for (const [name, config] of chosenContracts(project, undefined))
    contracts.push(await checkContract(project, name, config));
  return { ok: contracts.every(({ ok }) => ok), contracts };
}
