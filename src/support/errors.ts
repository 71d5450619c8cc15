export interface ErrorDetails {
  /** What to do next, as a sentence or a command. */
  remedy?: string;
  cause?: unknown;
}

/** A failure that Waybill can explain. `code` is stable; the message names the file and the place. */
export abstract class WaybillError extends Error {
  abstract readonly exitCode: 1 | 2 | 3;
  readonly code: string;
  readonly remedy: string | undefined;

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.remedy = details.remedy;
  }
}

/** The contract says no: a breaking change, a bump that is too small, a mismatch. */
export class ContractError extends WaybillError {
  override readonly name = 'ContractError';
  readonly exitCode = 1;
}

/** Bad usage, bad input, or something that could not be reached or checked. */
export class InputError extends WaybillError {
  override readonly name = 'InputError';
  readonly exitCode = 2;
}

/** The registry or a signature does not verify. */
export class VerificationError extends WaybillError {
  override readonly name = 'VerificationError';
  readonly exitCode = 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function systemCodeOf(error: unknown): string | undefined {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}
