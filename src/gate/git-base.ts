import { execFile } from 'node:child_process';
import { isAbsolute, relative, sep } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../support/errors.js';
import type { BaseReader } from './base.js';

async function git(...args: string[]): Promise<Buffer> {
  return (await promisify(execFile)('git', args, { encoding: 'buffer', maxBuffer: 64 << 20 })).stdout;
}

/** Reads files as a revision of the working folder's repository has them. */
export async function gitBaseReader(revision: string): Promise<BaseReader> {
  const tree = await git('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{tree}`).catch(
    (cause) => {
      throw new InputError('unknown-revision', `--base: git has no revision "${revision}" here`, {
        remedy: 'Check the name. A shallow clone, as in CI, may have to fetch it first.',
        cause,
      });
    },
  );
  return async (path) => {
    const name = `${tree.toString().trim()}:./${(isAbsolute(path) ? relative('.', path) : path).replaceAll(sep, '/')}`;
    const blob = await git('rev-parse', '--verify', '--quiet', name).catch(() => undefined);
    return blob && git('cat-file', 'blob', blob.toString().trim());
  };
}
