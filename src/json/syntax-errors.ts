import { JsonTextError, stringEnd } from './scanner.js';

const WHITESPACE = /[ \t\r\n]*/y;
const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;

function hintAt(text: string, at: number): string {
  if (at >= text.length) return 'the text ends here; it may be cut short';
  const rest = text.slice(at, at + 7);
  if (rest === '<<<<<<<') return 'there is a merge conflict here';
  if (/^(\/[/*]|#)/.test(rest)) return 'JSON has no comments';
  if (/^['\u2018\u201c\u201d]/.test(rest)) return 'JSON needs straight double quotes';
  if (/^[}\]]/.test(rest) && text.slice(0, at).trimEnd().endsWith(',')) return 'JSON allows no trailing comma';
  return `found ${JSON.stringify(text[at])}`;
}

/** Finds the fault in text that JSON.parse refused, whose own errors often give no position. */
export function syntaxErrorIn(text: string): JsonTextError {
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const matches = pattern.test(text);
    if (matches) at = pattern.lastIndex;
    return matches;
  };
  const takeCharacter = (character: string): boolean => {
    take(WHITESPACE);
    if (text[at] !== character) return false;
    at++;
    return true;
  };
  const expected = (what: string) => new JsonTextError('bad-syntax', `expected ${what}, but ${hintAt(text, at)}`, at);
  const takeString = (): boolean => {
    if (!takeCharacter('"')) return false;
    const end = stringEnd(text, at - 1) + 1;
    try {
      JSON.parse(text.slice(at - 1, end));
    } catch {
      throw new JsonTextError('bad-syntax', 'a string is not closed, or holds a bad escape, tab or line break', at);
    }
    at = end;
    return true;
  };
  const takeItems = (closer: string, takeItem: () => void): void => {
    if (takeCharacter(closer)) return;
    do takeItem();
    while (takeCharacter(','));
    if (!takeCharacter(closer)) throw expected(`"," or "${closer}"`);
  };
  const takeMember = (): void => {
    if (!takeString()) throw expected('a key');
    if (!takeCharacter(':')) throw expected('":"');
    takeValue();
  };
  const takeValue = (): void => {
    if (takeCharacter('{')) takeItems('}', takeMember);
    else if (takeCharacter('[')) takeItems(']', takeValue);
    else if (!takeString() && !take(LITERAL)) throw expected('a value');
  };
  try {
    takeValue();
    take(WHITESPACE);
    return expected('the end');
  } catch (error) {
    if (error instanceof JsonTextError) return error;
    throw error;
  }
}
