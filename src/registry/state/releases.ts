// Choosing among a contract's releases.
import { ContractError, InputError } from '../../support/errors.js';
import { versionAndLabel } from '../entries/describe.js';
import { isLabel } from '../entries/release-info.js';
import { fault } from '../faults.js';
import type { Contract, Release } from './contract.js';
import { checkVersion, isPrerelease, isVersion } from './versions.js';

export function isOffered(release: Release): boolean {
  return !release.yanked && !release.disowned;
}

/** The highest version that is neither yanked nor disowned. A prerelease counts only if there is nothing else. */
export function latestRelease(contract: Contract): Release | undefined {
  const offered = contract.releases.filter(isOffered);
  return offered.findLast(({ version }) => !isPrerelease(version)) ?? offered.at(-1);
}

export function versionsRemedy({ name, releases }: Contract): string {
  const recent = releases.slice(-8).map(versionAndLabel);
  return `Its latest versions are ${recent.join(', ') || 'none'}. See them all with: waybill list ${name}`;
}

export function labelledRelease({ releases }: Pick<Contract, 'releases'>, label: string): Release | undefined {
  return releases.find((release) => release.label?.toLowerCase() === label.toLowerCase());
}

/** The version that a label names. Anything else stays as it is. */
export function withoutLabel(contract: Contract, wanted: string): string {
  return labelledRelease(contract, wanted)?.version ?? wanted;
}

/** Exactly this version or label, even if it was yanked or disowned. */
export function findRelease(contract: Contract, wanted: string): Release {
  if (couldBeLabelOf(contract, wanted)) return findLabelled(contract, wanted);
  const version = checkVersion(wanted);
  const release = contract.releases.find((each) => each.version === version);
  if (release) return release;
  throw new InputError('unknown-version', `${contract.name} has no version ${version}`, {
    remedy: versionsRemedy(contract),
  });
}

/** In a contract with no labels, such a word is more likely a mistyped version. */
function couldBeLabelOf({ releases }: Contract, wanted: string): boolean {
  return isLabel(wanted) && releases.some(({ label }) => label !== undefined);
}

function findLabelled(contract: Contract, label: string): Release {
  const release = labelledRelease(contract, label);
  if (release) return release;
  throw new InputError('unknown-version', `${contract.name} has no version with the label "${label}"`, {
    remedy: versionsRemedy(contract),
  });
}

export function checkLabelFree(contract: Contract, label: string | undefined): void {
  const holder = label === undefined ? undefined : labelledRelease(contract, label);
  if (!holder) return;
  throw new ContractError(
    'label-taken',
    `the label "${label}" belongs to ${contract.name}@${holder.version} for good`,
    {
      remedy: 'Give this release another label, or none.',
    },
  );
}

export function refuseDisowned(contract: Contract, release: Release): Release {
  if (!release.disowned) return release;
  const problem = `${contract.name}@${release.version} was signed by a stolen key, and is disowned`;
  throw fault('disowned', release.entry, problem, `Use another version: waybill list ${contract.name}`);
}

export async function rangeOf(text: string, remedy: string): Promise<{ test(version: string): boolean }> {
  const { default: Range } = await import('semver/classes/range.js');
  try {
    return new Range(text);
  } catch (cause) {
    throw new InputError('bad-version', `"${text}" is not a version or a range`, { remedy, cause });
  }
}

/** A version or a label, as opposed to a range or "latest". */
export function namesOneRelease(contract: Contract, wanted: string): boolean {
  return isVersion(wanted.replace(/^v/, '')) || couldBeLabelOf(contract, wanted);
}

/** `wanted` is "latest", a range, a version or a label. Only the last two reach a yanked release. */
export async function resolveRelease(contract: Contract, wanted = 'latest'): Promise<Release> {
  if (namesOneRelease(contract, wanted)) return refuseDisowned(contract, findRelease(contract, wanted));
  let release = latestRelease(contract);
  if (wanted !== 'latest') {
    const range = await rangeOf(wanted, 'Write "latest", a version such as 1.2.3, or a range such as ^1.2.0.');
    release = contract.releases.findLast((each) => isOffered(each) && range.test(each.version));
  }
  if (release) return release;
  throw new ContractError('no-matching-version', `${contract.name} has no version on offer that matches "${wanted}"`, {
    remedy: versionsRemedy(contract),
  });
}

/** Splits "freight@1.2.0" into the contract and what follows the "@". */
export function splitReference(reference: string): { contract: string; version: string | undefined } {
  const at = reference.indexOf('@', 1);
  if (at === -1) return { contract: reference, version: undefined };
  return { contract: reference.slice(0, at), version: reference.slice(at + 1) };
}
