// The one reader of JSON's grammar (RFC 8259). It builds no value, which JSON.parse does faster. It tells a visitor
// where each token stands, and throws at the first token that is out of place.

export class JsonTextError extends SyntaxError {
  constructor(
    readonly code: 'bad-syntax' | 'duplicate-key' | 'too-deep' | 'number-too-large',
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** Each offset is that of a token's first or last character. The inside of a string is not checked. */
export interface JsonVisitor {
  key(start: number, end: number): void;
  /** A string, a number, true, false or null. */
  scalar(start: number, end: number): void;
  /** An object or an array. To have it skipped, return the offset of its closing bracket. */
  open(start: number): number | undefined;
  close(end: number): void;
  lineBreak?(at: number): void;
}

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, COMMA, COLON] = [0x09, 0x0a, 0x0d, 0x20, 0x22, 0x2c, 0x3a];
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5c, 0x5d, 0x7b, 0x7d];
const INDENTATION = /\n */y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;

/** The offset of the quote that closes the string opened at `start`. */
function stringEnd(text: string, start: number): number {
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

function hintAt(text: string, at: number): string {
  if (at >= text.length) return 'the text ends here; it may be cut short';
  const rest = text.slice(at, at + 7);
  if (rest === '<<<<<<<') return 'there is a merge conflict here';
  if (/^(\/[/*]|#)/.test(rest)) return 'JSON has no comments';
  if (/^['\u2018\u201c\u201d]/.test(rest)) return 'JSON needs straight double quotes';
  if (/^[}\]]/.test(rest) && text.slice(0, at).trimEnd().endsWith(',')) return 'JSON allows no trailing comma';
  return `found ${JSON.stringify(text[at])}`;
}

type Expected = 'a value' | 'a key' | '":"' | '"," or "}"' | '"," or "]"' | 'the end';

/** Walks the whole text, or with `from` the one value that starts there. */
export function walkJson(text: string, visitor: JsonVisitor, from?: number): void {
  // What may follow a value, in each container that is open.
  const outer: Expected[] = [];
  let afterValue = 'the end' as Expected;
  let expected = 'a value' as Expected;
  let isEmpty = false;
  let at = from ?? 0;
  for (; at < text.length && (from === undefined || expected !== 'the end'); at++) {
    const code = text.charCodeAt(at);
    if (code === SPACE || code === TAB || code === RETURN) continue;
    if (code === NEWLINE) {
      visitor.lineBreak?.(at);
      // Half of a document is indentation, which an expression passes faster than this loop.
      INDENTATION.lastIndex = at;
      INDENTATION.test(text);
      at = INDENTATION.lastIndex - 1;
      continue;
    }
    const start = at;
    const mayClose: boolean = isEmpty || expected === afterValue;
    isEmpty = false;
    if (code === QUOTE && expected === 'a key') {
      at = stringEnd(text, start);
      visitor.key(start, at);
      expected = '":"';
    } else if (code === COLON && expected === '":"') expected = 'a value';
    else if (code === COMMA && expected === afterValue && outer.length > 0) {
      expected = afterValue === '"," or "}"' ? 'a key' : 'a value';
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
      if (!mayClose || afterValue !== (code === CLOSE_OBJECT ? '"," or "}"' : '"," or "]"')) break;
      visitor.close(at);
      afterValue = outer.pop() ?? 'the end';
      expected = afterValue;
    } else if (expected !== 'a value') break;
    else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      outer.push(afterValue);
      afterValue = code === OPEN_OBJECT ? '"," or "}"' : '"," or "]"';
      expected = code === OPEN_OBJECT ? 'a key' : 'a value';
      isEmpty = true;
      const end = visitor.open(start);
      if (end !== undefined) at = end - 1;
    } else {
      LITERAL.lastIndex = start;
      if (code !== QUOTE && !LITERAL.test(text)) break;
      at = code === QUOTE ? stringEnd(text, start) : LITERAL.lastIndex - 1;
      visitor.scalar(start, at);
      expected = afterValue;
    }
  }
  if (expected === 'the end' && (from !== undefined || at === text.length)) return;
  throw new JsonTextError('bad-syntax', `expected ${expected}, but ${hintAt(text, at)}`, at);
}

/** Throws at the first fault of any kind. It is slow, and for text that is known to have one. */
export function checkSyntax(text: string): void {
  const checkString = (start: number, end: number): void => {
    try {
      JSON.parse(text.slice(start, end + 1));
    } catch {
      const problem = 'a string is not closed, or holds a bad escape, tab or line break';
      throw new JsonTextError('bad-syntax', problem, start + 1);
    }
  };
  walkJson(text, { key: checkString, scalar: checkString, open: () => undefined, close: () => {} });
}
