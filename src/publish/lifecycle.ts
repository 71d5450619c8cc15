// What a provider says of a version after publishing it. Nothing is erased.
import { appendToContract, type Receipt, type SigningKey } from '../registry/logs/append.js';
import type { Registry } from '../registry/registry.js';
import { findRelease, isOffered, rangeOf, versionsRemedy } from '../registry/state/releases.js';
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

export interface DeprecatedVersion extends Partial<Receipt> {
  version: string;
  /** The registry said so already, and nothing was recorded. */
  unchanged: boolean;
}

/** Deprecates each version on offer in a range, with one entry for each. A prerelease counts as the version it leads to. */
export async function deprecateRange(
  registry: Registry,
  name: string,
  wanted: string,
  options: DeprecateOptions,
): Promise<DeprecatedVersion[]> {
  const remedy = 'Write a version such as 1.2.3, or a range such as 1.x or "<2.0.0".';
  // semver reads an empty range as "everything", which an unset variable in a script must not mean.
  if (wanted.trim() === '') throw new InputError('bad-version', 'the range is empty', { remedy });
  const range = await rangeOf(wanted, remedy);
  const contract = await registry.currentContract(name);
  const versions = contract.releases
    .filter(isOffered)
    .map(({ version }) => version)
    .filter((version) => range.test(version) || range.test(version.replace(/-.*/, '')));
  if (versions.length === 0) {
    throw new InputError('unknown-version', `${name} has no version on offer that matches "${wanted}"`, {
      remedy: versionsRemedy(contract),
    });
  }
  const successor = options.successor === undefined ? undefined : findRelease(contract, options.successor).version;
  if (successor !== undefined && versions.includes(successor)) {
    throw new InputError(
      'bad-successor',
      `${name}@${successor} is in the range "${wanted}", so it cannot be the successor`,
      {
        remedy: 'Name a version outside the range.',
      },
    );
  }
  const deprecations: DeprecatedVersion[] = [];
  for (const version of versions) {
    const receipt = await deprecate(registry, name, version, options);
    deprecations.push({ version, unchanged: !receipt, ...receipt });
  }
  return deprecations;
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
