// The releases whose signed times prove how long something has been deprecated.
import type { SignedHistory } from '../../diff/policy/removals.js';
import { sourceFromBytes } from '../../sources/in-memory.js';
import type { Registry } from '../registry.js';
import type { Contract, Release } from './contract.js';
import { isOffered } from './releases.js';
import { compareVersions, isPrerelease, majorOf } from './versions.js';

export type PastRelease = Pick<Release, 'version' | 'digest' | 'entry' | 'recordedAt'> & { isYanked: boolean };

/**
 * `version` and the releases before it, highest first. Prereleases promise nothing, and are left out. The yanked
 * releases right after it count too, or a yank could undo a promise.
 */
export function releasesUpTo({ releases }: Contract, version: string): PastRelease[] {
  const stable = releases.filter((each) => !each.disowned && !isPrerelease(each.version));
  const end = stable.findIndex(
    (each) =>
      compareVersions(each.version, version) > 0 && (isOffered(each) || majorOf(each.version) !== majorOf(version)),
  );
  return stable
    .slice(0, end === -1 ? undefined : end)
    .map(({ version, digest, entry, recordedAt, yanked }) => ({
      version,
      digest,
      entry,
      recordedAt,
      isYanked: !!yanked,
    }))
    .reverse();
}

export function historyFrom(registry: Registry, releases: PastRelease[], now: string): SignedHistory {
  return {
    now,
    releases: releases.map(({ version, recordedAt, isYanked, ...stored }) => ({
      version,
      time: recordedAt,
      isYanked,
      read: async () => sourceFromBytes(stored.entry, await registry.documentBytes(stored)).document,
    })),
  };
}

/** For `diffDocuments`, where the newer document is to follow `version` at the time `now`. */
export function signedHistory(
  registry: Registry,
  contract: Contract,
  version: string,
  now = new Date().toISOString(),
): SignedHistory {
  return historyFrom(registry, releasesUpTo(contract, version), now);
}
