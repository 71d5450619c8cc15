// The history of a contract, as one file for each release.
import { existsSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { member } from '../../json/value.js';
import { loadSource } from '../../sources/load.js';
import type { SourceOptions } from '../../sources/options.js';
import { InputError } from '../../support/errors.js';
import { briefly } from '../../support/text.js';
import { timeSpanOf } from '../../support/time.js';
import { compareReleaseNames, isExplicitName, isVersionOrDate, readReleaseNames } from './release-names.js';
import { Problems, type ReleaseToImport } from './release-to-import.js';

/** `<name>=<source>` or `<name>@<date>=<source>`. */
const NAMED_SOURCE = /^([\w.+-]+)(?:@([^=]+))?=(.+)$/s;

interface Listed {
  source: string;
  name: string;
  releasedAt?: string;
}

async function readListed(argument: string, options: SourceOptions): Promise<Listed> {
  const isFile = existsSync(resolve(options.cwd ?? '.', argument));
  const [, name, date, source] = (!isFile && NAMED_SOURCE.exec(argument)) || [];
  if (name !== undefined && source !== undefined) return { source, name, releasedAt: date && timeSpanOf(date).first };
  const fileName = basename(argument, extname(argument));
  if (isExplicitName(fileName)) return { source: argument, name: fileName };
  const { document } = await loadSource(argument, options);
  const stated = String(member(document.info, 'version') ?? '');
  // A placeholder such as "master" must not become a label.
  if (isVersionOrDate(stated)) return { source: argument, name: stated };
  throw new InputError('bad-version', `its info.version ${briefly(stated)} is neither a version nor a date`, {
    remedy: `Write it as 1.2.0=${argument}, or add --tags to read its history from git.`,
  });
}

/**
 * One release for each of `sources`, which are written `[<version or label>[@<date>]=]<source>`. With no name given, the
 * file's name has to hold a version or a date, or else its `info.version` counts. They are put in the order of their
 * dates if each has one, or else of their versions if each has one.
 */
export async function listedReleases(sources: string[], options: SourceOptions = {}): Promise<ReleaseToImport[]> {
  const problems = new Problems();
  const listed: Listed[] = [];
  for (const argument of sources) {
    const found = await problems.noting(argument, () => readListed(argument, options));
    if (found) listed.push(found);
  }
  const names = readReleaseNames(listed.map(({ name }) => name));
  const releases = listed.flatMap(({ source, name, releasedAt }, at) => {
    const read = names[at];
    if (read) {
      const { version, label, day } = read;
      return [{ source, version, label, releasedAt: releasedAt ?? (day && timeSpanOf(day).first) }];
    }
    problems.add(source, `${briefly(name)} is neither a version nor a date`);
    return [];
  });
  problems.throwIfAny();

  if (releases.every(({ releasedAt }) => releasedAt !== undefined)) {
    const timeOf = ({ releasedAt = '' }): number => Date.parse(releasedAt);
    return releases.sort((left, right) => timeOf(left) - timeOf(right) || compareReleaseNames(left, right));
  }
  return releases.every(({ version }) => version !== undefined) ? releases.sort(compareReleaseNames) : releases;
}
