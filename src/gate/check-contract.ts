// The gate for one consumer's use of one contract.
import { freshContract } from '../audit/checkpoints/freshness.js';
import { type ContractConfig, type GateSettings, gateSettingsOf, sliceOf } from '../consumer/config.js';
import type { LockedContract } from '../consumer/lock.js';
import { lockedRelease, type Project, placeOf, registryFor } from '../consumer/project.js';
import { operationsOf } from '../openapi/operations.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { refuseDisowned } from '../registry/state/releases.js';
import { ContractError, failureOf, WaybillError } from '../support/errors.js';
import { abandonedFiles, clientEdits, expectationEdits } from './base/code-edits.js';
import { configEdits, lostEntries, newUseEdits, sliceEdits } from './base/config-edits.js';
import { type Base, basePins, earlierUse } from './base/consumers.js';
import { uncheckedOperations, unseenVersion } from './client-origin.js';
import { compareWithTargets } from './compare.js';
import type { Documents } from './documents.js';
import { deprecatedServers } from './live/deprecated-servers.js';
import { lockInconsistencies, notLocked } from './lock-consistency.js';
import { releaseStatusFindings } from './release-status.js';
import { type ContractCheck, VERDICTS } from './result.js';
import { targetsOf } from './targets.js';
import { withWaivers } from './waivers.js';

export type Draft = Omit<ContractCheck, 'ok' | 'verdict'>;

export interface Run {
  settings: GateSettings;
  base: Base | undefined;
  /** False in the Action, which carries no generator. */
  canGenerate: boolean;
  documents: Documents;
  now: string;
}

/** Reads the contract, pinned to the heads that this lock and every lock on the base have seen. */
async function pinnedContract(
  { settings, base }: Run,
  project: Project,
  [name, config]: [string, ContractConfig],
  lock: LockedContract,
): Promise<{ registry: Registry; contract: Contract }> {
  const { fresh, maxAge } = gateSettingsOf(settings, config, project.config);
  const read = async (...roots: string[]) => {
    const registry = await registryFor(project, name, config, basePins(base, ...roots));
    const contract =
      fresh || maxAge !== undefined
        ? (await freshContract(registry, name, { maxAge })).contract
        : await registry.currentContract(name);
    return { registry, contract };
  };
  const found = await read(lock.root);
  // The lock may name a later root of the registry. The base's pins under the founding root must still apply.
  return base && found.contract.root !== lock.root ? read(lock.root, found.contract.root) : found;
}

/** Fills `draft` as it goes, so that what was found before an error is still reported. */
async function collectFindings(
  run: Run,
  project: Project,
  entry: [string, ContractConfig],
  draft: Draft,
): Promise<void> {
  const [name, config] = entry;
  const { base, documents } = run;
  const { findings } = draft;
  const lock = project.locked.get(name);
  if (!lock) {
    findings.push(notLocked(project, name));
    return;
  }
  const { against } = gateSettingsOf(run.settings, config, project.config);
  Object.assign(draft, { locked: lock.version, against });
  const stale = await lockInconsistencies(project, name, config, lock);
  findings.push(...stale);
  const before = base && earlierUse(base, project.folder, name);
  const edit = before && { project, name, config, lock, before };
  if (edit) findings.push(...configEdits(edit), ...abandonedFiles(edit));
  else if (base) findings.push(...newUseEdits(base, project, name, lock));

  const { registry, contract } = await pinnedContract(run, project, entry, lock);
  const locked = refuseDisowned(contract, lockedRelease(contract, lock));
  for (const [version, digest] of Object.entries(lock.earlier ?? {})) {
    refuseDisowned(contract, lockedRelease(contract, { version, digest }));
  }
  const status = releaseStatusFindings(contract, locked, run.now);
  if (status) findings.push({ ...status, places: [placeOf(project, 'lock', name, 'version')] });
  if (base) findings.push(...lostEntries(base, project, contract, config.registry));

  // The code was generated for the lock's slice, and one that was edited since may not even fit the locked version.
  const used = stale.length > 0 ? { ...config, ...sliceOf(lock.selection) } : config;
  const subject = { project, config: used, registry, contract, locked, documents };
  const targets = await targetsOf(contract, against);
  const comparison = await compareWithTargets(subject, targets);
  findings.push(...(await deprecatedServers(subject, targets, run.now)));
  const { source } = comparison;
  draft.targets = comparison.targets;
  if (stale.length === 0) {
    findings.push(...unseenVersion(project, contract, lock, locked));
    findings.push(...(await uncheckedOperations(project, lock, source)));
  }
  if (edit) findings.push(...sliceEdits(edit, operationsOf(source.document)));
  for (const finding of comparison.findings) findings.push(finding);
  if (!base || !edit) return;
  findings.push(...(await expectationEdits(base, edit)));
  if (stale.length === 0) findings.push(...(await clientEdits(edit, subject, source, run.canGenerate)));
}

/** Gives a check its verdict. An error ends only the check of that contract or folder. */
export function withVerdict(draft: Draft, error?: unknown): ContractCheck {
  if (error !== undefined && !(error instanceof WaybillError)) throw error;
  const fails = draft.findings.some(({ level }) => level === 'error');
  const verdict = VERDICTS[error?.exitCode ?? (fails ? 1 : 0)];
  const { folder, contract, ...details } = draft;
  const failure = error && { error: failureOf(error) };
  return { folder, contract, ok: verdict === 'pass', verdict, ...details, ...failure };
}

export async function checkContract(
  run: Run,
  project: Project,
  entry: [string, ContractConfig],
): Promise<ContractCheck> {
  const [name] = entry;
  const draft: Draft = { folder: project.folder, contract: name, targets: [], findings: [] };
  let failure: unknown;
  try {
    await collectFindings(run, project, entry, draft);
  } catch (error) {
    if (error instanceof ContractError) {
      const { code, message, remedy: next } = error;
      draft.findings.push({ code, level: 'error', message, places: [placeOf(project, 'config', name)], next });
    } else failure = error;
  }
  return withVerdict({ ...draft, findings: withWaivers(project, name, draft.findings, run.now) }, failure);
}
