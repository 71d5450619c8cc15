// What the provider has said of a version: yanked, deprecated, or past its sunset.

import { describeStatus } from '../registry/entries/describe.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { isOffered, latestRelease } from '../registry/state/releases.js';
import { compareVersions, majorOf } from '../registry/state/versions.js';
import type { GateFinding } from './result.js';

function suggestedUpdate(contract: Contract, { version, deprecated }: Release): string | undefined {
  const healthy = contract.releases.filter(
    (each) => isOffered(each) && !each.deprecated && !each.version.includes('-'),
  );
  const next =
    contract.releases.find((each) => each.version === deprecated?.successor && isOffered(each)) ??
    healthy.findLast((each) => majorOf(each.version) === majorOf(version)) ??
    latestRelease(contract);
  if (!next || next.version === version) return undefined;
  // A range would lead back up to the version that is being left.
  return `waybill update ${contract.name}@${compareVersions(next.version, version) > 0 ? '^' : ''}${next.version}`;
}

function isPastSunset({ deprecated }: Release, now: string): boolean {
  return deprecated?.sunset !== undefined && deprecated.sunset < now;
}

export function releaseStatusFindings(
  contract: Contract,
  release: Release,
  now: string,
): Omit<GateFinding, 'places'> | undefined {
  const { version, yanked, deprecated } = release;
  if (!yanked && !deprecated) return undefined;
  const subject = `${contract.name}@${version}`;
  const next = suggestedUpdate(contract, release) ?? 'ask the provider for another version';
  if (!yanked && !isPastSunset(release, now)) {
    return { code: 'deprecated', level: 'warning', message: `${subject} is ${describeStatus(release)}`, next };
  }
  const code = yanked ? 'yanked' : 'sunset';
  const message = yanked
    ? `${subject} is ${describeStatus(release)}`
    : `${subject} is past its sunset (${describeStatus(release)})`;
  return { code, level: 'error', message, next, fingerprint: `${code}-${version}` };
}

/** For a deprecated version that serves a consumer who has locked another. It never fails the check. */
export function liveDeprecationFinding(
  contract: Contract,
  release: Release,
  environments: string[],
  now: string,
): Omit<GateFinding, 'places'> {
  const { version, deprecated } = release;
  const status = describeStatus({ deprecated, disowned: false });
  const state = isPastSunset(release, now) ? `past its sunset (${status})` : status;
  const message = `${contract.name}@${version} serves you in ${environments.join(', ')}, and is ${state}`;
  const later = contract.releases.filter(
    (each) =>
      each.version === deprecated?.successor || (!each.deprecated && compareVersions(each.version, version) > 0),
  );
  const next = suggestedUpdate({ ...contract, releases: later }, release) ?? 'ask the provider what will replace it';
  return { code: 'deprecated', level: 'warning', message, next, target: version };
}
