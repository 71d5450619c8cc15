// Works out again each release that a branch adds. A branch can change the policy too, so a release is also held to the
// policy that the branch started from.
import { isBlocking, isSevere } from '../diff/engine/change.js';
import { recheckImport } from '../publish/import/recheck.js';
import { planAgain, recheckRelease } from '../publish/publish.js';
import { BumpError } from '../publish/refusals.js';
import type { EntryBody, PublishEvent } from '../registry/entries/entry.js';
import type { Registry } from '../registry/registry.js';
import { type Contract, stateAfter } from '../registry/state/contract.js';
import { majorOf } from '../registry/state/versions.js';
import { hasEffect } from '../registry/trust/authority.js';
import { ContractError, InputError } from '../support/errors.js';

export interface BranchRelease {
  contract: string;
  version: string;
  comparedWith?: string;
  bump: string;
  /** How many breaking or unproven changes went out without a major version, by the policy or a waiver. */
  excused: number;
  /** The base's policy would have refused this version. */
  needsPolicyChange: boolean;
  /** Its number was not checked. `excused` then counts all of its breaking and unproven changes, unless it is a major. */
  imported?: true;
}

async function refusalUnder(
  policy: Contract['policy'],
  registry: Registry,
  before: Contract,
  event: EntryBody<PublishEvent>,
  path: string,
): Promise<BumpError | undefined> {
  if (JSON.stringify(policy.compatibility) === JSON.stringify(before.policy.compatibility)) return undefined;
  try {
    await planAgain(registry, { ...before, policy }, event, path);
    return undefined;
  } catch (error) {
    if (error instanceof BumpError) return error;
    // A waiver can belong to a change that only the other policy looks for.
    if (error instanceof InputError && error.code === 'bad-waiver') return undefined;
    throw error;
  }
}

async function importedRelease(
  registry: Registry,
  before: Contract,
  event: PublishEvent,
  path: string,
): Promise<BranchRelease> {
  const { version, comparedWith } = event;
  const { bump, changes } = await recheckImport(registry, before, event, path);
  const isMajor = comparedWith === undefined || majorOf(comparedWith) !== majorOf(version);
  const excused = isMajor ? 0 : changes.filter(({ level }) => isSevere(level)).length;
  return { contract: before.name, version, comparedWith, bump, excused, needsPolicyChange: false, imported: true };
}

/** `known` is how many of the contract's entries the base holds. */
export async function recheckBranchReleases(
  registry: Registry,
  contract: Contract,
  known: number,
): Promise<BranchRelease[]> {
  const basePolicy = stateAfter(contract, known).policy;
  const releases: BranchRelease[] = [];
  for (const entry of contract.entries.slice(known)) {
    const { body, path } = entry;
    if (body.kind !== 'publish' || !hasEffect(entry)) continue;
    const before = stateAfter(contract, body.number - 1);
    if (body.imported) {
      releases.push(await importedRelease(registry, before, body, path));
      continue;
    }
    const { version, comparedWith, bump, changes } = await recheckRelease(registry, before, body, path);
    const refusal = await refusalUnder(basePolicy, registry, before, body, path);
    if (refusal && (await refusalUnder(contract.policy, registry, before, body, path))) {
      const problem = `${path}: the branch lowers the policy, publishes ${version} under it, and raises it again. Under the base's policy, ${refusal.message}`;
      throw new ContractError('policy-bypassed', problem, {
        remedy: 'Publish it as a major version, or waive each breaking change with a reason.',
      });
    }
    const excused =
      bump === 'major' ? 0 : changes.filter((change) => isSevere(change.level) && !isBlocking(change)).length;
    releases.push({ contract: contract.name, version, comparedWith, bump, excused, needsPolicyChange: !!refusal });
  }
  return releases;
}
