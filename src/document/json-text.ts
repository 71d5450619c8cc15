import type { Json } from './json.js';

/** Parses JSON that Waybill wrote, such as a published document. Throws SyntaxError. */
export function parseJson(text: string): Json {
  return JSON.parse(text) as Json;
}

/** Like JSON.stringify, but writes a bigint as its digits. */
export function stringifyJson(value: unknown, indent = 0): string {
  const marker = crypto.randomUUID();
  const text = JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${marker}${item}` : item), indent);
  return text.replace(new RegExp(`"${marker}(-?\\d+)"`, 'g'), '$1');
}
