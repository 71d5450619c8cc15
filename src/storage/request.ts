import { InputError, messageOf } from '../support/errors.js';
import { type Answer, exchange, type Request, TooLarge } from '../support/http.js';

const ATTEMPTS = 4;
const MAX_BYTES = 512 * 2 ** 20;
const PASSING_STATUSES = [408, 409, 429, 500, 502, 503, 504];

export function unreachable(name: string, reason: string, cause?: unknown): InputError {
  return new InputError('unreachable', `${name}: ${reason}`, {
    remedy: 'Check the address and the network, and try again. --offline reads from the cache.',
    cause,
  });
}

/**
 * Retries a request after a temporary failure, and throws if the failure lasts. `retried` means that an earlier attempt
 * may have taken effect although its answer was lost.
 */
export async function send(name: string, prepare: () => Promise<Request>): Promise<Answer & { retried: boolean }> {
  for (let attempt = 1; ; attempt++) {
    const request = await prepare();
    const outcome = await exchange(request, MAX_BYTES).catch((cause: unknown) => ({ cause }));
    let wait = (0.5 + Math.random()) * 100 * 2 ** attempt;
    if ('cause' in outcome) {
      const { cause } = outcome;
      if (cause instanceof TooLarge) throw unreachable(name, cause.message);
      if (attempt === ATTEMPTS) throw unreachable(name, `${messageOf(cause)}, after ${ATTEMPTS} attempts`, cause);
    } else {
      if (!PASSING_STATUSES.includes(outcome.status)) return { ...outcome, retried: attempt > 1 };
      if (attempt === ATTEMPTS)
        throw unreachable(name, `the server answered ${outcome.status}, after ${ATTEMPTS} attempts`);
      wait = Math.max(wait, Math.min(Number(outcome.headers['retry-after']) || 0, 10) * 1000);
    }
    await new Promise((resume) => setTimeout(resume, wait));
  }
}
