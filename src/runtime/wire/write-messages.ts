// The inverse of read-messages.ts.
import { utf8 } from '../bytes.js';
import { stringifyJson } from '../json-text.js';
import { fault, isRecord, type ValidationIssue } from '../validation/validation.js';
import type { MessageFormat } from './operation.js';
import {
  decodeMessage,
  END_MARK,
  type Framing,
  hasJsonData,
  isEndMark,
  messagesIn,
  RECORD_SEPARATOR,
  type ServerSentEvent,
} from './read-messages.js';

function writeEvent(
  format: MessageFormat<unknown>,
  { event, id, retry, data }: Partial<ServerSentEvent<unknown>>,
): string {
  const fields = Object.entries({ event, id, retry }).filter(([, value]) => value !== undefined);
  // A line break there would let a value pass for further fields, or further events.
  const broken = fields.find(([, value]) => /[\r\n\0]/.test(String(value)));
  if (broken) throw new TypeError(`The ${broken[0]} of an event cannot hold a line break or a null character`);
  const isText = typeof data === 'string' && (!hasJsonData(format, event) || data === END_MARK);
  const lines = (isText ? data : stringifyJson(data))?.split(/\r\n?|\n/) ?? [];
  const all = [...fields, ...lines.map((line) => ['data', line])];
  return `${all.map(([name, value]) => `${name}: ${value}\n`).join('')}\n`;
}

export function writeMessage(framing: Framing, format: MessageFormat<unknown>, message: unknown): string {
  if (framing !== 'events') return `${framing === 'records' ? RECORD_SEPARATOR : ''}${stringifyJson(message)}\n`;
  return writeEvent(format, isRecord(message) ? message : {});
}

/** A written message as the client will read it, so that a Date or a toJSON is judged as it arrives. */
export function readBack(
  framing: Framing,
  format: MessageFormat,
  text: string,
): { value: unknown; issue: ValidationIssue | undefined } {
  const [message] = messagesIn(framing, text);
  if (message === undefined) return { value: text, issue: fault('has no data') };
  if (isEndMark(format, message)) return { value: message, issue: undefined };
  const { value, issue = format.validate?.(value) } = decodeMessage(format, message, format.validate?.codec);
  return { value, issue };
}

export type Messages = readonly unknown[] | AsyncIterable<unknown>;

/** A ReadableStream can be iterated too, but it holds bytes. */
export function isMessages(body: unknown): body is Messages {
  return Array.isArray(body) || (isRecord(body) && Symbol.asyncIterator in body && !(body instanceof ReadableStream));
}

/** Takes each message only when the last was sent, and ends their source when the client goes. */
export function streamOf(
  messages: Messages,
  write: (message: unknown) => string,
  onError: (error: unknown) => void,
): ReadableStream<Uint8Array> {
  const source = Symbol.asyncIterator in messages ? messages[Symbol.asyncIterator]() : messages[Symbol.iterator]();
  let isCancelled = false;
  const stop = async () => void (await source.return?.());
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const { done, value } = await source.next();
          if (isCancelled) return;
          if (done) controller.close();
          else controller.enqueue(value instanceof Uint8Array ? value : utf8(write(value)));
        } catch (error) {
          if (isCancelled) return;
          onError(error);
          // The status is sent already. A broken connection is all that can tell the client of a failure.
          controller.error(error);
          await stop();
        }
      },
      cancel() {
        isCancelled = true;
        return stop();
      },
    },
    { highWaterMark: 0 },
  );
}
