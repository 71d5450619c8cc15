// Which of an operation's responses is which. The rule for one status is in the runtime, since generated code needs it.
import { isSuccessKey, keyCovering, listsSuccess } from '../runtime/wire/statuses.js';

export const ANY_SUCCESS = '2XX';

/** Documents spell a range in either case. */
export function normalStatusKey(key: string): string {
  return /^\d/.test(key) ? key.toUpperCase() : key.toLowerCase();
}

/** Whether a client can ever get such an answer. It never sees a 1xx. */
export function isFinalStatusKey(key: string): boolean {
  return /^([2-5](\d\d|XX)|default)$/.test(key);
}

/** A 304 sends the client nowhere: it says that a cached answer still holds. */
function isRedirectKey(key: string): boolean {
  return key[0] === '3' && key !== '304';
}

/** The statuses and ranges that are successes: those of 2xx, or the redirects where there is no 2xx. */
export function listedSuccesses(keys: string[]): string[] {
  return keys.filter(listsSuccess(keys) ? isSuccessKey : isRedirectKey);
}

/** The keys that describe an answer which fetch calls `ok`. Fetch follows a redirect, so that is never one. */
export function okKeys(keys: string[]): string[] {
  return listsSuccess(keys) ? keys.filter(isSuccessKey) : keys.filter((key) => key === 'default');
}

/** The keys that describe a success. */
export function successKeys(keys: string[]): string[] {
  const listed = listedSuccesses(keys);
  return listed.length > 0 ? listed : okKeys(keys);
}

/** Whether an answer with this status, or in this range, means that all went well for an operation with these keys. */
export function isSuccess(keys: string[], status: number | string): boolean {
  const key = String(status);
  return isSuccessKey(key) || (isRedirectKey(key) && listedSuccesses(keys).some(isRedirectKey));
}

/** The most specific key that covers a status. Beside a listed success, even a redirect, `default` covers no success. */
export function keyDescribing(
  keys: string[],
  status: number | string,
  meansSuccess = isSuccess(keys, status),
): string | undefined {
  const key = keyCovering(keys, status);
  return key === 'default' && meansSuccess && listedSuccesses(keys).length > 0 ? undefined : key;
}

/** The key that a user means by a status, a range or "default". */
export function keyNamed(keys: string[], typed: string): string | undefined {
  const key = normalStatusKey(typed);
  return /^([1-5](\d\d|XX)|default)$/.test(key) ? keyDescribing(keys, key) : undefined;
}

/** The key that an operation answers with when all goes well, and a status that it covers. */
export function usualAnswer(keys: string[]): { key: string; status: number } {
  const sorted = keys.toSorted();
  const key = successKeys(sorted)[0] ?? sorted[0] ?? '204';
  return { key, status: Number(key.replace('XX', '00')) || 200 };
}

/** The statuses that one key covers, among the successes or among the failures. */
export type Coverage = { key: string; isSuccess: boolean } & (
  | { status: number }
  /** Every status that starts with one of these digits, bar the exceptions. */
  | { digits: number[]; except: number[] }
);

/** Parts all statuses among the keys. `default` is there even if it is not listed, for the undocumented ones. */
export function coverageOf(keys: string[]): Coverage[] {
  const statuses = keys.map(Number).filter(Number.isInteger);
  return [...new Set([...keys, 'default'])].flatMap((key): Coverage[] => {
    if (statuses.includes(Number(key))) return [{ key, isSuccess: isSuccessKey(key), status: Number(key) }];
    return [[2], [3, 4, 5]].flatMap((classes) => {
      const digits = classes.filter((digit) => keyCovering([...keys, 'default'], `${digit}XX`) === key);
      const except = statuses.filter((status) => digits.includes(Math.floor(status / 100)));
      return digits.length > 0 ? [{ key, isSuccess: classes[0] === 2, digits, except }] : [];
    });
  });
}
