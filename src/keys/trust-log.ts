import { append, nextTime, type Receipt, type SigningKey, signDraft } from '../registry/append.js';
import type { TrustEvent } from '../registry/entry.js';
import { TRUST_LOG } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import { isActiveRoot, type Trust, type TrustedKey } from '../registry/trust.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';

/** Records what `decide` makes of the current keys. The first of `keys` must be a root. */
export function appendToTrust(
  registry: Registry,
  keys: [SigningKey, ...SigningKey[]],
  decide: (trust: Trust) => Promise<TrustEvent | undefined>,
): Promise<Receipt | undefined> {
  return append(registry, async () => {
    const trust = await registry.trust();
    if (!isActiveRoot(trust.keys.get(keys[0].publicKey))) {
      throw new InputError('not-a-root', `the key ${keys[0].fingerprint} is not a root of ${registry.location}`, {
        remedy: 'Sign with a root key. See them with: waybill key list',
      });
    }
    const event = await decide(trust);
    const { registryId, entries } = trust;
    return event && signDraft({ registryId, log: TRUST_LOG, entries, time: nextTime(entries) }, event, keys);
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
