import { InputError } from '../support/errors.js';

export const TRUST_LOG = 'trust';
export const CHECKPOINT_LOG = 'checkpoints';
export const CONTRACTS_FOLDER = 'contracts';
export const DOCUMENTS_FOLDER = 'documents';

// Names become folders, so they must be the same on Windows and where case is ignored.
const NAME = /^[a-z0-9](?:[a-z0-9._-]{0,98}[a-z0-9])?$/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/;

export function isName(text: string): boolean {
  return NAME.test(text) && !WINDOWS_DEVICE.test(text);
}

export function checkName(what: 'contract' | 'environment' | 'consumer', name: string): string {
  if (isName(name)) return name;
  const tidied = name.toLowerCase().replace(/[^a-z0-9._-]+/g, '-');
  const rule = 'Use up to 100 lower-case letters and digits, with ".", "-" or "_" between them';
  throw new InputError('bad-name', `"${name}" cannot be the name of ${what === 'environment' ? 'an' : 'a'} ${what}`, {
    remedy: isName(tidied) ? `${rule}, such as "${tidied}".` : `${rule}, and no Windows device name.`,
  });
}

export function contractLog(name: string): string {
  return `${CONTRACTS_FOLDER}/${name}`;
}

/** The contract whose log this is. Undefined for the registry's own logs. */
export function contractOfLog(log: string): string | undefined {
  return log.startsWith(`${CONTRACTS_FOLDER}/`) ? log.slice(CONTRACTS_FOLDER.length + 1) : undefined;
}

export function isLogName(log: string): boolean {
  return log === TRUST_LOG || log === CHECKPOINT_LOG || isName(contractOfLog(log) ?? '');
}

export function entryPath(log: string, number: number): string {
  return `${log}/${String(number).padStart(8, '0')}.entry`;
}

export function entryNumberOf(fileName: string): number | undefined {
  return /^\d{8}\.entry$/.test(fileName) ? Number(fileName.slice(0, 8)) : undefined;
}

export function isDigest(text: string): boolean {
  return /^sha256:[0-9a-f]{64}$/.test(text);
}

export function documentPath(digest: string): string {
  return `${DOCUMENTS_FOLDER}/${digest.slice('sha256:'.length)}.json`;
}

/** Where the RFC 3161 timestamp of a checkpoint is kept, by the digest of the checkpoint's file. */
export function timestampPath(digest: string): string {
  return `timestamps/${digest.slice('sha256:'.length)}.tsr`;
}
