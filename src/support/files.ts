import { existsSync } from 'node:fs';
import { lstat, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf, systemCodeOf, WaybillError } from './errors.js';
import { temporaryPathBeside } from './temporary.js';
import { decodeText } from './text.js';

const SYSTEM_FAULTS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  ENOTDIR: ['a part of the path is not a folder', 'Check the path.'],
  EEXIST: ['a file is in the way', 'Check the path.'],
  EACCES: ['permission is denied', 'Check its owner and mode.'],
  EPERM: ['permission is denied', 'Check its owner and mode.'],
  EROFS: ['the file system is read-only', 'Choose another place.'],
  ENOSPC: ['the disk is full', 'Free some space and run the command again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space and run the command again.'],
  EFBIG: ['the file is larger than the system allows', 'Raise the limit on file size and run the command again.'],
};

/** Node 20 has no name for a quota that is used up. */
function faultCodeOf(cause: unknown): string {
  const isQuota = cause instanceof Error && (cause as NodeJS.ErrnoException).errno === -constants.errno.EDQUOT;
  return isQuota ? 'EDQUOT' : (systemCodeOf(cause) ?? '');
}

export function fileError(action: 'read' | 'write', path: string, cause: unknown): InputError {
  const [reason, remedy] = SYSTEM_FAULTS[faultCodeOf(cause)] ?? [messageOf(cause), undefined];
  return new InputError(`cannot-${action}`, `${path}: cannot ${action}: ${reason}`, { remedy, cause });
}

/** Turns anything thrown into an error to show. An unexpected one gets exit code 2, so it never passes for a finding. */
export function explained(thrown: unknown, remedyForBug: string): WaybillError {
  if (thrown instanceof WaybillError) return thrown;
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(faultCodeOf(thrown)))
    return fileError('write', (thrown as NodeJS.ErrnoException).path ?? 'a temporary file', thrown);
  return new InputError('internal', `unexpected failure: ${messageOf(thrown)}`, { remedy: remedyForBug });
}

export async function readBytes(path: string): Promise<Uint8Array> {
  return readFile(path).catch((cause: unknown) => {
    throw fileError('read', path, cause);
  });
}

export async function readBytesIfPresent(path: string): Promise<Uint8Array | undefined> {
  return readFile(path).catch((cause: unknown) => {
    if (systemCodeOf(cause) === 'ENOENT') return undefined;
    throw fileError('read', path, cause);
  });
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path), path);
}

/** Such as /dev/null, /dev/stdout or a named pipe, which a rename would do away with. */
async function isStream(path: string): Promise<boolean> {
  if (/^\/dev\/(stdout|stderr|fd\/\d+)$/.test(path)) return true;
  const status = await lstat(path).catch(() => undefined);
  return !!status && (status.isCharacterDevice() || status.isFIFO());
}

/** Writes a whole file or nothing: readers never see half of it. Makes missing folders. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  const temporary = temporaryPathBeside(path);
  try {
    if (await isStream(path)) return await writeFile(path, content);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, content);
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError('write', path, cause);
  }
}

/** The path of a file that ships in Waybill's own package, from source and from dist/ alike. */
export function packageFile(relativePath: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return join(folder, relativePath);
}
