// The history of a contract's source, as a repository's tags give it.
import { realpath } from 'node:fs/promises';
import { relative, resolve, sep } from 'node:path';
import { localGit, revParse, runGit } from '../../storage/git/run-git.js';
import { InputError } from '../../support/errors.js';
import { typedPath } from '../../support/typed-path.js';
import { compareReleaseNames, readReleaseNames } from './release-names.js';
import { Problems, type ReleaseToImport } from './release-to-import.js';

export interface TagOptions {
  /** Patterns, as `git tag --list` takes them. */
  tags: string[];
  /** Patterns of tags to leave out. */
  skip?: string[];
  /** A folder of the repository, where relative paths start. Default: the working folder. */
  cwd?: string;
}

async function gitLines(top: string, ...args: string[]): Promise<string[]> {
  return (await localGit(['-C', top, ...args])).toString().split('\n').filter(Boolean);
}

async function topOf(cwd: string): Promise<string> {
  const { ok, output, complaint } = await runGit(['-C', cwd, 'rev-parse', '--show-toplevel']);
  if (ok) return resolve(output.toString().replace(/\n$/, ''));
  throw new InputError('cannot-read', `git cannot read tags in ${cwd}: ${complaint}`, {
    remedy: 'Run this inside the repository that holds the contract, or leave --tags out and list the files.',
  });
}

interface Tag {
  name: string;
  committedAt: number;
  /** The tag's own date, or its commit's where it has none. */
  taggedAt: number;
}

async function tagsMatching(top: string, patterns: string[]): Promise<Tag[]> {
  if (patterns.length === 0) return [];
  // Only one of each pair is filled: the first for a plain tag, and the second for an annotated one.
  const format = '%(refname:strip=2) %(creatordate:unix) %(committerdate:unix)%(*committerdate:unix)';
  const rows = await gitLines(top, 'tag', '--list', '--no-column', `--format=${format}`, '--', ...patterns);
  return rows.map((row) => {
    const [name = '', taggedAt, committedAt] = row.split(' ');
    return { name, taggedAt: Number(taggedAt), committedAt: Number(committedAt || taggedAt) };
  });
}

async function noTags(top: string, patterns: string[]): Promise<InputError> {
  const others = (await tagsMatching(top, ['*'])).map(({ name }) => name);
  return new InputError('no-tags', `no tag of ${top} that is not skipped matches ${patterns.join(' or ')}`, {
    remedy:
      others.length > 0
        ? `Its tags include ${others.slice(-5).join(', ')}. Put a pattern in quotes, so that the shell leaves it alone.`
        : 'It has no tags. A shallow clone, as in CI, has to fetch them first: git fetch --tags',
  });
}

/** What the file was called before, latest first. A file that it was only copied from is another contract. */
async function formerPaths(top: string, path: string): Promise<string[]> {
  const log = ['log', '--follow', '--diff-filter=RC', '--name-status', '--no-show-signature', '--format=', '-z'];
  const { output } = await runGit(['-C', top, '--literal-pathspecs', ...log, '--', path]);
  const moves = [...output.toString().matchAll(/([RC])\d*\0([^\0]+)\0[^\0]+\0/g)];
  const copy = moves.findIndex(([, status]) => status === 'C');
  return moves.slice(0, copy === -1 ? undefined : copy).map(([, , from = '']) => from);
}

async function firstPresent(top: string, commit: string, paths: string[]): Promise<string | undefined> {
  for (const path of paths) if ((await revParse(top, `${commit}:${path}`)).ok) return path;
  return undefined;
}

/**
 * One release for each tag, oldest commit first. `paths` names the source, and then any earlier places of it that git
 * does not know as renames.
 */
export async function taggedReleases(paths: string | string[], options: TagOptions): Promise<ReleaseToImport[]> {
  const cwd = await realpath(options.cwd ?? '.').catch(() => resolve(options.cwd ?? '.'));
  const top = await topOf(cwd);
  const skipped = new Set((await tagsMatching(top, options.skip ?? [])).map(({ name }) => name));
  const tags = (await tagsMatching(top, options.tags)).filter(({ name }) => !skipped.has(name));
  if (tags.length === 0) throw await noTags(top, options.tags);

  const given = [paths].flat().map((path) => relative(top, resolve(cwd, typedPath(path, cwd))).replaceAll(sep, '/'));
  let former: Promise<string[][]> | undefined;
  const pathAt = async (commit: string): Promise<string | undefined> => {
    const path = await firstPresent(top, commit, given);
    if (path !== undefined) return path;
    former ??= Promise.all(given.map((each) => formerPaths(top, each)));
    return firstPresent(top, commit, (await former).flat());
  };

  const names = readReleaseNames(tags.map(({ name }) => name));
  const problems = new Problems();
  const found: { release: ReleaseToImport; committedAt: number }[] = [];
  for (const [at, { name: tag, committedAt, taggedAt }] of tags.entries()) {
    const name = names[at];
    const commit = (await revParse(top, `refs/tags/${tag}^{commit}`)).output.toString().trim();
    const path = commit === '' ? undefined : await pathAt(commit);
    if (!name) problems.add(tag, 'its name is neither a version nor a date');
    else if (commit === '') problems.add(tag, 'it is not the tag of a commit');
    else if (path === undefined) {
      const remedy = 'If the file had another path then, give that too, after the present one.';
      problems.add(tag, `it has no file ${given.join(' or ')}`, remedy);
    } else {
      const { version, label } = name;
      // Git takes a tag before a branch of the same name.
      const release = { source: `${tag}:${path}`, version, label, commit, releasedAt: new Date(taggedAt * 1000) };
      found.push({ release, committedAt });
    }
  }
  problems.throwIfAny();
  // Tags that were added years later have dates in any order, and their commits do not.
  found.sort((left, right) => left.committedAt - right.committedAt || compareReleaseNames(left.release, right.release));
  return found.map(({ release }) => release);
}
