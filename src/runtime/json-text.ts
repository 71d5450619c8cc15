import { randomId } from './bytes.js';

/** As `JSON.stringify`, but a bigint is written as a number with all its digits. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    const mark = randomId();
    const marked = JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? mark + each : each));
    return marked.replace(RegExp(`"${mark}(.+?)"`, 'g'), '$1');
  }
}
