import { join, normalize } from 'node:path';
import { freshContract } from '../audit/freshness.js';
import { CONFIG_FILE, type ContractConfig, type GateSettings, gateSettingsOf } from '../consumer/config.js';
import {
  chosenContracts,
  lockedRelease,
  openProject,
  type Project,
  type ProjectOptions,
  placeOf,
  registryFor,
} from '../consumer/project.js';
import { refuseDisowned } from '../registry/releases.js';
import { ContractError, failureOf, InputError, WaybillError } from '../support/errors.js';
import { disagreements, notListed, notLocked } from './agreement.js';
import { type Base, type BaseReader, basePins, readBase, reviewContract, reviewProject } from './base.js';
import { compareWithTargets } from './compare.js';
import { Documents } from './documents.js';
import { consumerFolders } from './folders.js';
import { type CheckResult, type ContractCheck, VERDICTS, worstOf } from './result.js';
import { standingOf } from './standing.js';
import { targetsOf } from './targets.js';
import { withWaivers } from './waivers.js';

export interface CheckOptions extends ProjectOptions, GateSettings {
  /** Several consumers, in place of `folder`. */
  folders?: string[];
  /** Checks every waybill.json in and under the folders. */
  recursive?: boolean;
  /** Only this contract. */
  contract?: string;
  /** With it, edits to waybill.json and the lock that weaken the gate are reported. */
  readBase?: BaseReader;
}

type Draft = Omit<ContractCheck, 'ok' | 'verdict'>;

interface Run {
  options: CheckOptions;
  documents: Documents;
  now: string;
}

/** Fills `draft` as it goes, so that what was found before an error is still reported. */
async function examine(
  run: Run,
  project: Project,
  base: Base | undefined,
  [name, config]: [string, ContractConfig],
  draft: Draft,
): Promise<void> {
  const lock = project.locked.get(name);
  if (!lock) {
    draft.findings.push(notLocked(project, name));
    return;
  }
  const { against, fresh, maxAge } = gateSettingsOf(run.options, config, project.config);
  Object.assign(draft, { locked: lock.version, against });
  const stale = await disagreements(project, name, config, lock);
  draft.findings.push(...stale, ...(base ? reviewContract(project, base, name) : []));

  const registry = await registryFor(project, name, config, basePins(base, name, lock));
  const contract =
    fresh || maxAge !== undefined
      ? (await freshContract(registry, name, { maxAge })).contract
      : await registry.currentContract(name);
  const locked = refuseDisowned(contract, lockedRelease(contract, lock));
  for (const [version, digest] of Object.entries(lock.earlier ?? {})) {
    refuseDisowned(contract, lockedRelease(contract, { version, digest }));
  }
  const standing = standingOf(contract, locked, run.now);
  if (standing) draft.findings.push({ ...standing, places: [placeOf(project, 'lock', name, 'version')] });

  // The code was generated for the lock's slice, and one that was edited since may not even fit the locked version.
  const { operations, webhooks, messages, fields } = lock.selection;
  const used = stale.length > 0 ? { ...config, operations, webhooks, messages, fields } : config;
  const subject = { project, config: used, registry, contract, locked, documents: run.documents };
  const { targets, findings } = await compareWithTargets(subject, await targetsOf(contract, against));
  draft.targets = targets;
  draft.findings = draft.findings.concat(findings);
}

/** An error ends the check of one contract or folder, and the others go on. */
function judged(draft: Draft, error?: unknown): ContractCheck {
  if (error !== undefined && !(error instanceof WaybillError)) throw error;
  const fails = draft.findings.some(({ level }) => level === 'error');
  const verdict = VERDICTS[error?.exitCode ?? (fails ? 1 : 0)];
  const { folder, contract, ...details } = draft;
  const failure = error && { error: failureOf(error) };
  return { folder, contract, ok: verdict === 'pass', verdict, ...details, ...failure };
}

async function checkContract(
  run: Run,
  project: Project,
  base: Base | undefined,
  entry: [string, ContractConfig],
): Promise<ContractCheck> {
  const [name] = entry;
  const draft: Draft = { folder: project.folder, contract: name, targets: [], findings: [] };
  let failure: unknown;
  try {
    await examine(run, project, base, entry, draft);
  } catch (error) {
    if (error instanceof ContractError) {
      const { code, message, remedy: next } = error;
      draft.findings.push({ code, level: 'error', message, places: [placeOf(project, 'config', name)], next });
    } else failure = error;
  }
  return judged({ ...draft, findings: withWaivers(project, name, draft.findings, run.now) }, failure);
}

function nothingToCheck(problem: string, remedy: string | undefined): InputError {
  return new InputError('no-contracts', `nothing to check: ${problem}`, { remedy });
}

async function checkFolder(run: Run, folder: string, mayLackContract: boolean): Promise<ContractCheck[]> {
  const { options } = run;
  const draft: Draft = { folder, targets: [], findings: [] };
  let project: Project;
  let chosen: [string, ContractConfig][];
  try {
    project = await openProject({ ...options, folder });
    // A waybill.json with no "contracts" only names a provider's registry.
    const isBeside =
      options.contract === undefined
        ? !project.config.contracts && !project.files.lock
        : !project.contracts.has(options.contract);
    if (mayLackContract && isBeside) return [];
    chosen = chosenContracts(project, options.contract);
  } catch (error) {
    const isEmpty = error instanceof InputError && error.code === 'no-contracts';
    return [judged(draft, isEmpty ? nothingToCheck(error.message, error.remedy) : error)];
  }
  const base = options.readBase && (await readBase(folder, options.readBase));
  const checks: ContractCheck[] = [];
  for (const entry of chosen) checks.push(await checkContract(run, project, base, entry));
  if (base) checks[0]?.findings.push(...reviewProject(project, base));
  const unlisted = [...project.locked.keys()].filter((name) => !project.contracts.has(name));
  return [
    ...checks,
    ...unlisted.map((contract) => judged({ ...draft, contract, findings: [notListed(project, contract)] })),
  ];
}

/**
 * The consumer's gate. It reads data only, and runs none of the consumer's code.
 * What cannot be checked is in the result, with the verdict `error` or `unverified`.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const run = { options, documents: new Documents(), now: new Date().toISOString() };
  const given = (options.folders?.length ? options.folders : [options.folder ?? '.']).map((folder) =>
    normalize(join(folder, '.')),
  );
  const folders = options.recursive ? (await Promise.all(given.map(consumerFolders))).flat() : given;
  const contracts: ContractCheck[] = [];
  for (const folder of new Set(folders))
    contracts.push(...(await checkFolder(run, folder, options.recursive === true)));
  if (contracts.length === 0) {
    const problem = `no ${CONFIG_FILE} under ${given.join(', ')} lists ${options.contract ?? 'a contract'}`;
    const error = nothingToCheck(problem, 'Add one with: waybill add <contract>');
    contracts.push(judged({ folder: given[0] ?? '.', targets: [], findings: [] }, error));
  }
  const verdict = worstOf(contracts.map((each) => each.verdict));
  return { ok: verdict === 'pass', verdict, contracts };
}
