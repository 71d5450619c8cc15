// The generated folder on disk.
import { existsSync, realpathSync } from 'node:fs';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { digestOf, utf8 } from '../support/bytes.js';
import { InputError } from '../support/errors.js';
import { fileError, replaceFile } from '../support/files.js';
import { readPlainFile } from './data-file.js';
import type { LockedContract } from './lock.js';

/** Line ends do not count, since git may check the files out with CRLF. */
export function generatedDigest(content: string | Uint8Array): Promise<string> {
  const text = typeof content === 'string' ? content : new TextDecoder().decode(content);
  return digestOf(utf8(text.replaceAll('\r\n', '\n')));
}

async function digestOnDisk(path: string): Promise<string | undefined> {
  const bytes = await readPlainFile(path);
  return bytes && generatedDigest(bytes);
}

/** The locked files that are missing or changed, by their paths in the project. */
export async function staleFiles(
  folder: string,
  { output, files }: LockedContract,
): Promise<{ file: string; missing: boolean }[]> {
  const stale = [];
  for (const [name, digest] of Object.entries(files)) {
    const found = await digestOnDisk(join(folder, output, name));
    if (found !== digest) stale.push({ file: `${output}/${name}`, missing: found === undefined });
  }
  return stale;
}

function checkStaysInside(folder: string, path: string): void {
  let existing = dirname(path);
  while (!existsSync(existing)) existing = dirname(existing);
  if (`${realpathSync(existing)}${sep}`.startsWith(join(realpathSync(folder), sep))) return;
  throw new InputError('outside-project', `${path}: a symbolic link leads it out of the project`, {
    remedy: 'Choose another "output" in waybill.json.',
  });
}

/** Refuses, before anything is written, a folder in which generating would overwrite the user's own files. */
export async function checkOutputIsOurs(
  folder: string,
  next: LockedContract,
  previous: LockedContract | undefined,
): Promise<void> {
  const entryPoint = await readPlainFile(join(folder, next.output, 'index.ts'));
  const isOurs =
    previous?.output === next.output || /waybill/i.test(new TextDecoder().decode(entryPoint?.subarray(0, 400)));
  for (const [name, digest] of Object.entries(next.files)) {
    const path = join(folder, next.output, name);
    checkStaysInside(folder, path);
    if (isOurs || [undefined, digest].includes(await digestOnDisk(path))) continue;
    throw new InputError('output-in-use', `${path}: Waybill did not write this file, and would overwrite it`, {
      remedy: 'Move it away, or choose another "output" in waybill.json.',
    });
  }
}

export async function writeGenerated(
  folder: string,
  { output, files: digests }: LockedContract,
  files: Map<string, string>,
): Promise<void> {
  for (const [name, content] of files) {
    const path = join(folder, output, name);
    if ((await digestOnDisk(path)) !== digests[name]) await replaceFile(path, content);
  }
}

/** Removes what was generated before and is not wanted now. A file that someone edited stays. */
export async function removeLeftovers(folder: string, previous: LockedContract, next?: LockedContract): Promise<void> {
  for (const [name, digest] of Object.entries(previous.files)) {
    const path = join(folder, previous.output, name);
    if (next?.output === previous.output && Object.hasOwn(next.files, name)) continue;
    if ((await digestOnDisk(path)) !== digest) continue;
    checkStaysInside(folder, path);
    await rm(path).catch((cause: unknown) => {
      throw fileError('write', path, cause);
    });
    // This fails, as it should, while the folder holds anything else.
    for (let parent = dirname(name); ; parent = dirname(parent)) {
      await rmdir(join(folder, previous.output, parent)).catch(() => {});
      if (parent === '.') break;
    }
  }
}
