import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, realpath, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { InputError, messageOf } from '../../support/errors.js';
import { MAX_BYTES } from '../limits.js';
import type { SourceOptions } from '../options.js';
import { isInside, readOutsideUrl, readWhole } from './disk.js';
import { type Origin, outsideReference, readWithinLimit } from './origin.js';

async function git(cwd: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)('git', args, { cwd, maxBuffer: MAX_BYTES })).stdout.replace(/\n$/, '');
}

/** The blobs that `<commit>:<path>` names stand for: undefined for a folder, a missing file or a link that leads out. */
async function readBlobs(root: string, names: string[], label: string): Promise<(Uint8Array | undefined)[]> {
  const child = spawn('git', ['cat-file', '--batch', '--follow-symlinks'], {
    cwd: root,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  child.stdin.on('error', () => {}).end(names.map((name) => `${name.replace(/[\r\n\0]/g, '?')}\n`).join(''));
  const bytes = await readWithinLimit(child.stdout, label);
  let at = 0;
  return names.map(() => {
    const start = bytes.indexOf(0x0a, at) + 1;
    const [, type, size] =
      /^(?:[0-9a-f]+ )?(\w+) (\d+)\n$/.exec(Buffer.from(bytes.subarray(at, start)).toString()) ?? [];
    at = size === undefined ? start : start + Number(size) + 1;
    return type === 'blob' ? bytes.subarray(start, at - 1) : undefined;
  });
}

/** Writes out the revision's code, and lends it the working tree's installed packages. */
async function checkOut(root: string, commit: string, folder: string, label: string): Promise<void> {
  const listed = (await git(root, 'ls-tree', '-r', '-z', '--name-only', commit)).split('\0');
  const paths = listed.filter(
    (path) =>
      /\.([cm]?[jt]sx?|json|ya?ml|md)$/.test(path) &&
      !/(^|\/)node_modules\//.test(path) &&
      isInside(folder, join(folder, path)),
  );
  const blobs = await readBlobs(
    root,
    paths.map((path) => `${commit}:${path}`),
    label,
  );
  const folders = new Set(['.']);
  for (const [index, path] of paths.entries()) {
    const blob = blobs[index];
    if (!blob) continue;
    for (let parent = dirname(path); !folders.has(parent); parent = dirname(parent)) folders.add(parent);
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), blob);
  }
  for (const parent of folders) {
    const installed = join(root, parent, 'node_modules');
    if (existsSync(installed)) await symlink(installed, join(folder, parent, 'node_modules'), 'junction');
  }
}

/** A file in a git revision. As in git, the path starts at the top of the repository unless it begins with `./` or `../`. */
export async function gitOrigin(revision: string, path: string, options: SourceOptions): Promise<Origin> {
  const name = `${revision}:${path}`;
  const cwd = await realpath(resolve(options.cwd ?? '.'));
  const root = await git(cwd, 'rev-parse', '--show-toplevel').then(resolve, (cause) => {
    const reason =
      messageOf(cause)
        .trim()
        .split('\n')
        .find((line) => line.startsWith('fatal:')) ?? messageOf(cause);
    throw new InputError(
      'cannot-read',
      `${name}: there is no such file, and git cannot read it as a revision: ${reason}`,
      {
        remedy: 'Check the path, or run the command inside the repository.',
        cause,
      },
    );
  });
  const commit = await git(root, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{tree}`).catch(
    (cause) => {
      throw new InputError(
        'unknown-revision',
        `${name}: there is no such file, and git has no revision "${revision}"`,
        {
          remedy: 'Check the name. A shallow clone, as in CI, may have to fetch it first.',
          cause,
        },
      );
    },
  );
  const pathOf = (url: URL) => relative(root, fileURLToPath(url)).replaceAll(sep, '/');
  const nameOf = (url: URL) => (url.protocol === 'file:' ? `${revision}:${pathOf(url)}` : url.href);
  const read = async (url: URL): Promise<Uint8Array> => {
    const spellings = isInside(root, fileURLToPath(url))
      ? [pathOf(url), pathOf(url).normalize('NFC'), pathOf(url).normalize('NFD')]
      : [];
    const [blob] = (
      await readBlobs(
        root,
        [...new Set(spellings)].map((each) => `${commit}:${each}`),
        nameOf(url),
      )
    ).filter(Boolean);
    if (blob) return blob;
    throw new InputError('cannot-read', `${nameOf(url)}: cannot read: this revision has no such file`, {
      remedy: 'The path starts at the top of the repository, or at the working folder if it begins with "./".',
    });
  };
  const url = pathToFileURL(resolve(/^\.\.?[/\\]/.test(path) ? cwd : root, path));
  return {
    url,
    name,
    nameOf,
    readSource: () => read(url),
    async readReferenced(target) {
      if (target.protocol !== 'file:') return readOutsideUrl(target, options);
      if (isInside(root, fileURLToPath(target))) return read(target);
      if (!options.allowOutsideRefs) throw outsideReference('a file outside the repository');
      return readWhole(fileURLToPath(target), fileURLToPath(target));
    },
    async withLocalPath(use) {
      const folder = await realpath(await mkdtemp(join(tmpdir(), 'waybill-revision-')));
      try {
        await checkOut(root, commit, folder, `the code of ${revision}`);
        return await use(join(folder, pathOf(url)));
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}
