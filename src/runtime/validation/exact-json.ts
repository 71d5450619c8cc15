// Reads integers without rounding them. Node 20's JSON.parse does not show a reviver the text of a number.
import { randomId } from '../bytes.js';

/** A number's text as a bigint if it is a 64-bit integer that a double cannot hold, and otherwise as a double. */
export function exactNumber(text: string): number | bigint {
  const rounded = Number(text);
  if (!(Math.abs(rounded) > Number.MAX_SAFE_INTEGER && Math.abs(rounded) <= 2 ** 64)) return rounded;
  const [mantissa = '', exponent = '0'] = text.split(/e/i);
  const [whole = '', fraction = ''] = mantissa.split('.');
  const point = whole.length + Number(exponent);
  const digits = (whole + fraction).padEnd(point, '0');
  return /[^0]/.test(digits.slice(point)) ? rounded : BigInt(digits.slice(0, point));
}

/** As `JSON.parse`, but a 64-bit integer that a double cannot hold is a bigint. */
export function parseExactJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!/\d{16}|\d[eE]/.test(text)) return rounded;
  let mark = '';
  let isInString = false;
  const marked = text.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') isInString = !isInString;
    const number = isInString || token === '"' ? undefined : exactNumber(token);
    if (typeof number !== 'bigint') return token;
    mark ||= randomId();
    return `"${mark}${number}"`;
  });
  if (!mark) return rounded;
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  );
}
