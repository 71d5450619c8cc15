import { stringifyJson } from '../../../json/text.js';
import type { Json } from '../../../json/value.js';

const SHOWN_VALUES = 8;
const SHOWN_CHARACTERS = 120;

export function shown(value: Json): string {
  const text = stringifyJson(value);
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text;
}

export function shownList(values: readonly Json[]): string {
  const hidden = values.length - SHOWN_VALUES;
  return values.slice(0, SHOWN_VALUES).map(shown).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '');
}

/** "x was added", "x was removed" or "x changed from a to b". */
export function transition(what: string, before: string | undefined, after: string | undefined): string {
  if (before === undefined) return `${what} ${after} was added`;
  return after === undefined ? `${what} ${before} was removed` : `${what} changed from ${before} to ${after}`;
}
