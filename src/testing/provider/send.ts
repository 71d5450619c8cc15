import { contentKindOf } from '../../openapi/wire/content.js';
import type { Bytes } from '../../runtime/bytes.js';
import { retryDelay, sleep } from '../../runtime/client/retry.js';
import { readLimited } from '../../runtime/server/http.js';
import { InputError } from '../../support/errors.js';
import { failureOfFetch } from '../../support/fetching.js';
import type { Written } from './wire.js';

export interface Received {
  status: number;
  headers: Headers;
  /** Absent for a stream of events, which may never end, and for a body past the limit. */
  body: Bytes | undefined;
}

export const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'QUERY'];
/** These mean "try again later", and say nothing about the request. */
export const BUSY_STATUSES = [429, 503];

const MAX_BODY_BYTES = 64 << 20;
const RETRIES = { statuses: BUSY_STATUSES, attempts: 3, maxRetryAfterMs: 10_000 };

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
    const isEndless = contentKindOf(response.headers.get('content-type') ?? '', undefined, 'response') === 'stream';
    const bytes = isEndless ? undefined : await readLimited(response, MAX_BODY_BYTES);
    if (isEndless) await response.body?.cancel();
    return { status: response.status, headers: response.headers, body: bytes };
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
