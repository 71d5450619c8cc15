// What Waybill refuses to read. docs/sources.md states these.
import { InputError } from '../support/errors.js';

export const MAX_BYTES = 256 * 1024 * 1024;
export const MAX_DEPTH = 256;
/** How many values YAML aliases, or references that are written out in place, may repeat. */
export const MAX_REPEATED_VALUES = 2_000_000;
export const MAX_FILES = 20_000;
export const MODULE_SECONDS = 120;

export function tooLarge(name: string): InputError {
  return new InputError('too-large', `${name}: this is larger than the limit of ${MAX_BYTES / 1024 / 1024} MiB`, {
    remedy: 'Split the API into several contracts.',
  });
}
