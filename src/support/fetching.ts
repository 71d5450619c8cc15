import { InputError, messageOf, systemCodeOf } from './errors.js';

/** An address that the user typed. The message leaves it out, since it may hold a password. */
export function httpAddress(typed: string, what: string): URL {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new InputError('usage', `${what} is not an http or https URL without a login`, {
    remedy: 'Write it like http://127.0.0.1:3000/path.',
  });
}

/** fetch says only "fetch failed", and keeps the reason in the cause. */
export function failureOfFetch(error: unknown): string {
  if (error instanceof Error && error.name === 'TimeoutError') return 'no answer in time';
  const cause = error instanceof Error && error.cause !== undefined ? error.cause : error;
  return messageOf(cause) || (systemCodeOf(cause) ?? 'the connection failed');
}
