// Foresees the identifiers that Redocly makes from text, to find those that would clash.

function wordsOf(text: string): string[] {
  const spaced = text
    .replace(/^[+-](?=\d)/, (sign) => (sign === '+' ? 'plus ' : 'minus '))
    .replace(/(?<=[A-Z]{2})s(?![a-z])/g, 'S')
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ');
  return (spaced.match(/[A-Za-z\d]+/g) ?? []).map((word) => word.toLowerCase());
}

export function capitalizedWords(text: string): string {
  return wordsOf(text)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

function startingWell(name: string): string {
  return /^[A-Za-z]/.test(name) ? name : `_${name}`;
}

// Redocly also puts `_` after a keyword. No other name ends so, which means that it causes no clash.
export const pascal = (text: string): string => startingWell(capitalizedWords(text));
export const camel = (text: string): string => pascal(text).replace(/^./, (first) => first.toLowerCase());
export const snake = (text: string): string => startingWell(wordsOf(text).join('_'));

/** The first group of each match in `code`. */
export function namesIn(code: string, pattern: RegExp): string[] {
  return Array.from(code.matchAll(pattern), ([, name = '']) => name);
}

/** Gives the number that the identifier made from `text` needs, or nothing if it is free as it is. */
export type Namer = (text: string) => number | undefined;

/** Identifiers that must differ from each other. */
export class Scope {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string> = []) {
    this.taken = new Set(reserved);
  }

  /** `spell` gives the identifier, or all the identifiers, that a text declares. */
  claim(text: string, spell: (text: string) => string | string[]): number | undefined {
    for (let number = 1; ; number++) {
      const names = [spell(number === 1 ? text : `${text} ${number}`)].flat();
      if (names.some((name) => this.taken.has(name))) continue;
      for (const name of names) this.taken.add(name);
      return number === 1 ? undefined : number;
    }
  }
}

/** For a place where Redocly lets two names clash. */
export function distinct(spell: (text: string) => string, reserved: string[] = []): Namer {
  const scope = new Scope(reserved);
  return (text) => scope.claim(text, spell);
}

/** For a place where Redocly numbers repeated names itself, but does not know that the reserved ones break the code. */
export function avoiding(spell: (text: string) => string, reserved: string[] = []): Namer {
  const namer = distinct(spell, reserved);
  return (text) => {
    const number = namer(text);
    return reserved.includes(spell(text)) ? number : undefined;
  };
}

/** Redocly adds a server's position to a name that an earlier server has, and does not check the result. */
export function serverNamer(spell: (text: string) => string, scope: Scope, separator = ''): Namer {
  const earlier: string[] = [];
  const nameOf = (text: string) =>
    spell(text) + (earlier.includes(spell(text)) ? separator + (earlier.length + 1) : '');
  return (text) => {
    const number = scope.claim(text, nameOf);
    earlier.push(nameOf(number === undefined ? text : `${text} ${number}`));
    return number;
  };
}
