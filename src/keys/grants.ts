import type { Action, Permission } from '../registry/entries/entry.js';
import { isNamePattern } from '../registry/entries/entry-checks.js';
import type { Receipt, SigningKey } from '../registry/logs/append.js';
import type { Registry } from '../registry/registry.js';
import type { Trust, TrustedKey } from '../registry/trust/trust.js';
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
    grants: grants.map(({ contracts, actions, consumers }) => ({ contracts, actions, consumers })),
    status: end ? (end.kind === 'revoke' ? 'revoked' : 'rotated') : 'active',
    addedAt: addedIn.body.time,
    endedAt: ends[0]?.entry.body.time,
    reason: end?.kind === 'revoke' ? end.reason : undefined,
  };
}

export async function listKeys(registry: Registry): Promise<KeySummary[]> {
  return [...(await registry.latestCheckpoint()).trust.keys.values()].map(summarise);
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
  /** Limits the action `register` to the consumers with these names or patterns. By default it covers all. */
  consumers?: string[];
}

/** Reports show keys by name, and a key's holder chooses its comment. So two keys may not share a name. */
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

function permissionOf({ asRoot, contracts = [], actions = [], consumers }: GrantOptions): Permission {
  const needsContracts = actions.some((action) => action !== 'checkpoint');
  if (
    asRoot ? actions.length + contracts.length > 0 : actions.length === 0 || (needsContracts && contracts.length === 0)
  ) {
    throw new InputError('usage', 'a grant is either for a root, or for some actions on some contracts', {
      remedy: "Give --as-root alone, or for example: --contracts 'freight-*' --actions publish,deploy",
    });
  }
  if (consumers && (consumers.length === 0 || !actions.includes('register'))) {
    throw new InputError('usage', '--consumers names those that the action "register" is limited to', {
      remedy: 'Write for example: --contracts freight --actions register --consumers tms',
    });
  }
  const badPattern = [...contracts, ...(consumers ?? [])].find((pattern) => !isNamePattern(pattern));
  if (badPattern === undefined) return { contracts, actions, consumers };
  throw new InputError('bad-name', `"${badPattern}" is not a name or a pattern of names`, {
    remedy: 'Write a lower-case name, with * for any run of characters.',
  });
}

function includes(held: Permission, wanted: Permission): boolean {
  const lists = (all: string[], some: string[]): boolean => some.every((each) => all.includes(each));
  return (
    lists(held.contracts, wanted.contracts) &&
    lists(held.actions, wanted.actions) &&
    (!held.consumers || !wanted.actions.includes('register') || lists(held.consumers, wanted.consumers ?? ['*']))
  );
}

/** Adds to what a key may do. Undefined when it had this grant already. */
export async function grantKey(registry: Registry, options: GrantOptions): Promise<Receipt | undefined> {
  const { grantee, asRoot } = options;
  const permission = permissionOf(options);
  return appendToTrust(registry, [options.key], async (trust) => {
    const known = trust.keys.get(grantee.publicKey);
    if (known?.ends.length) {
      throw new InputError('key-ended', `the key ${known.fingerprint} was rotated or revoked, which is final`, {
        remedy: 'Grant a new key.',
      });
    }
    const isGranted = !asRoot && known?.grants.some((held) => includes(held, permission));
    if (isGranted || known?.rootSince !== undefined) return undefined;
    const name = known?.name ?? unusedName(trust, options);
    const key = { name, publicKey: grantee.publicKey };
    return asRoot ? { kind: 'grant-root', key } : { kind: 'grant', key, ...permission };
  });
}
