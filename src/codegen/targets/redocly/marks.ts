// Marks carry text through Redocly's generators, which would print some of it unescaped. They are Unicode
// noncharacters: a generator copies them into literals and comments, and leaves them out of identifiers.

const DIGIT_ZERO = 0xfdd0;
const NUMBER_START = '\ufde0';
const NUMBER_END = '\ufde1';
const CHARACTER_MARK = /[\ufdd0-\ufddf]{4}/g;
const NUMBER_MARK = /\ufde0\d+\ufde1/g;

/** What cannot stand in a source file as it is, or misleads its reader. The marks' own characters are among it. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufdd0-\ufdef]/gu;

export function isPrintable(character: string): boolean {
  return character.search(UNPRINTABLE) === -1;
}

export function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(4, '0');
}

export function markOf(character: string): string {
  return hexOf(character).replace(/./g, (digit) => String.fromCharCode(DIGIT_ZERO + Number.parseInt(digit, 16)));
}

/** Text that must stay exact, with a mark for each character that could end a literal or a comment. */
export function marked(text: string): string {
  return text.replace(UNPRINTABLE, markOf).replace(/["\\]|(?<=\*)\//g, markOf);
}

/** Adds a number to the identifier that is made from `text`, and nothing to its literals. */
export function numbered(text: string, number: number | undefined): string {
  return number === undefined ? text : `${text}${NUMBER_START}${number}${NUMBER_END}`;
}

/** Takes the marks out again. `write` spells each marked character for the place where it now stands. */
export function unmarked(text: string, write = (character: string) => character): string {
  return text.replace(NUMBER_MARK, '').replace(CHARACTER_MARK, (mark) => {
    const code = [...mark].reduce((sum, digit) => sum * 16 + digit.charCodeAt(0) - DIGIT_ZERO, 0);
    return write(String.fromCharCode(code));
  });
}

/** Text for people to read, which need not stay exact: line breaks become `\n`, and other unprintables a space. */
export function readable(text: string): string {
  return text
    .replace(/\r\n|[\r\u2028\u2029]/g, '\n')
    .replace(UNPRINTABLE, (character) => ('\n\t'.includes(character) ? character : ' '));
}
