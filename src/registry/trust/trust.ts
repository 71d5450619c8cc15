// Replays the trust log into the registry's keys and their grants. Only a root may add to it. See docs/keys.md.

import type { Cutoffs, Entry, Head, NamedKey, Permission, TrustEvent } from '../entries/entry.js';
import { headOf } from '../entries/entry.js';
import { fault } from '../faults.js';
import { badSignature } from '../logs/chain.js';
import { fingerprintOf } from '../signatures/public-key.js';

/** The rotation or revocation of a key. */
export interface KeyEnd {
  entry: Entry<TrustEvent>;
  logs: Cutoffs;
}

export interface TrustedKey extends NamedKey {
  fingerprint: string;
  /** The trust entry that introduced it. */
  addedIn: Entry<TrustEvent>;
  /** The number of the trust entry that made it a root, which may do everything. */
  rootSince?: number;
  grants: (Permission & { since: number })[];
  /** Empty while the key is in use. A later revocation can disown more. */
  ends: KeyEnd[];
}

export interface Trust {
  registryId: string;
  /** The fingerprint of the key that founded the registry. It stays the same through rotations. */
  root: string;
  head: Head;
  entries: Entry<TrustEvent>[];
  /** By public key. */
  keys: Map<string, TrustedKey>;
}

type Keys = Trust['keys'];

export function isActiveRoot(key: TrustedKey | undefined): boolean {
  return key?.rootSince !== undefined && key.ends.length === 0;
}

function keyByFingerprint(keys: Keys, fingerprint: string, entry: Entry): TrustedKey {
  for (const key of keys.values()) if (key.fingerprint === fingerprint) return key;
  throw fault('invalid-entry', entry.path, `the key ${fingerprint} is not known`);
}

async function introduce(keys: Keys, named: NamedKey, entry: Entry<TrustEvent>): Promise<TrustedKey> {
  const known = keys.get(named.publicKey);
  if (known?.ends.length) throw fault('invalid-entry', entry.path, `the key ${known.fingerprint} was ended for good`);
  if (known) return known;
  const key = { ...named, fingerprint: await fingerprintOf(named.publicKey), addedIn: entry, grants: [], ends: [] };
  keys.set(named.publicKey, key);
  return key;
}

async function apply(keys: Keys, entry: Entry<TrustEvent>): Promise<void> {
  const { body } = entry;
  if (body.kind === 'revoke') {
    keyByFingerprint(keys, body.fingerprint, entry).ends.push({ entry, logs: body.logs });
    return;
  }
  const key = await introduce(keys, body.key, entry);
  if (body.kind === 'grant') {
    const { contracts, actions, consumers } = body;
    key.grants.push({ contracts, actions, consumers, since: body.number });
  } else if (body.kind === 'rotate') {
    const old = keyByFingerprint(keys, body.from, entry);
    if (old.ends.length || key.addedIn !== entry) {
      throw fault('invalid-entry', entry.path, 'a rotation must go from a key in use to a new key');
    }
    key.grants = old.grants.map((grant) => ({ ...grant, since: body.number }));
    if (old.rootSince !== undefined) key.rootSince = body.number;
    old.ends.push({ entry, logs: body.logs });
  } else key.rootSince ??= body.number;
}

/** Replays the trust log. Each entry must be signed by a key that the entries before it left as a root. */
export async function replayTrust(entries: [Entry<TrustEvent>, ...Entry<TrustEvent>[]]): Promise<Trust> {
  const keys: Keys = new Map();
  let previous: Entry | undefined;
  for (const entry of entries) {
    const { path, body, signedBy } = entry;
    if (entry.badSignatures) throw badSignature(path);
    if ((body.kind === 'init') !== (previous === undefined)) {
      throw fault('invalid-entry', path, 'the first trust entry, and no other, must be of the kind "init"');
    }
    if (previous && body.time < previous.body.time)
      throw fault('invalid-entry', path, `its time is before that of ${previous.path}`);
    for (const [index, publicKey] of signedBy.entries()) {
      // A new key may also sign the entry that introduces it: to found the registry, or to confirm the earlier entries.
      const signsForItself = 'key' in body && body.key.publicKey === publicKey && (index > 0 || body.kind === 'init');
      if (signsForItself || (previous && isActiveRoot(keys.get(publicKey)))) continue;
      throw fault('unknown-signer', path, `it is signed by ${await fingerprintOf(publicKey)}, which is not a root key`);
    }
    await apply(keys, entry);
    if (keys.get(signedBy[0] ?? '')?.fingerprint !== body.signer) {
      throw fault('bad-signature', path, `it names ${body.signer} as its signer, but another key signed it`);
    }
    if (![...keys.values()].some(isActiveRoot)) throw fault('invalid-entry', path, 'it leaves no root key');
    previous = entry;
  }
  const [{ body }] = entries;
  return { registryId: body.registry, root: body.signer, head: headOf(previous as Entry), entries, keys };
}

/** A pinned root may be the founding key, or a later root that signed a trust entry and thereby all before it. */
export function holdsRoot(trust: Trust, fingerprint: string): boolean {
  return trust.entries.some(({ body, signedBy }) =>
    signedBy.some((publicKey) => {
      const key = trust.keys.get(publicKey);
      return key?.fingerprint === fingerprint && (key.rootSince ?? Infinity) <= body.number;
    }),
  );
}
