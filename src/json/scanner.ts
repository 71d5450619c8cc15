// One quick pass over JSON text for what JSON.parse hides: repeated keys, the order of integer-like keys, long numbers.
import { JsonTextError, type JsonVisitor, stringAt, walkJson } from './walk.js';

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

const QUOTE = 0x22;
const ZERO = 0x30;
const NINE = 0x39;
const OPEN_OBJECT = 0x7b;
const LARGE_CONTAINER = 2048;
/** Paths and components stand this deep. There are thousands to step over, so smaller ones count. */
const ENTRY_DEPTH = 4;
const LARGE_ENTRY = 128;
/** Up to this many keys, comparing them in place is quicker than making strings for a set. */
const FEW_KEYS = 24;
const SAFE_DIGITS = 15;

/** An open object or array. One is reused for each depth. */
class Container {
  start = 0;
  isObject = false;
  /** The members or items met so far. */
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
  return stack.slice(1, depth + 1).map((open) => (open.isObject ? open.keyAt(text, open.count - 1) : open.count - 1));
}

class Scanner implements JsonVisitor {
  readonly found: JsonScan = { longNumbers: [], keyOrders: [], ends: new Map(), marked: [], blockLines: [1] };
  private top = new Container();
  private readonly stack = [this.top];
  private depth = 0;
  private line = 1;
  private nextBackslash = 0;
  private nextMark = 0;

  constructor(
    private readonly text: string,
    private readonly maxDepth: number,
    private readonly marks: readonly number[],
  ) {}

  private path(): JsonPath {
    return pathOf(this.text, this.stack, this.depth);
  }

  private isMarkBefore(end: number): boolean {
    return this.nextMark < this.marks.length && (this.marks[this.nextMark] as number) < end;
  }

  lineBreak(at: number): void {
    const { blockLines } = this.found;
    while (blockLines.length * LINE_BLOCK <= at) blockLines.push(this.line);
    this.line++;
  }

  key(start: number, end: number): void {
    const { text } = this;
    if (this.isMarkBefore(end)) throw new JsonTextError('bad-syntax', 'a key is marked', start);
    if (this.nextBackslash !== -1 && this.nextBackslash < start) this.nextBackslash = text.indexOf('\\', start);
    const isNew = this.top.addKey(text, start, end, this.nextBackslash !== -1 && this.nextBackslash < end);
    if (!isNew) this.found.duplicate ??= { key: stringAt(text, start), offset: start };
  }

  scalar(start: number, end: number): void {
    if (!this.top.isObject) this.top.count++;
    const first = this.text.charCodeAt(start);
    if (first === QUOTE) {
      if (this.isMarkBefore(end)) this.found.marked.push({ path: this.path(), start, end });
      while (this.isMarkBefore(end)) this.nextMark++;
    } else if (first <= NINE) {
      const text = this.text.slice(start, end + 1);
      const isLong = text.length > SAFE_DIGITS || !Number.isFinite(Number(text));
      if (isLong) this.found.longNumbers.push({ path: this.path(), text, offset: start });
    }
  }

  open(start: number): undefined {
    const { maxDepth, stack } = this;
    if (!this.top.isObject) this.top.count++;
    if (++this.depth > maxDepth) throw new JsonTextError('too-deep', `nested more than ${maxDepth} levels deep`, start);
    this.top = stack[this.depth] ?? new Container();
    stack[this.depth] = this.top;
    this.top.open(start, this.text.charCodeAt(start) === OPEN_OBJECT);
  }

  close(end: number): void {
    const { top, found } = this;
    if (end - top.start > (this.depth <= ENTRY_DEPTH ? LARGE_ENTRY : LARGE_CONTAINER)) found.ends.set(top.start, end);
    this.depth--;
    if (top.mayBeReordered) found.keyOrders.push({ path: this.path(), keys: top.firstKeys(this.text, top.count) });
    this.top = this.stack[this.depth] ?? top;
  }
}

/**
 * Runs before JSON.parse, so that deep nesting is refused before it takes memory. Throws SyntaxError.
 * `marks` are ascending offsets, each of which has to lie in a string that is no key.
 */
export function scanJson(text: string, maxDepth: number, marks: readonly number[] = []): JsonScan {
  const scanner = new Scanner(text, maxDepth, marks);
  walkJson(text, scanner);
  return scanner.found;
}
