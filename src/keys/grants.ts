import type { Receipt, SigningKey } from '../registry/append.js';
import type { Action, Permission } from '../registry/entry.js';
import { isContractPattern } from '../registry/entry-shape.js';
import type { Registry } from '../registry/registry.js';
import type { Trust, TrustedKey } from '../registry/trust.js';
import { InputError } from '../support/errors.js';
import { appendToTrust } from './trust-log.js';

export interface KeySummary {
  name: string;
  fingerprint: string;
  publicKey: string;
  root: boolean;
  grants: Permission[];
  status: 'active' | 'rotated' | 'revoked';
  addedAt: string;
  endedAt?: string;
  reason?: string;
}

function summarise({ name, fingerprint, publicKey, rootSince, grants, addedIn, ends }: TrustedKey): KeySummary {
  const end = ends.at(-1)?.entry.body;
  return {
    name,
    fingerprint,
    publicKey,
    root: rootSince !== undefined,
    grants: grants.map(({ contracts, actions }) => ({ contracts, actions })),
    status: end ? (end.kind === 'revoke' ? 'revoked' : 'rotated') : 'active',
    addedAt: addedIn.body.time,
    endedAt: ends[0]?.entry.body.time,
    reason: end?.kind === 'revoke' ? end.reason : undefined,
  };
}

export async function listKeys(registry: Registry): Promise<KeySummary[]> {
  return [...(await registry.trust()).keys.values()].map(summarise);
}

export interface GrantOptions {
  /** A root. */
  key: SigningKey;
  grantee: Pick<SigningKey, 'publicKey' | 'fingerprint' | 'comment'>;
  /** What logs and reports call a new key. By default the comment in its file. */
  name?: string;
  /** Makes it a root, which may do everything, keys included. */
  asRoot?: boolean;
  contracts?: string[];
  actions?: Action[];
}

/** Reports show names, and a key's comment is its holder's choice: it must not pass for another key. */
function unusedName({ keys }: Trust, { name, grantee }: GrantOptions): string {
  const folded = (text: string): string => text.normalize('NFKC').trim().toLowerCase();
  const wanted = name ?? grantee.comment;
  const holder = [...keys.values()].find((key) => key.ends.length === 0 && folded(key.name) === folded(wanted));
  if (!holder && wanted !== '') return wanted;
  if (holder && name !== undefined) {
    throw new InputError('name-taken', `the key ${holder.fingerprint} is called "${holder.name}" already`, {
      remedy: 'Choose another --name, or pass the name on with: waybill key rotate',
    });
  }
  return [wanted, grantee.fingerprint.slice(7, 15)].filter(Boolean).join('-');
}

/** Adds to what a key may do. Undefined when it had this grant already. */
export async function grantKey(registry: Registry, options: GrantOptions): Promise<Receipt | undefined> {
  const { grantee, asRoot, contracts = [], actions = [] } = options;
  const needsContracts = actions.some((action) => action !== 'checkpoint');
  if (
    asRoot ? actions.length + contracts.length > 0 : actions.length === 0 || (needsContracts && contracts.length === 0)
  ) {
    throw new InputError('usage', 'a grant is either for a root, or for some actions on some contracts', {
      remedy: "Give --as-root alone, or for example: --contracts 'freight-*' --actions publish,deploy",
    });
  }
  const badPattern = contracts.find((pattern) => !isContractPattern(pattern));
  if (badPattern !== undefined) {
    throw new InputError('bad-name', `"${badPattern}" is not a pattern of contract names`, {
      remedy: 'Write a lower-case name, with * for any run of characters.',
    });
  }
  return appendToTrust(registry, [options.key], async (trust) => {
    const known = trust.keys.get(grantee.publicKey);
    if (known?.ends.length) {
      throw new InputError('key-ended', `the key ${known.fingerprint} was rotated or revoked, which is final`, {
        remedy: 'Grant a new key.',
      });
    }
    const isGranted = ({ contracts: granted, actions: allowed }: Permission): boolean =>
      contracts.every((each) => granted.includes(each)) && actions.every((each) => allowed.includes(each));
    if (known && (known.rootSince !== undefined || (!asRoot && known.grants.some(isGranted)))) return undefined;
    const name = known?.name ?? unusedName(trust, options);
    const key = { name, publicKey: grantee.publicKey };
    return asRoot ? { kind: 'grant-root', key } : { kind: 'grant', key, contracts, actions };
  });
}
