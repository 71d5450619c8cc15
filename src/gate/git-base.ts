import { isAbsolute, relative, sep } from 'node:path';
import { localGit, runGit } from '../storage/git/run-git.js';
import { InputError } from '../support/errors.js';
import type { BaseReader } from './base.js';

async function objectNamed(name: string): Promise<string | undefined> {
  const { ok, output } = await runGit(['rev-parse', '--verify', '--quiet', '--end-of-options', name]);
  return ok ? output.toString().trim() : undefined;
}

/** Reads files as a revision of the working folder's repository has them. */
export async function gitBaseReader(revision: string): Promise<BaseReader> {
  const tree = await objectNamed(`${revision}^{tree}`);
  if (tree === undefined) {
    throw new InputError('unknown-revision', `--base: git has no revision "${revision}" here`, {
      remedy: 'Check the name. A shallow clone, as in CI, may have to fetch it first.',
    });
  }
  return async (path) => {
    const blob = await objectNamed(`${tree}:./${(isAbsolute(path) ? relative('.', path) : path).replaceAll(sep, '/')}`);
    return blob === undefined ? undefined : localGit(['cat-file', 'blob', blob]);
  };
}
