// The releases whose messages a consumer still reads, by its "migrateFrom".
import type { SdkRelease } from '../codegen/sdk.js';
import type { Registry } from '../registry/registry.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { readRelease } from '../registry/state/published.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { compareVersions, isPrerelease } from '../registry/state/versions.js';
import { InputError } from '../support/errors.js';
import { CONFIG_FILE } from './config.js';
import { lockedRelease } from './project.js';

/** Yanked releases count, since a sender may still run one. */
function releasesFrom(contract: Contract, oldest: string, current: string): Release[] {
  const first = refuseDisowned(contract, findRelease(contract, oldest));
  if (compareVersions(oldest, current) > 0) {
    throw new InputError('bad-config', `${CONFIG_FILE}: "migrateFrom" has ${oldest}, which is later than ${current}`, {
      remedy: 'Give the oldest version that you still receive.',
    });
  }
  const rest = contract.releases.slice(contract.releases.indexOf(first) + 1);
  const between = rest.filter(({ version, disowned }) => !disowned && !isPrerelease(version));
  return [first, ...between].filter(({ version }) => compareVersions(version, current) < 0);
}

/** For each message, its releases before `current`. With `locked` digests, a later backport changes nothing. */
export async function earlierReleases(
  registry: Registry,
  contract: Contract,
  migrateFrom: Record<string, string>,
  current: string,
  locked?: Record<string, string>,
): Promise<{ byMessage: Record<string, SdkRelease[]>; digests: Record<string, string> | undefined }> {
  for (const [version, digest] of Object.entries(locked ?? {})) {
    refuseDisowned(contract, lockedRelease(contract, { version, digest }));
  }
  const read = new Map<string, SdkRelease>();
  const byMessage: [string, SdkRelease[]][] = [];
  for (const [message, oldest] of Object.entries(migrateFrom)) {
    const releases: SdkRelease[] = [];
    for (const release of releasesFrom(contract, oldest, current)) {
      const { version, digest } = release;
      if (locked && version !== oldest && !Object.hasOwn(locked, version)) continue;
      const document = read.get(version)?.document ?? (await readRelease(registry, contract, release)).document;
      releases.push({ version, digest, document });
      read.set(version, { version, digest, document });
    }
    byMessage.push([message, releases]);
  }
  const digests = [...read.values()]
    .sort((left, right) => compareVersions(left.version, right.version))
    .map(({ version, digest }) => [version, digest]);
  return { byMessage: Object.fromEntries(byMessage), digests: read.size > 0 ? Object.fromEntries(digests) : undefined };
}
