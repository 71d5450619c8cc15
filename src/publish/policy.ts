import { checkRuleLevels, type Policy } from '../diff/engine/policy.js';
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
export interface PolicyChange extends Partial<Omit<Policy, 'levels'>> {
  /** A level by rule id, or "default" to give the rule its own level back. */
  levels?: Record<string, string>;
  /** How many keys must sign a release, or a change of this policy. */
  signersNeeded?: number;
}

export type PolicyOutcome = Contract['policy'] & { unchanged: boolean } & Partial<Receipt> & Partial<Proposal>;

function changed({ compatibility: old, signersNeeded }: Contract['policy'], change: PolicyChange): Contract['policy'] {
  const levels = Object.entries({ ...old.levels, ...change.levels }).filter(([, level]) => level !== 'default');
  return {
    compatibility: {
      mode: change.mode ?? old.mode,
      transitive: change.transitive ?? old.transitive,
      levels: checkRuleLevels(Object.fromEntries(levels)),
      exemptUnstable: change.exemptUnstable ?? old.exemptUnstable,
      // Released readers refuse the field, so the default is left out.
      ...((change.readers ?? old.readers) === 'tolerant' && { readers: 'tolerant' }),
    },
    signersNeeded: change.signersNeeded ?? signersNeeded,
  };
}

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
    policy = changed(contract.policy, options);
    if (JSON.stringify(policy) === JSON.stringify(contract.policy)) return undefined;
    checkEnoughKeys(await registry.trust(), name, policy.signersNeeded);
    return { event: { kind: 'policy', ...policy } };
  });
  return { ...(policy as Contract['policy']), unchanged: !outcome, ...outcome };
}
