import type { Bytes } from '../../runtime/bytes.js';
import { retryDelay, sleep } from '../../runtime/client/retry.js';
import { readLimited } from '../../runtime/server/http.js';
import { type Framing, framingOf, MessageParser, type RawMessage } from '../../runtime/wire/read-messages.js';
import { InputError } from '../../support/errors.js';
import { failureOfFetch } from '../../support/fetching.js';
import type { Written } from './wire.js';

export interface Received {
  status: number;
  headers: Headers;
  /** Absent for a stream, and for a body past the limit. */
  body: Bytes | undefined;
  /** The start of a stream, which may never end. */
  stream?: { messages: RawMessage[]; hasEnded: boolean };
}

export const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'QUERY'];
/** These mean "try again later", and say nothing about the request. */
export const BUSY_STATUSES = [429, 503];

const MAX_BODY_BYTES = 64 << 20;
const RETRIES = { statuses: BUSY_STATUSES, attempts: 3, maxRetryAfterMs: 10_000 };

const STREAM_MS = 1000;
const MAX_MESSAGES = 1000;

/** The messages that come within a short time. */
async function readStart({ body }: Response, framing: Framing): Promise<NonNullable<Received['stream']>> {
  const reader = body?.getReader();
  const parser = new MessageParser(framing, MAX_BODY_BYTES);
  const messages: RawMessage[] = [];
  let isCutOff = false;
  const cutOff = () => {
    isCutOff = true;
    reader?.cancel().catch(() => {});
  };
  const timer = setTimeout(cutOff, STREAM_MS);
  try {
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      for (const message of parser.push(chunk.value)) messages.push(message);
      if (messages.length >= MAX_MESSAGES) cutOff();
    }
  } catch (error) {
    // A stream that outlasts --timeout has answered all the same.
    if (!(error instanceof RangeError || (error instanceof Error && error.name === 'TimeoutError'))) throw error;
    cutOff();
  } finally {
    clearTimeout(timer);
  }
  return { messages: isCutOff ? messages : [...messages, ...parser.end()], hasEnded: !isCutOff };
}

export class Sender {
  private hasAnswered = false;

  constructor(
    readonly base: string,
    private readonly timeoutMs: number,
  ) {}

  private async once({ method, target, headers, body }: Written): Promise<Received> {
    const signal = AbortSignal.timeout(this.timeoutMs);
    // A redirect could lead to another host, and take the credentials along.
    const response = await fetch(this.base + target, { method, headers, body, signal, redirect: 'manual' });
    this.hasAnswered = true;
    const head = { status: response.status, headers: response.headers };
    const framing = framingOf(response.headers.get('content-type'));
    if (framing) return { ...head, body: undefined, stream: await readStart(response, framing) };
    return { ...head, body: await readLimited(response, MAX_BODY_BYTES) };
  }

  /** Every answer that the request got, the last one last, or why it got none. */
  async send(request: Written): Promise<Received[] | string> {
    const answers: Received[] = [];
    for (let attempt = 1; ; attempt++) {
      try {
        answers.push(await this.once(request));
      } catch (cause) {
        const reason = failureOfFetch(cause);
        const isTimeout = cause instanceof Error && cause.name === 'TimeoutError';
        if (!this.hasAnswered && !isTimeout && !/other side closed|ECONNRESET/.test(reason)) {
          throw new InputError('unreachable', `${this.base}: ${reason}`, {
            remedy: 'Start the provider, or correct --url.',
            cause,
          });
        }
        // A server may close an idle connection just as it is used again.
        if (attempt === 1 && !isTimeout && SAFE_METHODS.includes(request.method)) continue;
        return reason;
      }
      const { status, headers } = answers.at(-1) as Received;
      const wait =
        BUSY_STATUSES.includes(status) && retryDelay(RETRIES, attempt, new Response(null, { status, headers }));
      if (typeof wait !== 'number') return answers;
      await sleep(wait);
    }
  }
}
