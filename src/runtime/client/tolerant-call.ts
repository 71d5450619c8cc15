// What a tolerant client does in place of a strict one: it takes any 2xx as a success. The helpers that promise
// documented data cannot give that for an undocumented status, so they throw.
import { answerFor, hasNoBody, type OperationDescription } from '../wire/operation.js';
import { isSuccessKey, listsSuccess } from '../wire/statuses.js';
import { call as strictCall } from './call.js';
import type { ApiClient, CallOptions } from './client.js';
import * as strict from './paginate.js';
import { type ApiResult, type ApiSuccess, type DataOf, orThrow as strictOrThrow } from './result.js';

/** A success with a status that the contract does not list, where those that it lists have a body. */
export interface UndocumentedSuccess<Status = number> extends ApiSuccess<Status, unknown> {
  undocumented: true;
}

/** The call succeeded, but `orThrow` or a paginator has no documented data to give. Do not repeat the call. */
export class UndocumentedSuccessError extends Error {
  override readonly name = 'UndocumentedSuccessError';
  readonly status: number;
  readonly data: unknown;
  readonly response: Response;

  constructor({ status, data, response }: ApiSuccess<number, unknown>) {
    super(`The call succeeded with the status ${status}, which this version of the contract does not list`);
    this.status = status;
    this.data = data;
    this.response = response;
  }
}

/** Whether a caller may count on a body after a success. */
export function promisesData({ method, responses }: OperationDescription<unknown>): boolean {
  return Object.entries(responses).some(
    ([key, { content }]) => isSuccessKey(key) && content.length > 0 && !hasNoBody(method, Number(key)),
  );
}

/** The operation with an answer for every success. The body of one that the contract does not list is not described. */
export function withAnySuccess<Check>(operation: OperationDescription<Check>): OperationDescription<Check> {
  const { responses } = operation;
  return listsSuccess(Object.keys(responses))
    ? { ...operation, responses: { '2XX': { content: [] }, ...responses } }
    : operation;
}

export async function call<Result>(
  client: ApiClient,
  operation: OperationDescription,
  args?: object,
  options?: CallOptions,
): Promise<Result> {
  const result = await strictCall<ApiResult>(client, withAnySuccess(operation), args, options);
  const isUndocumented = result.ok && !answerFor(operation, result.status) && promisesData(operation);
  return (isUndocumented ? { ...result, undocumented: true } : result) as Result;
}

type Documented<Result> = Exclude<Result, { undocumented: true }>;

async function documented<Result extends ApiResult>(call: Result | Promise<Result>): Promise<Documented<Result>> {
  const result: ApiResult = await call;
  if (result.ok && 'undocumented' in result) throw new UndocumentedSuccessError(result);
  return result as Documented<Result>;
}

/** The documented data of a successful call. A failure becomes an ApiError. */
export function orThrow<Result extends ApiResult>(call: Result | Promise<Result>): Promise<DataOf<Documented<Result>>> {
  return strictOrThrow<Documented<Result>>(documented(call));
}

/** Every item of an operation whose pages name the cursor of the next. */
export function paginateByCursor<Result extends ApiResult, Item>(
  fetchPage: (cursor: string | undefined) => Promise<Result>,
  paging: Parameters<typeof strict.paginateByCursor<Documented<Result>, Item>>[1],
): AsyncGenerator<Item, void> {
  return strict.paginateByCursor((cursor) => documented(fetchPage(cursor)), paging);
}

/** Every item of an operation that sends a Link header. Pass `url` on in the options of the call. */
export function paginateByLink<Result extends ApiResult, Item>(
  fetchPage: (url: string | undefined) => Promise<Result>,
  paging: Parameters<typeof strict.paginateByLink<Documented<Result>, Item>>[1],
): AsyncGenerator<Item, void> {
  return strict.paginateByLink((url) => documented(fetchPage(url)), paging);
}

/** Every item of an operation that takes an offset. Ends at an empty page, at `total`, or at a page that repeats. */
export function paginateByOffset<Result extends ApiResult, Item>(
  fetchPage: (offset: number) => Promise<Result>,
  paging: Parameters<typeof strict.paginateByOffset<Documented<Result>, Item>>[1],
): AsyncGenerator<Item, void> {
  return strict.paginateByOffset((offset) => documented(fetchPage(offset)), paging);
}
