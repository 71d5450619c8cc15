export interface RetryOptions {
  /** Tries in all, the first included. Default 3. */
  attempts?: number;
  /** The longest first wait. It doubles with each try. Default 250. */
  baseDelayMs?: number;
  /** Where the doubling ends. Default 10,000. */
  maxDelayMs?: number;
  /** A Retry-After beyond this ends the retries. Default 60,000. */
  maxRetryAfterMs?: number;
  /** Default 408, 429, 500, 502, 503 and 504. */
  statuses?: number[];
  /** The source of jitter. Default Math.random. */
  random?: () => number;
}

const TRANSIENT = [408, 429, 500, 502, 503, 504];

export function isIdempotent(method: string): boolean {
  return /^(GET|HEAD|OPTIONS|TRACE|PUT|DELETE|QUERY)$/.test(method);
}

/** Retry-After is a number of seconds or an HTTP date. */
function retryAfterMs(response: Response | undefined): number | undefined {
  const header = response?.headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  const date = /^[a-z]{3}/i.test(header) ? Date.parse(header) : Number.NaN;
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}

/** How long to wait after a try that got `response`, or no answer. Undefined when there is to be no other try. */
export function retryDelay(options: RetryOptions, attempt: number, response?: Response): number | undefined {
  const { attempts = 3, baseDelayMs = 250, maxDelayMs = 10_000, maxRetryAfterMs = 60_000 } = options;
  const asked = retryAfterMs(response);
  // 409 with Retry-After is how a server says that the first request with this key is still running.
  const stillRunning = response?.status === 409 && asked !== undefined;
  const transient = !response || stillRunning || (options.statuses ?? TRANSIENT).includes(response.status);
  if (!transient || attempt >= attempts || (asked ?? 0) > maxRetryAfterMs) return undefined;
  const jitter = (options.random ?? Math.random)() * Math.min(maxDelayMs, baseDelayMs * 2 ** (attempt - 1));
  return (asked ?? 0) + jitter;
}

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = () => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}
