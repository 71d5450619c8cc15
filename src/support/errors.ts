export interface ErrorDetails {
  /** What to do next, as a sentence or a command. */
  remedy?: string;
  cause?: unknown;
}

/** A list is shown one item to a line. A line break inside a string may be users' text, and is shown as an escape. */
type Lines = string | readonly string[];

/** An error as results hold it. */
export type Failure = Pick<WaybillError, 'code' | 'message' | 'remedy'>;

/** Kept beside the errors, so that `message` and `remedy` stay plain strings that hold users' text exactly. */
const givenLines = new WeakMap<Failure, { message: Lines; remedy?: Lines }>();

function joined(lines: Lines): string {
  return Array.isArray(lines) ? lines.join('\n') : (lines as string);
}

/** A failure that Waybill can explain. `code` is stable; the message names the file and the place. */
export abstract class WaybillError extends Error {
  abstract readonly exitCode: 1 | 2 | 3;
  readonly code: string;
  readonly remedy: string | undefined;

  constructor(code: string, message: Lines, details: ErrorDetails | { remedy?: Lines; cause?: unknown } = {}) {
    super(joined(message), details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.remedy = details.remedy && joined(details.remedy);
    givenLines.set(this, { message, remedy: details.remedy });
  }
}

/** An error's message and remedy, split into lines as its author gave them. Each may still hold users' text. */
export function linesOf(failure: Failure): { message: string[]; remedy: string[] } {
  const { message, remedy } = givenLines.get(failure) ?? failure;
  return { message: [message].flat(), remedy: remedy ? [remedy].flat() : [] };
}

/** A plain copy for a result, which is still shown in the same lines. */
export function failureOf(error: Failure): Failure {
  const failure = { code: error.code, message: error.message, remedy: error.remedy };
  givenLines.set(failure, linesOf(error));
  return failure;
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

/** For a step that may fail without harm. Undefined if it throws. */
export function quietly<Value>(step: () => Value): Value | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}
