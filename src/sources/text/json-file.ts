import { pointerKeys } from '../../json/pointer.js';
import { type JsonScan, JsonTextError, stringAt, stringEnd } from '../../json/scanner.js';
import { parseScannedJson } from '../../json/text.js';
import type { Json } from '../../json/value.js';
import { MAX_DEPTH } from '../limits.js';
import { lineFinder, type ParsedFile, textError } from './parsed-file.js';

/** Where a member starts (at its key, in an object), and where its value does. */
interface Place {
  start: number;
  value: number;
}

/** Finds pointers in valid JSON text, and indexes only the containers on the way to them. */
function placeFinder(text: string, ends: Map<number, number>): (pointer: string) => Place {
  const indexes = new Map<number, Map<string, Place>>();
  const search = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
  };
  const nextToken = (from: number) => search(/[^\s,:]/g, from);
  const after = (start: number): number => {
    if (!'"{['.includes(text.charAt(start))) return search(/[\s,\]}]/g, start);
    const known = ends.get(start);
    if (known !== undefined) return known + 1;
    for (let at = start, depth = 0; ; at = search(/["{}[\]]/g, at + 1)) {
      if (text[at] === '"') at = stringEnd(text, at);
      else depth += text[at] === '{' || text[at] === '[' ? 1 : -1;
      if (depth === 0) return at + 1;
    }
  };
  const membersAt = (open: number): Map<string, Place> => {
    const members = new Map<string, Place>();
    const isObject = text[open] === '{';
    if (!isObject && text[open] !== '[') return members;
    for (let start = nextToken(open + 1); text[start] !== '}' && text[start] !== ']'; ) {
      const value = isObject ? nextToken(after(start)) : start;
      members.set(isObject ? stringAt(text, start) : String(members.size), { start, value });
      start = nextToken(after(value));
    }
    indexes.set(open, members);
    return members;
  };
  return (pointer) => {
    let place: Place = { start: nextToken(0), value: nextToken(0) };
    for (const key of pointerKeys(pointer)) {
      const child = (indexes.get(place.value) ?? membersAt(place.value)).get(key);
      if (!child) break;
      place = child;
    }
    return place;
  };
}

/** `text` is valid, and `value` is what it holds. */
export function parsedJson(name: string, text: string, value: Json, { ends, blockLines }: JsonScan): ParsedFile {
  const placeOf = placeFinder(text, ends);
  const lineAt = lineFinder(text, blockLines);
  return {
    name,
    value,
    lineOf: (pointer) => lineAt(placeOf(pointer).start),
    spellingOf: (pointer) => /^[-+.\deE]+/.exec(text.slice(placeOf(pointer).value))?.[0],
  };
}

/** Parses JSON text that a person may have edited. A fault is an InputError with the file and line. */
export function parseJsonFile(text: string, name: string, maxDepth = MAX_DEPTH): ParsedFile {
  try {
    const { value, scan } = parseScannedJson(text, maxDepth);
    return parsedJson(name, text, value, scan);
  } catch (error) {
    if (!(error instanceof JsonTextError)) throw error;
    const message = error.code === 'bad-syntax' ? `not valid JSON: ${error.message}` : error.message;
    throw textError(name, text, error.offset, error.code, message);
  }
}
