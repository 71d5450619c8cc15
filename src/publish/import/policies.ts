// What `publish` would have said of a past release, under each policy that a team might choose.
import type { Diff } from '../../diff/engine/change.js';
import { DEFAULT_POLICY, type Policy } from '../../diff/engine/policy.js';
import type { SourceDocument } from '../../openapi/source-document.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract } from '../../registry/state/contract.js';
import { Planner } from '../plan.js';
import { BumpError } from '../refusals.js';

export interface NamedPolicy {
  name: string;
  /** The flags of `waybill policy` that choose it. Absent for the contract's own. */
  flags?: string;
  policy: Policy;
}

const COMPARED_POLICIES: NamedPolicy[] = [
  { name: 'default', flags: '', policy: DEFAULT_POLICY },
  { name: 'tolerant', flags: '--readers tolerant', policy: { ...DEFAULT_POLICY, readers: 'tolerant' } },
  { name: 'full', flags: '--mode full', policy: { ...DEFAULT_POLICY, mode: 'full' } },
];

export function isSamePolicy(left: Policy, right: Policy): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}

/** The default comes first. The contract's own policy comes last, unless it is one of the others. */
export function policiesToCompare(own: Policy): NamedPolicy[] {
  const isListed = COMPARED_POLICIES.some(({ policy }) => isSamePolicy(policy, own));
  return isListed ? COMPARED_POLICIES : [...COMPARED_POLICIES, { name: 'current', policy: own }];
}

export interface Trial extends Diff {
  /** The version that it gets. Undefined when it is refused, or is nothing to do. */
  version?: string;
  /** For a refusal: the release whose changes forced it. */
  refusedAgainst?: string;
}

export async function tryPublishing(
  registry: Registry,
  before: Contract,
  compatibility: Policy,
  source: SourceDocument,
  version: string | undefined,
): Promise<Trial> {
  try {
    const contract = { ...before, policy: { ...before.policy, compatibility } };
    const plan = await new Planner(registry, source, { version }).plan(contract);
    return { bump: plan.bump, changes: plan.changes, version: plan.unchanged ? undefined : plan.version };
  } catch (error) {
    if (!(error instanceof BumpError)) throw error;
    return { bump: error.bump, changes: error.changes, refusedAgainst: error.comparedWith };
  }
}
