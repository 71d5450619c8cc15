// Cuts a stream of bytes into messages, wherever its chunks happen to end.
// https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation
// https://jsonlines.org and https://www.rfc-editor.org/rfc/rfc7464

import type { Codec, ValidationIssue } from '../validation/validation.js';
import { essenceOf, type MessageFormat } from './operation.js';
import { parseJson } from './read-response.js';

export type Framing = 'events' | 'lines' | 'records';

/** How messages are set apart in a sequential media type. Undefined for any other. */
export function framingOf(mediaType: string | null): Framing | undefined {
  const type = essenceOf(mediaType);
  if (type.endsWith('event-stream')) return 'events';
  if (type.endsWith('json-seq')) return 'records';
  return /(jsonl|json-?lines|ndjson|stream\+json)$/.test(type) ? 'lines' : undefined;
}

/** An event has the fields that were sent with it, and no others. */
export interface ServerSentEvent<Data = string> {
  event?: string;
  data: Data;
  id?: string;
  retry?: number;
}

/** An event, or the text of one JSON value. */
export type RawMessage = ServerSentEvent | string;

export const RECORD_SEPARATOR = '\x1e';
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Reads one connection. */
export class MessageParser {
  /** Of the last block that was complete, even one without data. */
  lastEventId: string;
  /** How long the server asks a client to wait before it reconnects. */
  retryMs: number | undefined;
  private readonly framing: Framing;
  private readonly maxBytes: number;
  private readonly decoder = new TextDecoder();
  private line = '';
  private lineBytes = 0;
  /** The size of the earlier lines of the message that is being read. */
  private heldBytes = 0;
  private previousByte: number | undefined;
  private event: Partial<ServerSentEvent> = {};
  private record = '';

  constructor(framing: Framing, maxBytes = Number.POSITIVE_INFINITY, lastEventId = '') {
    this.framing = framing;
    this.maxBytes = maxBytes;
    this.lastEventId = lastEventId;
  }

  /** The messages that this chunk completes. Throws RangeError as soon as one proves too large. */
  *push(chunk: Uint8Array): Generator<RawMessage, void> {
    const isEvents = this.framing === 'events';
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (byte !== LINE_FEED && !(isEvents && byte === CARRIAGE_RETURN)) continue;
      const before = index > 0 ? chunk[index - 1] : this.previousByte;
      const endsNoLine = isEvents && byte === LINE_FEED && before === CARRIAGE_RETURN;
      if (!endsNoLine) {
        this.append(chunk.subarray(start, index + 1));
        yield* this.endLine(this.line.slice(0, -1));
      }
      start = index + 1;
    }
    this.append(chunk.subarray(start));
    this.previousByte = chunk[chunk.length - 1] ?? this.previousByte;
  }

  /** What is left when the stream ends. JSON needs no last line break, but an unfinished event is dropped. */
  *end(): Generator<RawMessage, void> {
    if (this.framing === 'events') return;
    yield* this.endLine(this.line + this.decoder.decode());
    yield* this.takeRecord();
  }

  private append(bytes: Uint8Array): void {
    this.lineBytes += bytes.length;
    if (this.heldBytes + this.lineBytes > this.maxBytes) {
      throw new RangeError(`A message is larger than ${this.maxBytes} bytes. Raise maxMessageBytes to read it.`);
    }
    this.line += this.decoder.decode(bytes, { stream: true });
  }

  private *endLine(line: string): Generator<RawMessage, void> {
    // Comments keep a connection alive, and may go on for ever between two events.
    if (this.framing !== 'lines' && line[0] !== ':') this.heldBytes += this.lineBytes;
    this.line = '';
    this.lineBytes = 0;
    if (this.framing === 'records') yield* this.addToRecord(line);
    else if (this.framing === 'lines') yield* line.trim() ? [line] : [];
    else if (line === '') yield* this.takeEvent();
    else this.addField(line);
  }

  private addField(line: string): void {
    const { event } = this;
    const colon = line.indexOf(':');
    const name = colon < 0 ? line : line.slice(0, colon);
    const value = line.slice(name.length + 1).replace(/^ /, '');
    if (name === 'data') event.data = event.data === undefined ? value : `${event.data}\n${value}`;
    else if (name === 'event' && value === '') delete event.event;
    else if (name === 'event') event.event = value;
    else if (name === 'id' && !value.includes('\0')) event.id = value;
    else if (name === 'retry' && /^\d+$/.test(value)) this.retryMs = event.retry = Number(value);
  }

  private takeEvent(): ServerSentEvent[] {
    const { event } = this;
    this.event = {};
    this.heldBytes = 0;
    this.lastEventId = event.id ?? this.lastEventId;
    return event.data === undefined ? [] : [event as ServerSentEvent];
  }

  /** A record may take several lines. It is given once it is whole, since the next separator may be long in coming. */
  private *addToRecord(line: string): Generator<string, void> {
    const [continued = '', ...started] = line.split(RECORD_SEPARATOR);
    this.record += continued;
    for (const text of started) {
      yield* this.takeRecord();
      this.record = text;
    }
    this.record += '\n';
    const isIndented = /^\s/.test(line);
    if (!isIndented && !parseJson(this.record).issue) yield* this.takeRecord();
  }

  private takeRecord(): string[] {
    const { record } = this;
    this.record = '';
    this.heldBytes = 0;
    return record.trim() ? [record] : [];
  }
}

export function hasJsonData({ json = false, except = [] }: MessageFormat<unknown>, event = 'message'): boolean {
  return json !== except.includes(event);
}

/** Many APIs end a stream of JSON events with this data, which is no JSON and which few contracts list. */
export const END_MARK = '[DONE]';

export function isEndMark(format: MessageFormat<unknown>, message: RawMessage): boolean {
  return typeof message !== 'string' && message.data === END_MARK && hasJsonData(format, message.event);
}

/** A message as its schema describes it. Data that is not JSON stays text, which the schema may allow beside JSON. */
export function decodeMessage(
  format: MessageFormat<unknown>,
  message: RawMessage,
  codec?: Codec,
): { value: unknown; raw?: string; issue?: ValidationIssue } {
  if (typeof message === 'string') return parseJson(message, codec);
  const { data: raw, event } = message;
  return { value: hasJsonData(format, event) ? { ...message, data: parseJson(raw, codec).value } : message, raw };
}

/** The messages of a stream that is all there. */
export function messagesIn(framing: Framing, text: string): RawMessage[] {
  const parser = new MessageParser(framing);
  return [...parser.push(new TextEncoder().encode(text)), ...parser.end()];
}
