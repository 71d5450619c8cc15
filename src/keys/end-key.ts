// Rotation and revocation. Both name the heads of the logs that the key signed in, so neither depends on a clock.

import type { TrustEvent } from '../registry/entries/entry.js';
import type { Receipt, SigningKey } from '../registry/logs/append.js';
import { contractLog, entryPath, isLogName, TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { isActiveRoot, type Trust, type TrustedKey } from '../registry/trust/trust.js';
import { InputError } from '../support/errors.js';
import { timeSpanOf } from '../support/time.js';
import { findCutoffs, type IsStolen, type Theft } from './cutoffs.js';
import { appendToTrust, findKey } from './trust-log.js';
import { validPrefix } from './valid-prefix.js';

export interface RotateOptions {
  /** A root. */
  key: SigningKey;
  /** The name or fingerprint of the key to replace. */
  from: string;
  to: SigningKey;
  /** Has the new key sign too, so that readers can pin a new root's fingerprint at once. */
  countersign?: boolean;
}

/** Passes a key's name and grants to a new key. What the old key signed stays valid. */
export async function rotateKey(registry: Registry, { key, from, to, countersign }: RotateOptions): Promise<Receipt> {
  const receipt = await appendToTrust(registry, countersign ? [key, to] : [key], async (trust) => {
    const old = findKey(trust, from);
    if (old.ends.length > 0 || trust.keys.has(to.publicKey)) {
      const problem =
        old.ends.length > 0 ? `${old.fingerprint} has ended already` : `${to.fingerprint} is known already`;
      throw new InputError('bad-rotation', `the key ${problem}`, { remedy: 'Rotate from a key in use to a new key.' });
    }
    const { logs } = await findCutoffs(registry, trust, old, { isStolen: () => false });
    return { kind: 'rotate', from: old.fingerprint, key: { name: old.name, publicKey: to.publicKey }, logs };
  });
  return receipt as Receipt;
}

export interface RevokeOptions {
  /** A root. */
  key: SigningKey;
  /** The name or fingerprint of the key to revoke. */
  target: string;
  reason: string;
  /** Disowns the key's entries dated at or after this time, or that a checkpoint shows to be as new, and all later. */
  disownSince?: string | Date;
  /** Disowns the key's entries from these on, each in its own log: `contracts/freight/00000005.entry`. */
  disownFrom?: string[];
}

export interface Revocation {
  /** The key, and any keys that it added while it was stolen. */
  revoked: { name: string; fingerprint: string; entry: string }[];
  disowned: string[];
  /** Trust entries of a stolen root that still stand, because they concern keys known before. */
  toReview: string[];
  /** In each log, the first entry of the key that is dated before `disownSince` with no other key to confirm that. */
  unwitnessedFrom: string[];
  /** Files at the ends of logs that are no entries of this registry. Those logs fail until they are removed. */
  toRemove: string[];
}

function theftOf({ disownSince, disownFrom = [] }: RevokeOptions): Theft {
  const since = disownSince === undefined ? undefined : timeSpanOf(disownSince).first;
  const isStolen: IsStolen = ({ path, body }) =>
    (since !== undefined && body.time >= since) || disownFrom.includes(path);
  return { since, isStolen };
}

async function checkSignedBy(registry: Registry, trust: Trust, key: TrustedKey, paths: string[]): Promise<void> {
  for (const path of paths) {
    const log = path.slice(0, path.lastIndexOf('/'));
    const { entries = [] } = isLogName(log) ? await validPrefix(registry, trust, log, [...trust.keys.values()]) : {};
    const entry = entries.find((each) => each.path === path);
    if (entry?.signedBy.includes(key.publicKey)) continue;
    throw new InputError('unknown-entry', `${path} is not an entry that ${key.name} signed`, {
      remedy: `Give a path from "waybill log", such as ${entryPath(contractLog('freight'), 5)}.`,
    });
  }
}

/** The keys that a stolen root added, the keys that those added, and the other trust entries that they signed. */
function changesByStolenRoot(
  trust: Trust,
  stolen: TrustedKey,
  isStolen: IsStolen,
): { intruders: TrustedKey[]; toReview: string[] } {
  const intruders: TrustedKey[] = [];
  const toReview: string[] = [];
  let theftBegan = false;
  for (const entry of trust.entries.slice(1)) {
    const [author] = entry.signedBy;
    theftBegan ||= author === stolen.publicKey && isStolen(entry);
    if (!theftBegan || ![stolen, ...intruders].some(({ publicKey }) => publicKey === author)) continue;
    const added = [...trust.keys.values()].find(({ addedIn }) => addedIn === entry);
    if (added) intruders.push(added);
    else toReview.push(entryPath(TRUST_LOG, entry.body.number));
  }
  return { intruders, toReview };
}

/** Ends a key for good. Revoking it again can disown more, or an entry that it added afterwards. */
export async function revokeKey(registry: Registry, options: RevokeOptions): Promise<Revocation> {
  const before = await registry.trust();
  const target = findKey(before, options.target);
  await checkSignedBy(registry, before, target, options.disownFrom ?? []);
  const theft = theftOf(options);
  const { intruders, toReview } = changesByStolenRoot(before, target, theft.isStolen);
  const doomed = [target, ...intruders];
  const isSpared = (key: TrustedKey): boolean =>
    isActiveRoot(key) && !doomed.some(({ publicKey }) => publicKey === key.publicKey);
  if (intruders.some(({ publicKey }) => publicKey === options.key.publicKey)) {
    throw new InputError(
      'bad-revocation',
      `${target.name} granted the key that you sign with after the point that you gave`,
      {
        remedy: 'Sign with an older root, or name the entries to disown with --disown-from.',
      },
    );
  }

  const result: Revocation = { revoked: [], disowned: [], toReview, unwitnessedFrom: [], toRemove: [] };
  // The target goes last, since it may be the key that signs.
  for (const { name, fingerprint } of doomed.toReversed()) {
    const isTarget = fingerprint === target.fingerprint;
    let disowned: string[] = [];
    const decide = async (trust: Trust): Promise<TrustEvent> => {
      if (![...trust.keys.values()].some(isSpared)) {
        throw new InputError('last-root', 'this would leave the registry with no root key', {
          remedy: 'Rotate the key, or grant another root first.',
        });
      }
      const found = await findCutoffs(registry, trust, findKey(trust, fingerprint), {
        ...(isTarget ? theft : { isStolen: () => true }),
        suspects: doomed,
      });
      disowned = found.disowned;
      result.unwitnessedFrom = found.unwitnessedFrom;
      result.toRemove = found.toRemove;
      const reason = isTarget ? options.reason : `granted by the stolen key ${target.fingerprint}`;
      return { kind: 'revoke', fingerprint, reason, logs: found.logs };
    };
    const receipt = await appendToTrust(registry, [options.key], decide, doomed);
    result.revoked.push({ name, fingerprint, entry: (receipt as Receipt).entry });
    result.disowned.push(...disowned);
  }
  return result;
}
