import compareVersions from 'semver/functions/compare.js';
import parseVersion from 'semver/functions/parse.js';
import { InputError } from '../../support/errors.js';
import { isLabel } from '../entries/release-info.js';

export { compareVersions };

export function isVersion(text: string): boolean {
  return parseVersion(text)?.version === text;
}

/** Takes "v1.2.3" too. Build metadata is refused, since semver cannot order two versions that differ only there. */
export function checkVersion(text: string): string {
  const version = text.replace(/^v/, '');
  if (isVersion(version)) return version;
  throw new InputError('bad-version', `"${text}" is not a version`, {
    remedy: `Write it as 1.2.3 or 2.0.0-rc.1, with no "+build" part.${isLabel(text) ? ' A release gets a label from: waybill publish --label' : ''}`,
  });
}

export function isPrerelease(version: string): boolean {
  return version.includes('-');
}

/** The versions that promise to be compatible with each other: "2" for 2.x.x, and "0.3" for 0.3.x. */
export function majorOf(version: string): string {
  return version.split('.', version.startsWith('0.') ? 2 : 1).join('.');
}
