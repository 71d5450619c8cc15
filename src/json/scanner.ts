// One quick pass over JSON text for what JSON.parse hides: repeated keys, the order of integer-like keys, long numbers.

export class JsonTextError extends SyntaxError {
  constructor(
    readonly code: 'bad-syntax' | 'duplicate-key' | 'too-deep' | 'number-too-large',
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

export type JsonPath = (string | number)[];

export interface JsonScan {
  /** Numbers that a double may not hold. */
  longNumbers: { path: JsonPath; text: string; offset: number }[];
  /** Objects whose keys JavaScript may reorder. */
  keyOrders: { path: JsonPath; keys: string[] }[];
  /** Where each large object or array ends, by where it starts, so that a search can step over it. */
  ends: Map<number, number>;
  /** The strings that hold one of the offsets asked about, with the offsets of their quotes. */
  marked: { path: JsonPath; start: number; end: number }[];
  /** The line on which each block of LINE_BLOCK characters starts. The last ones may be missing. */
  blockLines: number[];
  duplicate?: { key: string; offset: number };
}

export const LINE_BLOCK = 1024;

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const COMMA = 0x2c;
const MINUS = 0x2d;
const ZERO = 0x30;
const NINE = 0x39;
const BACKSLASH = 0x5c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LARGE_CONTAINER = 2048;
/** Paths and components stand this deep. There are thousands to step over, so smaller ones count. */
const ENTRY_DEPTH = 4;
const LARGE_ENTRY = 128;
/** Up to this many keys, comparing them in place is quicker than making strings for a set. */
const FEW_KEYS = 24;
const SAFE_DIGITS = 15;
const INDENTATION = /\n */y;
const NUMBER = /[-+.\deE]+/y;

/** The offset of the quote that closes the string opened at `start`. */
export function stringEnd(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((end - before) % 2 === 1) return end;
  }
  return text.length;
}

export function stringAt(text: string, start: number, end = stringEnd(text, start)): string {
  const raw = text.slice(start + 1, end);
  return raw.includes('\\') ? JSON.parse(`"${raw}"`) : raw;
}

/** An open object or array. One is reused for each depth. */
class Container {
  start = 0;
  isObject = false;
  /** The keys or commas met so far. */
  count = 0;
  keyStarts: number[] = [];
  keyLengths: number[] = [];
  keySet: Set<string> | undefined = undefined;
  mayBeReordered = false;

  open(start: number, isObject: boolean): void {
    this.start = start;
    this.isObject = isObject;
    this.count = 0;
    this.keySet = undefined;
    this.mayBeReordered = false;
  }

  keyAt(text: string, index: number): string {
    return stringAt(text, this.keyStarts[index] ?? 0);
  }

  /** Apart from its callers, since a closure in a function costs each of its calls an allocation. */
  firstKeys(text: string, count: number): string[] {
    return this.keyStarts.slice(0, count).map((start) => stringAt(text, start));
  }

  /** False if this object already has the key. */
  addKey(text: string, start: number, end: number, hasEscape: boolean): boolean {
    const index = this.count++;
    const length = end - start;
    this.keyStarts[index] = start;
    this.keyLengths[index] = length;
    const first = text.charCodeAt(start + 1);
    if (index > 0 && ((first >= ZERO && first <= NINE) || hasEscape)) this.mayBeReordered = true;
    if (!this.keySet && (index === FEW_KEYS || hasEscape)) this.keySet = new Set(this.firstKeys(text, index));
    if (this.keySet) return this.keySet.size < this.keySet.add(stringAt(text, start, end)).size;
    for (let other = 0; other < index; other++) {
      if (this.keyLengths[other] !== length) continue;
      const otherStart = this.keyStarts[other] ?? 0;
      let same = 1;
      while (same < length && text.charCodeAt(start + same) === text.charCodeAt(otherStart + same)) same++;
      if (same === length) return false;
    }
    return true;
  }
}

function pathOf(text: string, stack: Container[], depth: number): JsonPath {
  return stack.slice(1, depth + 1).map((open) => (open.isObject ? open.keyAt(text, open.count - 1) : open.count));
}

/**
 * Runs before JSON.parse, so that deep nesting is refused before it takes memory. Means nothing for invalid JSON.
 * `marks` are ascending offsets, each of which has to lie in a string that is no key.
 */
export function scanJson(text: string, maxDepth: number, marks: readonly number[] = []): JsonScan {
  const scan: JsonScan = { longNumbers: [], keyOrders: [], ends: new Map(), marked: [], blockLines: [1] };
  let line = 1;
  const pendingMarks = marks.toReversed();
  let nextMark = pendingMarks.pop() ?? text.length;
  let top = new Container();
  const stack = [top];
  let depth = 0;
  let expectsKey = false;
  let nextBackslash = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === NEWLINE) {
      while (scan.blockLines.length * LINE_BLOCK <= at) scan.blockLines.push(line);
      line++;
      // Half of a document is indentation, which an expression passes faster than this loop.
      INDENTATION.lastIndex = at;
      INDENTATION.test(text);
      at = INDENTATION.lastIndex - 1;
    } else if (code === QUOTE) {
      const end = stringEnd(text, at);
      if (nextMark < end) {
        if (expectsKey) throw new JsonTextError('bad-syntax', 'a key is marked', at);
        scan.marked.push({ path: pathOf(text, stack, depth), start: at, end });
        while (nextMark < end) nextMark = pendingMarks.pop() ?? text.length;
      }
      if (expectsKey) {
        if (nextBackslash !== -1 && nextBackslash < at) nextBackslash = text.indexOf('\\', at);
        const isNew = top.addKey(text, at, end, nextBackslash !== -1 && nextBackslash < end);
        if (!isNew) scan.duplicate ??= { key: stringAt(text, at), offset: at };
        expectsKey = false;
      }
      at = end;
    } else if (code === COMMA) {
      if (top.isObject) expectsKey = true;
      else top.count++;
    } else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (++depth > maxDepth) throw new JsonTextError('too-deep', `nested more than ${maxDepth} levels deep`, at);
      top = stack[depth] ?? new Container();
      stack[depth] = top;
      expectsKey = code === OPEN_OBJECT;
      top.open(at, expectsKey);
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
      if (depth === 0) break;
      if (at - top.start > (depth <= ENTRY_DEPTH ? LARGE_ENTRY : LARGE_CONTAINER)) scan.ends.set(top.start, at);
      depth--;
      if (top.mayBeReordered) {
        scan.keyOrders.push({ path: pathOf(text, stack, depth), keys: top.firstKeys(text, top.count) });
      }
      top = stack[depth] ?? top;
      expectsKey = false;
    } else if (code === MINUS || (code >= ZERO && code <= NINE)) {
      NUMBER.lastIndex = at;
      const number = NUMBER.exec(text)?.[0] ?? '0';
      if (number.length > SAFE_DIGITS || !Number.isFinite(Number(number))) {
        scan.longNumbers.push({ path: pathOf(text, stack, depth), text: number, offset: at });
      }
      at += number.length - 1;
    }
  }
  return scan;
}
