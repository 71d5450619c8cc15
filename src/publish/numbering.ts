// Which number a release may take. Below 1.0.0 the minor acts as the major, and the patch as the minor.
import increment from 'semver/functions/inc.js';
import type { Bump } from '../diff/engine/change.js';
import type { Release } from '../registry/state/contract.js';
import { isOffered } from '../registry/state/releases.js';
import { compareVersions, isPrerelease, majorOf } from '../registry/state/versions.js';

const FIRST_VERSION = '1.0.0';

/** From the smallest. */
export const STEPS = ['patch', 'minor', 'major'] as const;
export type Step = (typeof STEPS)[number];

export function isLargerThan(bump: Bump, other: Bump): boolean {
  const sizes: Bump[] = ['none', ...STEPS];
  return sizes.indexOf(bump) > sizes.indexOf(other);
}

/** A prerelease is judged as the version that it leads to. */
function withoutPrerelease(version: string): string {
  return version.split('-', 1).join('');
}

/** The lowest version that may follow `base` with changes of this size. */
function lowestAfter(base: string, bump: Bump): string {
  const step = base.startsWith('0.') ? (bump === 'major' ? 'minor' : 'patch') : bump === 'none' ? 'patch' : bump;
  return increment(base, step) as string;
}

export function isLargeEnough(version: string, base: string, bump: Bump): boolean {
  return compareVersions(withoutPrerelease(version), lowestAfter(base, bump)) >= 0;
}

export function isInMajorOf(version: string, other: string): boolean {
  return majorOf(withoutPrerelease(version)) === majorOf(withoutPrerelease(other));
}

/**
 * The lowest free number for changes of this size. A yanked or disowned release keeps its number. A break also passes
 * over that release's whole major, where any free number would look like a fix to those who use it.
 */
export function nextVersion(releases: Release[], base: string | undefined, bump: Bump): string {
  const isMajorUsed = (version: string) =>
    releases.some((release) => !isPrerelease(release.version) && isInMajorOf(release.version, version));
  let version = base === undefined ? FIRST_VERSION : lowestAfter(base, bump);
  while (bump === 'major' && isMajorUsed(version)) version = lowestAfter(version, 'major');
  while (releases.some((release) => release.version === version)) version = increment(version, 'patch') as string;
  return version;
}

/** Releases that promise compatibility. Prereleases promise none, and yanked ones were taken back. */
function stableReleases(releases: Release[]): Release[] {
  return releases.filter((release) => isOffered(release) && !isPrerelease(release.version));
}

/** The closest release before `version`, or the highest if none is given. If all are yanked, a yanked one counts. */
export function baseFor(releases: Release[], version: string | undefined): Release | undefined {
  const earlier = releases.filter(
    (each) => version === undefined || compareVersions(each.version, withoutPrerelease(version)) < 0,
  );
  return stableReleases(earlier).at(-1) ?? earlier.findLast((each) => !each.disowned && !isPrerelease(each.version));
}

/** The other releases of `version`'s major: those before it, closest first, and those after it, closest first. */
export function neighboursOf(releases: Release[], version: string): { earlier: Release[]; later: Release[] } {
  const sameMajor = stableReleases(releases).filter((each) => isInMajorOf(each.version, version));
  return {
    earlier: sameMajor.filter((each) => compareVersions(each.version, withoutPrerelease(version)) < 0).reverse(),
    later: sameMajor.filter((each) => compareVersions(each.version, version) > 0),
  };
}

/** The yanked release that `version` would follow, in a major that has no earlier release on offer. */
export function yankedPredecessorOf(releases: Release[], version: string): Release | undefined {
  const sameMajor = releases.filter((each) => isInMajorOf(each.version, version));
  const closest = baseFor(sameMajor, version);
  return closest?.yanked ? closest : undefined;
}
