import type { OperationDescription } from '../wire/operation.js';
import type { ApiClient } from './client.js';
import { type Caller, type IdleOptions, mapSuccesses, openStream } from './open-stream.js';

export type DownloadOptions = IdleOptions;

/** The operation with every success left unread. It asks for a file before it asks for JSON. */
export function asDownload<Check>(operation: OperationDescription<Check>): OperationDescription<Check> {
  return mapSuccesses(operation, (contents) => {
    const files = contents.filter(({ kind }) => kind !== 'json');
    const [{ mediaType } = { mediaType: '*/*' }] = [...files, ...contents];
    return [{ mediaType, kind: 'stream' }];
  });
}

/** Calls an operation, and gives the body of a success as a stream that holds one chunk at a time. */
export async function download<Result>(
  call: Caller,
  client: ApiClient,
  operation: OperationDescription,
  args?: object,
  options: DownloadOptions = {},
): Promise<Result> {
  const { idleTimeoutMs = options.timeoutMs ?? client.options.timeoutMs ?? 30_000 } = options;
  const { result, body } = await openStream(call, client, asDownload(operation), args, { ...options, idleTimeoutMs });
  if (!body) return result as Result;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
    const chunk = await body.read();
    if (chunk) controller.enqueue(chunk);
    else controller.close();
  };
  return { ...result, data: new ReadableStream({ pull, cancel: body.close }, { highWaterMark: 0 }) } as Result;
}
