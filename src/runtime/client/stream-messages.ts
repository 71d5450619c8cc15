import { utf8 } from '../bytes.js';
import { checkReceived } from '../validation/received.js';
import { definedEntries, nativeOf, type ValidationError } from '../validation/validation.js';
import { answerFor, type Content, contentFor, type OperationDescription, subjectOf } from '../wire/operation.js';
import { decodeMessage, framingOf, isEndMark, MessageParser, type RawMessage } from '../wire/read-messages.js';
import type { ApiClient } from './client.js';
import { type Body, type Caller, type IdleOptions, MAX_DELAY_MS, mapSuccesses, openStream } from './open-stream.js';
import { ApiError, TransportError } from './result.js';
import { isIdempotent, retryDelay, sleep } from './retry.js';

export interface StreamOptions extends IdleOptions {
  /** Default 16 MiB. A larger message ends the stream with a RangeError. */
  maxMessageBytes?: number | undefined;
  /** Validates the first message, and then one in so many. Default 1. */
  validateEvery?: number | undefined;
  /** Asks for the events after the one with this id. */
  lastEventId?: string | undefined;
  /**
   * By default, events resume after a broken connection if they have ids and the method is idempotent. `always`
   * reconnects as EventSource does: also after a clean end, until the server answers 204.
   */
  reconnect?: 'always' | false | undefined;
}

/** The wait after a clean end, unless the server names one. */
const REOPEN_MS = 1000;

/** The operation with its streams of messages preferred, and left unread. */
export function asStream<Check>(operation: OperationDescription<Check>): OperationDescription<Check> {
  return mapSuccesses(operation, (contents) => [
    ...contents.filter(({ messages }) => messages).map((content): Content<Check> => ({ ...content, kind: 'stream' })),
    ...contents.filter(({ messages }) => !messages),
  ]);
}

interface Connection {
  body: Body;
  response: Response;
  content: Content;
}

interface Stream {
  client: ApiClient;
  operation: OperationDescription;
  /** The options of the call, over those of the client. */
  settings: StreamOptions;
  /** Gets the mismatch of each message, or that it has none, before the message is delivered. */
  report(mismatch: ValidationError | undefined): void;
  /** Gives nothing when the server has no more to send. */
  reopen(lastEventId: string): Promise<Connection | undefined>;
}

/** Gives a function from each message to its value, which checks those that are due. */
function checkerFor({ client, operation, settings, report }: Stream) {
  const { validateEvery = 1, validateResponses } = settings;
  let count = 0;
  return ({ content, response }: Connection, message: RawMessage): unknown => {
    const { messages: format = {} } = content;
    const { value, raw, issue } = decodeMessage(format, message, format.validate?.codec);
    const isDue = count++ % validateEvery === 0 && format.validate;
    let mismatch: ValidationError | undefined;
    if (validateResponses !== false && (issue || isDue)) {
      const subject = { ...subjectOf(client.contract, operation, 'response', content), schema: format.schema };
      mismatch = checkReceived(settings, subject, value, format.validate, issue);
    }
    if (mismatch) Object.assign(mismatch, { raw, response });
    if (settings.mismatch === 'report') report(mismatch);
    else if (mismatch) throw mismatch;
    return nativeOf(format.validate, value);
  };
}

async function* rawMessages(body: Body, parser: MessageParser): AsyncGenerator<RawMessage, void> {
  for (let chunk = await body.read(); chunk; chunk = await body.read()) yield* parser.push(chunk);
  yield* parser.end();
}

async function* messagesOf(stream: Stream, first: Connection): AsyncGenerator<unknown, void> {
  const { operation, settings } = stream;
  const { signal, reconnect, maxMessageBytes = 16 << 20, retry = {} } = settings;
  const checked = checkerFor(stream);
  let { lastEventId = '' } = settings;
  let askedMs: number | undefined;
  let failures = 0;

  for (let connection: Connection | undefined = first; connection; connection = await stream.reopen(lastEventId)) {
    const { body, content } = connection;
    const framing = framingOf(content.mediaType) ?? 'lines';
    const parser = new MessageParser(framing, maxMessageBytes, lastEventId);
    const mayReconnect = framing === 'events' && reconnect !== false;
    let delayMs: number | undefined = REOPEN_MS;
    try {
      for await (const message of rawMessages(body, parser)) {
        signal?.throwIfAborted();
        if (isEndMark(content.messages ?? {}, message)) return;
        // A server that repeats its last event and then breaks again makes no progress.
        if (parser.lastEventId !== lastEventId || !lastEventId) failures = 0;
        yield checked(connection, message);
      }
      if (!mayReconnect || reconnect !== 'always') return;
    } catch (error) {
      // Without an id the server would start over, and messages would repeat or go missing unseen.
      const isSafe = reconnect === 'always' || (parser.lastEventId !== '' && isIdempotent(operation.method));
      const resumes = error instanceof TransportError && mayReconnect && isSafe;
      delayMs = resumes && retry ? retryDelay(retry, ++failures) : undefined;
      if (delayMs === undefined) throw error;
    } finally {
      body.close();
    }
    lastEventId = parser.lastEventId;
    askedMs = parser.retryMs ?? askedMs;
    await sleep(Math.min(askedMs ?? delayMs, MAX_DELAY_MS), signal);
  }
}

/** Calls an operation, and gives the body of a success as its messages, one by one. */
export async function streamMessages<Result>(
  call: Caller,
  client: ApiClient,
  described: OperationDescription,
  args?: object,
  options: StreamOptions = {},
): Promise<Result> {
  const { validateEvery = 1 } = options;
  if (!Number.isInteger(validateEvery) || validateEvery < 1) {
    throw new TypeError(`validateEvery must be a whole number from 1 up, not ${validateEvery}`);
  }
  const operation = asStream(described);

  async function open(called: OperationDescription, lastEventId = '') {
    // A header holds bytes, and the id goes as UTF-8.
    const id = Array.from(utf8(lastEventId), (byte) => String.fromCharCode(byte)).join('');
    const headers = id ? { ...options.headers, 'last-event-id': id } : options.headers;
    const { result, body } = await openStream(call, client, called, args, { ...options, headers });
    const { status, response } = result;
    const streams = answerFor(operation, status)?.content.filter(({ messages }) => messages) ?? [];
    const content = contentFor(streams, response.headers.get('content-type')) ?? streams[0];
    return { result, connection: body && content && { body, response, content } };
  }

  async function reopen(lastEventId: string): Promise<Connection | undefined> {
    // 204 is how any server of events says "no more", whether its contract lists that or not.
    const responses = { ...operation.responses, 204: { content: [] } };
    const { result, connection } = await open({ ...operation, responses }, lastEventId);
    if (connection || result.status === 204) return connection;
    throw new ApiError(result.ok ? { ...result, ok: false, error: result.data } : result);
  }

  const { result, connection } = await open(operation, options.lastEventId);
  if (!connection) return result as Result;
  const settings = { ...client.options, ...Object.fromEntries(definedEntries({ ...options })) };
  const report: Stream['report'] = (mismatch) => void Object.assign(result, { mismatch });
  const messages = messagesOf({ client, operation, settings, report, reopen }, connection);
  const finish = messages.return.bind(messages);
  // A generator that has not started runs no `finally`, and would leave the connection open.
  messages.return = () => finish().finally(connection.body.close);
  return Object.assign(result, { data: messages }) as Result;
}
