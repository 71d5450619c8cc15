import { framingOf } from '../runtime/wire/read-messages.js';

// https://www.rfc-editor.org/rfc/rfc9110#name-media-type
export interface MediaRange {
  type: string;
  subtype: string;
  parameters: string[];
}

/** UTF-8 is what is sent anyway, and a boundary differs from message to message. */
const IDLE_PARAMETER = /^(charset=utf-?8|boundary=.*|q=.*|)$/;

export function parseMediaRange(text: string): MediaRange {
  const [essence = '', ...parameters] = text.toLowerCase().replace(/[\s"]/g, '').split(';');
  const [type = '', subtype = '*'] = essence.split('/');
  return { type, subtype, parameters: parameters.filter((parameter) => !IDLE_PARAMETER.test(parameter)).sort() };
}

/** Whether all that `narrow` stands for is within `wide`. */
export function covers(wide: MediaRange, narrow: MediaRange): boolean {
  const isSuffixOf = wide.subtype.startsWith('*') && narrow.subtype.endsWith(wide.subtype.slice(1));
  return (
    (wide.type === '*' || wide.type === narrow.type) &&
    (wide.subtype === narrow.subtype || isSuffixOf) &&
    wide.parameters.every((parameter) => narrow.parameters.includes(parameter))
  );
}

/** Of the entries that cover a range, the most specific one applies. */
export function closestCover<Entry extends { range: MediaRange }>(
  entries: Entry[],
  range: MediaRange,
): Entry | undefined {
  const covering = entries.filter((entry) => covers(entry.range, range));
  return covering.find((entry) => covering.every((other) => covers(other.range, entry.range))) ?? covering[0];
}

export function isForm({ type, subtype }: MediaRange): boolean {
  return type === 'multipart' || subtype === 'x-www-form-urlencoded';
}

/** Whether a body of this type is a run of JSON values or events. https://spec.openapis.org/oas/v3.2.0#sequential-media-types */
export function isStream({ subtype }: MediaRange): boolean {
  return framingOf(subtype) !== undefined;
}

/** Whether a body of this type is a JSON-like value, and not plain text or bytes. */
export function isStructured(range: MediaRange): boolean {
  return isForm(range) || range.type === '*' || /json|xml|yaml|cbor|msgpack/.test(range.subtype);
}
