// Which number a release may take. Below 1.0.0 the minor acts as the major, and the patch as the minor.
import increment from 'semver/functions/inc.js';
import type { Bump } from '../diff/engine/change.js';
import type { Release } from '../registry/state/contract.js';
import { isOffered } from '../registry/state/releases.js';
import { compareVersions, isPrerelease, majorOf } from '../registry/state/versions.js';

export const FIRST_VERSION = '1.0.0';

/** A prerelease is judged as the version that it leads to. */
function withoutPrerelease(version: string): string {
  return version.split('-', 1).join('');
}

/** The lowest version that may follow `base` with changes of this size. */
export function lowestAfter(base: string, bump: Bump): string {
  const step = base.startsWith('0.') ? (bump === 'major' ? 'minor' : 'patch') : bump === 'none' ? 'patch' : bump;
  return increment(base, step) as string;
}

export function isLargeEnough(version: string, base: string, bump: Bump): boolean {
  return compareVersions(withoutPrerelease(version), lowestAfter(base, bump)) >= 0;
}

/** Passes over numbers that yanked or disowned releases hold, since a number is never used twice. */
export function firstFree(releases: Release[], lowest: string): string {
  let version = lowest;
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
  const sameMajor = stableReleases(releases).filter(
    (each) => majorOf(each.version) === majorOf(withoutPrerelease(version)),
  );
  return {
    earlier: sameMajor.filter((each) => compareVersions(each.version, withoutPrerelease(version)) < 0).reverse(),
    later: sameMajor.filter((each) => compareVersions(each.version, version) > 0),
  };
}
