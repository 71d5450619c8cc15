// What a provider says of a version after publishing it. Nothing is erased.
import { appendToContract, type Receipt, type SigningKey } from '../registry/logs/append.js';
import type { Registry } from '../registry/registry.js';
import { findRelease, isOffered } from '../registry/state/releases.js';
import { InputError } from '../support/errors.js';
import { timeSpanOf } from '../support/time.js';

export interface DeprecateOptions {
  key: SigningKey;
  reason?: string;
  /** After this, `check` fails for consumers that lock the version. A bare date means the end of that day in UTC. */
  sunset?: string | Date;
  successor?: string;
}

/** Replaces any earlier deprecation of the version. Undefined when that said the same. */
export async function deprecate(
  registry: Registry,
  name: string,
  wanted: string,
  options: DeprecateOptions,
): Promise<Receipt | undefined> {
  const { reason } = options;
  const sunset = options.sunset === undefined ? undefined : timeSpanOf(options.sunset).last;
  return appendToContract(registry, name, options.key, async (contract) => {
    const { version, deprecated } = findRelease(await registry.existing(contract), wanted);
    const next = options.successor === undefined ? undefined : findRelease(contract, options.successor);
    if (next && (next.version === version || !isOffered(next))) {
      throw new InputError('bad-successor', `${name}@${next.version} cannot be the successor of ${version}`, {
        remedy: 'Name another version that is not yanked.',
      });
    }
    const successor = next?.version;
    const isSame =
      deprecated && deprecated.reason === reason && deprecated.sunset === sunset && deprecated.successor === successor;
    return isSame ? undefined : { event: { kind: 'deprecate', version, reason, sunset, successor } };
  });
}

/** Takes a version off offer: ranges skip it, and `check` fails for those who lock it. Undefined when it was already. */
export async function yank(
  registry: Registry,
  name: string,
  wanted: string,
  { key, reason }: { key: SigningKey; reason: string },
): Promise<Receipt | undefined> {
  if (reason.trim() === '')
    throw new InputError('usage', 'a yank needs a reason', { remedy: 'Say why with --reason.' });
  return appendToContract(registry, name, key, async (contract) => {
    const { version, yanked } = findRelease(await registry.existing(contract), wanted);
    return yanked ? undefined : { event: { kind: 'yank', version, reason } };
  });
}
