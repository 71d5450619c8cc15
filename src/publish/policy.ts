import { hasDirectedLevel } from '../diff/engine/levels.js';
import { changedPolicy, type PolicySettings } from '../diff/policy/settings.js';
import type { Receipt } from '../registry/logs/append.js';
import { contractLog } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { wasGranted } from '../registry/trust/authority.js';
import type { Trust } from '../registry/trust/trust.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/text.js';
import { type Proposal, recordOrPropose, type Signing } from './proposal.js';

/** What it leaves out stays as it is. */
export interface PolicyChange extends PolicySettings {
  /** How many keys must sign a release, or a change of this policy. */
  signersNeeded?: number;
}

export type PolicyOutcome = Contract['policy'] & { unchanged: boolean } & Partial<Receipt> & Partial<Proposal>;

/** A policy that nobody can meet could never be changed back. */
export function checkEnoughKeys({ keys, head }: Trust, name: string, needed: number): void {
  const able = [...keys.values()].filter(
    (key) => key.ends.length === 0 && wasGranted(key, { action: 'publish', log: contractLog(name) }, head.number),
  );
  if (able.length >= needed) return;
  throw new InputError(
    'too-few-keys',
    `${needed} signers cannot be demanded: ${counted(able.length, 'key')} may publish ${name}`,
    {
      remedy: `Grant more first: waybill key grant <public key file> --contracts ${name} --actions publish`,
    },
  );
}

/** Changes what a contract promises between versions, and how many must sign for it. */
export async function setPolicy(
  registry: Registry,
  name: string,
  options: PolicyChange & Signing,
): Promise<PolicyOutcome> {
  const { signersNeeded = 1 } = options;
  if (!Number.isSafeInteger(signersNeeded) || signersNeeded < 1) {
    throw new InputError('usage', 'the number of signers must be a whole number from 1', {
      remedy: 'Write for example: --signers 2',
    });
  }
  let policy: Contract['policy'] | undefined;
  const outcome = await recordOrPropose(registry, name, options, async (contract) => {
    const compatibility = changedPolicy(contract.policy.compatibility, options);
    policy = { compatibility, signersNeeded: options.signersNeeded ?? contract.policy.signersNeeded };
    if (JSON.stringify(policy) === JSON.stringify(contract.policy)) return undefined;
    checkEnoughKeys(await registry.trust(), name, policy.signersNeeded);
    const directedLevels = hasDirectedLevel(compatibility.levels) || undefined;
    return { event: { kind: 'policy', ...policy, directedLevels } };
  });
  return { ...(policy as Contract['policy']), unchanged: !outcome, ...outcome };
}
