// Reads a version or a label from what a team called a release: a tag, a file's name or `info.version`.
import { isLabel } from '../../registry/entries/release-info.js';
import { compareVersions, isVersion } from '../../registry/state/versions.js';
import { quietly } from '../../support/errors.js';
import { parseTime } from '../../support/time.js';

export interface ReleaseName {
  version?: string;
  label?: string;
  /** The day that the label names. */
  day?: string;
}

/** 1.2.3 or 1.2 after any prefix, as in api-v1.2.3 or api@1.2. A lone number needs a "v", or no prefix. */
const VERSION = /(?:(?:^|[-_/@ ])v?(\d+(?:\.\d+){1,2})|(?:^|^v|[-_/@ ]v)(\d+))(-[\w.-]+)?(?:\+[\w.-]+)?$/i;
/** 2024-06-20, 2024.06.20, 20240620 or 2024-06, with any suffix such as "-preview". */
const DATE = /(?<![\d.])((?:19|20)\d\d)(?:([.-])(\d\d)(?:\2(\d\d))?|(\d\d)(\d\d))([-._][\w.-]+)?$/;

function versionIn(name: string): string | undefined {
  const [, dotted, lone, prerelease = ''] = VERSION.exec(name) ?? [];
  // "12-beta" and "2024-13-45" are more likely words than prereleases.
  if (dotted === undefined && (lone === undefined || (prerelease !== '' && !/^-[a-z]/i.test(prerelease))))
    return undefined;
  const version = `${[...(dotted ?? lone ?? '').split('.'), '0', '0'].slice(0, 3).join('.')}${prerelease}`;
  return isVersion(version) ? version : undefined;
}

function dateIn(name: string): (ReleaseName & { isDotted: boolean }) | undefined {
  const [, year, separator, month, day, compactMonth, compactDay, suffix = ''] = DATE.exec(name) ?? [];
  const date = [year, month ?? compactMonth, day ?? compactDay].filter(Boolean).join('-');
  const isWholeDate = date.length === 10;
  if (!quietly(() => parseTime(isWholeDate ? date : `${date}-01`)) || !isLabel(date + suffix)) return undefined;
  return { label: date + suffix, day: isWholeDate ? date : undefined, isDotted: separator === '.' };
}

export function isVersionOrDate(name: string): boolean {
  return (dateIn(name) ?? versionIn(name)) !== undefined;
}

/** Whether a name holds a whole version or a date, as openapi-1.2.0 does and openapi-v3 does not. */
export function isExplicitName(name: string): boolean {
  return dateIn(name) !== undefined || (/\d+\.\d+\.\d+/.test(name) && versionIn(name) !== undefined);
}

/** Undefined for a name that gives neither. The names of one history are read together, so that they are read alike. */
export function readReleaseNames(names: string[]): (ReleaseName | undefined)[] {
  const dates = names.map(dateIn);
  const versions = names.map(versionIn);
  // 2024.10.20 is a version, unless it stands beside 2024.06.20, which is none.
  const dotsMeanDates = dates.some((date, at) => date?.isDotted && versions[at] === undefined);
  const read = names.map((_, at): ReleaseName | undefined => {
    const [date, version] = [dates[at], versions[at]];
    if (date && (!date.isDotted || dotsMeanDates)) return { label: date.label, day: date.day };
    return version === undefined ? undefined : { version };
  });
  // Among versions or dates, a word such as "nightly" is a stray tag.
  if (read.some(Boolean)) return read;
  return names.map((name) => name.replace(/[/@ ]/g, '-')).map((label) => (isLabel(label) ? { label } : undefined));
}

export function compareReleaseNames(left: ReleaseName, right: ReleaseName): number {
  if (left.version !== undefined && right.version !== undefined) return compareVersions(left.version, right.version);
  return (left.label ?? '').localeCompare(right.label ?? '', 'en', { numeric: true });
}
