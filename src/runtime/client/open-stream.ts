// What downloads and streams of messages share: a call whose body is read bit by bit, after the call has returned.
import { type Answer, answerFor, labelOf, type OperationDescription } from '../wire/operation.js';
import { isSuccessKey, listsSuccess } from '../wire/statuses.js';
import type { ApiClient, CallOptions } from './client.js';
import { type ApiResult, TransportError } from './result.js';

/** The strict `call` or the tolerant one. */
export type Caller = (
  client: ApiClient,
  operation: OperationDescription,
  args?: object,
  options?: CallOptions,
) => Promise<ApiResult>;

export interface IdleOptions extends CallOptions {
  /** How long to wait for the next bytes; 0 for ever. Default: for a download `timeoutMs`, and for messages 0. */
  idleTimeoutMs?: number | undefined;
}

/** The longest wait that a timer takes. */
export const MAX_DELAY_MS: number = 2 ** 31 - 1;

/** The operation with an answer of its own for successes, where only `default`, or nothing, describes them. */
function withListedSuccess<Check>(operation: OperationDescription<Check>): OperationDescription<Check> {
  const { responses } = operation;
  if (listsSuccess(Object.keys(responses))) return operation;
  return { ...operation, responses: { '2XX': answerFor(operation, 200) ?? { content: [] }, ...responses } };
}

/** The operation with the contents of each success changed. */
export function mapSuccesses<Check>(
  operation: OperationDescription<Check>,
  change: (contents: Answer<Check>['content']) => Answer<Check>['content'],
): OperationDescription<Check> {
  const answers = Object.entries(withListedSuccess(operation).responses).map(([key, answer]) => [
    key,
    isSuccessKey(key) ? { ...answer, content: change(answer.content) } : answer,
  ]);
  return { ...operation, responses: Object.fromEntries(answers) };
}

export interface Body {
  /** The next bytes, or undefined at the end. Rejects with a TransportError or with the signal's reason. */
  read(): Promise<Uint8Array | undefined>;
  close(): void;
}

/** Calls an operation. `body` is there when it succeeded with a stream. */
export async function openStream(
  call: Caller,
  client: ApiClient,
  operation: OperationDescription,
  args: object | undefined,
  options: IdleOptions,
): Promise<{ result: ApiResult; body?: Body }> {
  const { signal, idleTimeoutMs = 0 } = options;
  signal?.throwIfAborted();
  // The caller's signal may outlive many connections, so each takes its listener away again.
  const connection = new AbortController();
  const abort = () => connection.abort(signal?.reason);
  const release = () => signal?.removeEventListener('abort', abort);
  signal?.addEventListener('abort', abort);
  const result = await call(client, operation, args, { ...options, signal: connection.signal }).catch((error) => {
    release();
    throw error;
  });
  if (!result.ok || !(result.data instanceof ReadableStream)) {
    release();
    return { result };
  }

  const reader: ReadableStreamDefaultReader<Uint8Array> = result.data.getReader();
  const close = () => {
    release();
    reader.cancel().catch(() => {});
  };
  // An injected fetch may ignore the signal. Cancelling ends a pending read all the same.
  connection.signal.addEventListener('abort', close);
  const label = labelOf(operation);
  const timeOut = () => connection.abort(new TransportError(label, 'timeout', `nothing came for ${idleTimeoutMs} ms`));

  async function read(): Promise<Uint8Array | undefined> {
    // The clock runs only while bytes are awaited, so a slow reader is not taken for a silent server.
    const timer = idleTimeoutMs > 0 ? setTimeout(timeOut, Math.min(idleTimeoutMs, MAX_DELAY_MS)) : undefined;
    try {
      const { value } = await reader.read();
      connection.signal.throwIfAborted();
      if (!value) release();
      return value;
    } catch (cause) {
      release();
      connection.signal.throwIfAborted();
      throw new TransportError(label, 'network', 'the connection broke before the body ended', cause);
    } finally {
      clearTimeout(timer);
    }
  }
  return { result, body: { read, close } };
}
