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

/** The keys that describe a success. */
export function successKeys(keys: string[]): string[] {
  return listsSuccess(keys) ? keys.filter(isSuccessKey) : keys.filter((key) => key === 'default');
}

/** The key that a user means by a status, a range or "default". */
export function keyNamed(keys: string[], typed: string): string | undefined {
  const key = normalStatusKey(typed);
  return /^([1-5](\d\d|XX)|default)$/.test(key) ? keyCovering(keys, key) : undefined;
}

/** The key that an operation answers with when all goes well, and a status that it covers. */
export function usualAnswer(keys: string[]): { key: string; status: number } {
  const sorted = keys.toSorted();
  const redirect = sorted.find((each) => each[0] === '3');
  const key = sorted.find(isSuccessKey) ?? redirect ?? successKeys(keys)[0] ?? sorted[0] ?? '204';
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
