// Writes parameters in OpenAPI's styles: https://spec.openapis.org/oas/v3.2.0#style-examples

import { stringifyJson } from '../json-text.js';
import { definedEntries, isRecord } from '../validation/validation.js';
import type { Serialisation, Style } from './operation.js';

export type Encode = (text: string) => string;

export const asIs: Encode = (text) => text;

/** Leaves only RFC 3986's unreserved characters. */
export const percentEncode: Encode = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** For `allowReserved`. Still encodes what would end the value or change its meaning: # & + [ ] and `ends`. */
function keepReserved(text: string, ends?: RegExp): string {
  const kept = text.replace(/%(?![\da-f]{2})|[^%\w.~:/?@!$'()*,;=-]+/gi, (run) => percentEncode(run));
  return ends ? kept.replace(ends, percentEncode) : kept;
}

const ENDS_A_VALUE: Record<string, RegExp> = { path: /[/?]/g, cookie: /[;,]/g };

export function delimiterOf({ style, delimiter }: Serialisation): string {
  return delimiter ?? (style === 'spaceDelimited' ? ' ' : style === 'pipeDelimited' ? '|' : ',');
}

export function toText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

function membersOf(value: unknown): [string, unknown][] | undefined {
  if (!isRecord(value) || value instanceof Date) return undefined;
  return definedEntries(value).filter(([, member]) => member !== null);
}

function deepPairs(name: string, value: unknown): [string, unknown][] {
  const members = Array.isArray(value) ? Object.entries(value) : membersOf(value);
  return members?.flatMap(([key, member]) => deepPairs(`${name}[${key}]`, member)) ?? [[name, value]];
}

/** In a form, a member that is a list repeats its name. */
function repeated(style: Style, members: [string, unknown][] | undefined): [string, unknown][] | undefined {
  if (style !== 'form') return members;
  return members?.flatMap(([key, member]) =>
    [member].flat().flatMap((item): [string, unknown][] => (isAbsent(item) ? [] : [[key, item]])),
  );
}

/** The names and values that a parameter becomes, both encoded. */
export function toPairs(
  parameter: Serialisation & { in?: string },
  given: unknown,
  encodeName = percentEncode,
): [string, string][] {
  const { name, style, explode } = parameter;
  if (isAbsent(given)) return [];
  const value = parameter.json ? stringifyJson(given) : given;
  const isReserved = parameter.allowReserved && encodeName === percentEncode;
  const write = (item: unknown) =>
    isReserved ? keepReserved(toText(item), ENDS_A_VALUE[parameter.in ?? '']) : encodeName(toText(item));
  const members = membersOf(value);
  const items = Array.isArray(value) ? value.filter((item) => !isAbsent(item)) : (members?.flat() ?? [value]);

  if (style === 'deepObject' || explode) {
    const pairs =
      style === 'deepObject' ? deepPairs(name, value) : (repeated(style, members) ?? items.map((item) => [name, item]));
    return pairs.map(([key, item]) => [encodeName(String(key)), write(item)]);
  }
  const delimiter = delimiterOf(parameter);
  const joined = items.map(write).join(delimiter === ',' ? delimiter : encodeName(delimiter));
  return items.length === 0 ? [] : [[encodeName(name), joined]];
}

/** A parameter as it stands in a path or a header. */
export function toSegment(parameter: Serialisation, value: unknown, encode: Encode): string {
  const pairs = toPairs(parameter, value, encode);
  if (parameter.style === 'matrix') return pairs.map(([key, text]) => `;${key}${text && `=${text}`}`).join('');
  const named = parameter.explode && !parameter.json && membersOf(value);
  const pieces = pairs.map(([key, text]) => (named ? `${key}=${text}` : text));
  return parameter.style === 'label' ? `.${pieces.join('.')}` : pieces.join(',');
}

export function joinPairs(pairs: [string, string][], separator: string): string {
  return pairs.map(([name, value]) => `${name}=${value}`).join(separator);
}
