import type { TrustEvent } from '../registry/entries/entry.js';
import { append, type Receipt, type SigningKey, signDraft } from '../registry/logs/append.js';
import { checkHead } from '../registry/logs/chain.js';
import { lastOfCheckpointLog } from '../registry/logs/checkpoints.js';
import { timeAfter } from '../registry/logs/clock.js';
import { CHECKPOINT_LOG, TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { wasGranted } from '../registry/trust/authority.js';
import { isActiveRoot, type Trust, type TrustedKey } from '../registry/trust/trust.js';
import { InputError, VerificationError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';

export function checkIsRoot(registry: Registry, trust: Trust, key: SigningKey): void {
  if (isActiveRoot(trust.keys.get(key.publicKey))) return;
  throw new InputError('not-a-root', `the key ${key.fingerprint} is not a root of ${registry.location}`, {
    remedy: 'Sign with a root key. See them with: waybill key list',
  });
}

/**
 * The keys, held to the last checkpoint only if an unsuspected key made it. A thief must not be able to stop a
 * revocation with a file among the checkpoints.
 */
async function trustIgnoringSuspects(registry: Registry, suspects: TrustedKey[]): Promise<Trust> {
  const last = await lastOfCheckpointLog(registry.storage).catch((error: unknown) => {
    if (!(error instanceof VerificationError)) throw error;
  });
  const trust = await registry.trust();
  const isWitness = (publicKey: string): boolean => {
    const key = trust.keys.get(publicKey);
    const isUnsuspected = key?.ends.length === 0 && !suspects.some((suspect) => suspect.publicKey === publicKey);
    return isUnsuspected && wasGranted(key, { action: 'checkpoint', log: CHECKPOINT_LOG }, trust.head.number);
  };
  if (last?.body.trust && last.body.registry === trust.registryId && last.signedBy.some(isWitness)) {
    checkHead(TRUST_LOG, trust.entries, last.body.trust, last.path);
  }
  return trust;
}

/** Records what `decide` makes of the current keys. The first of `keys` must be a root. A revocation names `suspects`. */
export function appendToTrust(
  registry: Registry,
  keys: [SigningKey, ...SigningKey[]],
  decide: (trust: Trust) => Promise<TrustEvent | undefined>,
  suspects?: TrustedKey[],
): Promise<Receipt | undefined> {
  return append(registry, async () => {
    const trust = suspects
      ? await trustIgnoringSuspects(registry, suspects)
      : (await registry.latestCheckpoint()).trust;
    checkIsRoot(registry, trust, keys[0]);
    const event = await decide(trust);
    const { registryId, entries } = trust;
    // A wrong clock must not block a revocation, so this entry is dated after the last, however far ahead that is.
    return event && signDraft({ registryId, log: TRUST_LOG, entries, time: timeAfter(entries.at(-1)) }, event, keys);
  });
}

/** Finds a key by its fingerprint or its name. A name means the key in use, where a rotation passed the name on. */
export function findKey(trust: Trust, wanted: string): TrustedKey {
  const keys = [...trust.keys.values()];
  const matches = keys.filter(({ fingerprint, name }) => fingerprint === wanted || name === wanted);
  const inUse = matches.filter(({ ends }) => ends.length === 0);
  const [key, another] = inUse.length > 0 ? inUse : matches;
  if (key && !another) return key;
  const names = keys.map(({ name }) => name);
  throw new InputError(
    'unknown-key',
    `${key ? 'several keys have' : 'no key has'} the name or fingerprint "${wanted}"`,
    {
      remedy: `${key ? '' : didYouMean(wanted, names)}See the fingerprints with: waybill key list`,
    },
  );
}
