// What a key of an operation's `responses` covers: one status, a range such as 4XX, or as `default` all the rest.
// Beside a listed success, `default` describes failures alone. https://spec.openapis.org/oas/v3.1.1#responses-object

export function isSuccessKey(key: string): boolean {
  return key[0] === '2';
}

export function listsSuccess(keys: string[]): boolean {
  return keys.some(isSuccessKey);
}

/** The most specific of `keys` that covers a status, or a range. */
export function keyCovering(keys: string[], status: number | string): string | undefined {
  const exact = String(status);
  const fallbacks = isSuccessKey(exact) && listsSuccess(keys) ? [] : ['default'];
  return [exact, `${exact[0]}XX`, ...fallbacks].find((key) => keys.includes(key));
}
