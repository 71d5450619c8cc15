import { join } from 'node:path';
import { TARGETS, type Target } from '../codegen/targets.js';
import { member } from '../document/json.js';
import type { Slice } from '../document/slice.js';
import type { Heads } from '../registry/entry.js';
import {
  digestShape,
  fingerprintShape,
  headsShape,
  nameShape,
  SLICE_FIELDS,
  versionShape,
} from '../registry/entry-shape.js';
import { InputError } from '../support/errors.js';
import { listOf, mapOf, oneOf, optional, record } from '../support/shape.js';
import { checkDataFile, innerPath, readDataFile } from './data-file.js';

export const LOCK_FILE = 'waybill.lock';
export const LOCK_FORMAT = 1;

export interface LockedContract {
  root: string;
  version: string;
  digest: string;
  /** The logs as last seen. A registry that no longer holds these was rolled back or forked. */
  heads: Heads;
  /** What the code was generated for. */
  selection: Slice & { targets?: Target[] };
  output: string;
  /** The digest of each generated file, by its path in `output`. */
  files: Record<string, string>;
}

export interface Lock {
  format: typeof LOCK_FORMAT;
  contracts: Record<string, LockedContract>;
}

const lockShape = record<Lock>({
  format: oneOf([LOCK_FORMAT]),
  contracts: mapOf(
    record<LockedContract>({
      root: fingerprintShape,
      version: versionShape,
      digest: digestShape,
      heads: headsShape,
      selection: record({ ...SLICE_FIELDS, targets: optional(listOf(oneOf(TARGETS))) }),
      output: innerPath,
      files: mapOf(digestShape, innerPath),
    }),
    nameShape,
  ),
});

export async function readLock(folder: string): Promise<Lock | undefined> {
  const file = await readDataFile(join(folder, LOCK_FILE));
  const format = member(file?.value, 'format');
  if (file && typeof format === 'number' && format > LOCK_FORMAT) {
    throw new InputError('upgrade-needed', `${file.name}: its format is ${format}, and ${LOCK_FORMAT} is known`, {
      remedy: 'Upgrade Waybill.',
    });
  }
  return (
    file && checkDataFile(file, lockShape, 'bad-lock', 'Restore it from version control: only Waybill should write it.')
  );
}
