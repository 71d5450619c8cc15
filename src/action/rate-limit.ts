// https://docs.github.com/rest/using-the-rest-api/rate-limits-for-the-rest-api#exceeding-the-rate-limit
import type { Answer } from '../support/http.js';

/** How many seconds GitHub asks a client to wait. Undefined when it does not ask, as for a missing permission. */
export function secondsAsked({ status, headers }: Answer, reason: string): number | undefined {
  // The runner's clock may differ from GitHub's.
  const now = Date.parse(headers.date ?? '') || Date.now();
  const after = headers['retry-after']?.trim() ?? '';
  if (/^\d+$/.test(after)) return Number(after);
  if (Date.parse(after)) return Math.max(0, (Date.parse(after) - now) / 1000);
  if (status !== 403 && status !== 429) return undefined;
  const isSpent = headers['x-ratelimit-remaining'] === '0';
  const reset = Number(headers['x-ratelimit-reset']);
  if (isSpent && reset > 0) return Math.max(0, reset - now / 1000) + 1;
  return isSpent || status === 429 || /rate limit|abuse detection/i.test(reason) ? 60 : undefined;
}
