import type { ValidationError } from '../validation/validation.js';

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Numeric<Text> = Text extends `${infer Value extends number}` ? Value : never;

/** Every status of a class, as literals: with plain `number`, a test of `status` would narrow nothing. */
export type StatusIn<Class extends Digit> = Numeric<`${Class}${Digit}${Digit}`>;

export interface ApiSuccess<Status, Data> {
  ok: true;
  status: Status;
  data: Data;
  /** For the headers. The body is already read. */
  response: Response;
  /** With `mismatch: 'report'`: how the answer breaks the contract. `data` may then be of any type. */
  mismatch?: ValidationError;
}

export interface ApiFailure<Status, Body> {
  ok: false;
  status: Status;
  error: Body;
  response: Response;
  /** With `mismatch: 'report'`: how the answer breaks the contract. `error` may then be of any type. */
  mismatch?: ValidationError;
}

export type ApiResult<Data = unknown> = ApiSuccess<number, Data> | ApiFailure<number, unknown>;

/** The server answered with a status outside 200 to 299. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  readonly error: unknown;
  readonly response: Response;

  constructor({ status, error, response }: ApiFailure<number, unknown>) {
    // Without the query, which may hold a key.
    super(`${response.url.replace(/\?.*/, '') || 'The server'} answered ${status} ${response.statusText}`.trim());
    this.status = status;
    this.error = error;
    this.response = response;
  }
}

/** No answer came. Unless `reason` is `circuit-open`, the server may have acted on the request. */
export class TransportError extends Error {
  override readonly name = 'TransportError';
  readonly operation: string;
  readonly reason: 'timeout' | 'network' | 'circuit-open';
  /** Send this key again to repeat the call safely. */
  idempotencyKey: string | undefined;

  constructor(operation: string, reason: TransportError['reason'], detail: string, cause?: unknown) {
    super(`${operation}: ${detail}`);
    this.operation = operation;
    this.reason = reason;
    if (cause !== undefined) Object.assign(this, { cause });
  }
}

export type DataOf<Result> = Result extends { ok: true; data: infer Data } ? Data : never;

/** The data of a successful call. Any other answer becomes an ApiError. */
export async function orThrow<Result extends ApiResult>(call: Result | Promise<Result>): Promise<DataOf<Result>> {
  const result: ApiResult = await call;
  if (!result.ok) throw new ApiError(result);
  return result.data as DataOf<Result>;
}
