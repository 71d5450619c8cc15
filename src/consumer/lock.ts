import { member } from '../json/value.js';
import type { Heads } from '../registry/entries/entry.js';
import {
  digestCheck,
  fingerprintCheck,
  headsCheck,
  nameCheck,
  versionCheck,
} from '../registry/entries/entry-checks.js';
import { checkDataFile } from '../sources/text/check-file.js';
import type { ParsedFile } from '../sources/text/parsed-file.js';
import { mapOf, oneOf, optional, record } from '../support/data-checks.js';
import { InputError } from '../support/errors.js';
import { SELECTION_FIELDS, type Selection } from './config.js';
import { innerPath } from './data-file.js';

export const LOCK_FILE = 'waybill.lock';
export const LOCK_FORMAT = 1;

export interface LockedContract {
  root: string;
  version: string;
  digest: string;
  /** The digests of the earlier versions that messages are migrated from. */
  earlier?: Record<string, string>;
  /** The logs as last seen. A registry that no longer holds these was rolled back or forked. */
  heads: Heads;
  /** What the code was generated for. */
  selection: Selection;
  output: string;
  /** The digest of each generated file, by its path in `output`. */
  files: Record<string, string>;
}

export interface Lock {
  format: typeof LOCK_FORMAT;
  contracts: Record<string, LockedContract>;
}

const lockCheck = record<Lock>({
  format: oneOf([LOCK_FORMAT]),
  contracts: mapOf(
    record<LockedContract>({
      root: fingerprintCheck,
      version: versionCheck,
      digest: digestCheck,
      earlier: optional(mapOf(digestCheck, versionCheck)),
      heads: headsCheck,
      selection: record(SELECTION_FIELDS),
      output: innerPath,
      files: mapOf(digestCheck, innerPath),
    }),
    nameCheck,
  ),
});

export function lockIn(file: ParsedFile): Lock {
  const format = member(file.value, 'format');
  if (typeof format === 'number' && format > LOCK_FORMAT) {
    throw new InputError('upgrade-needed', `${file.name}: its format is ${format}, and ${LOCK_FORMAT} is known`, {
      remedy: 'Upgrade Waybill.',
    });
  }
  return checkDataFile(file, lockCheck, 'bad-lock', 'Restore it from version control: only Waybill should write it.');
}
