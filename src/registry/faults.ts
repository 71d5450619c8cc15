import { VerificationError } from '../support/errors.js';

const RESTORE = 'Rely on nothing from this registry until the file is restored from a good copy.';

/** The error for a registry file that does not verify. */
export function fault(code: string, path: string, problem: string, remedy = RESTORE): VerificationError {
  return new VerificationError(code, `${path}: ${problem}`, { remedy });
}
