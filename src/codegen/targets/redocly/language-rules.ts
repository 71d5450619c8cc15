// What Waybill must know about a language, and about Redocly's generator for it, to keep text from becoming code.
import type { Namer } from './identifiers.js';
import { hexOf, isPrintable } from './marks.js';
import type { Model, Named, Operation, Property } from './redocly-model.js';

/** Keeps the identifiers of one client apart. A method that returns a `Namer` opens a scope of its own. */
export interface Naming {
  type(schema: Named): number | undefined;
  operation(operation: Operation, isPaginated: boolean): number | undefined;
  server: Namer;
  serverVariables(): Namer;
  fields(fields: Property[]): Namer;
  enumMembers(): Namer;
  parameters(operation: Operation, isPaginated: boolean): { path: Namer; query: Namer };
}

export interface LanguageRules {
  /** The file that the generator writes. */
  file: string;
  lineComment: string;
  /** Escapes a description or a summary for a doc comment. */
  description(text: string): string;
  /** Escapes the title or the version, each one line, for both the file's first comment and a doc comment. */
  heading(text: string, field: 'title' | 'version'): string;
  /** Spells a marked character in a string literal. */
  inLiteral(character: string): string;
  /** Spells a printable marked character in a comment. */
  inComment(character: string): string;
  /** Whether the client can send half of a surrogate pair. */
  sendsLoneSurrogates?: boolean;
  /** Whether two members of an enum must differ in value. */
  needsDistinctEnumValues?: boolean;
  /** Marks more of a name that is a key in JSON. */
  markKey?(key: string): string;
  /** `blankClient` is the client of an empty contract, which shows the names that the runtime takes. */
  naming(blankClient: string, model: Model): Naming;
  /** Mends the generated code, which still has its marks. */
  mend?(code: string): string;
}

const SHORT_ESCAPES: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Python, Go and Java spell these alike. Java reads `\u` before all else, so the short forms must come first. */
export function inDoubleQuotes(character: string): string {
  return SHORT_ESCAPES[character] ?? (isPrintable(character) ? character : `\\u${hexOf(character)}`);
}

/** The methods that Redocly writes for an operation, as the words that follow its name. */
export function methodSuffixes({ successResponseHeaders }: Operation, isPaginated: boolean): string[] {
  return ['', ...(successResponseHeaders ? ['WithHeaders'] : []), ...(isPaginated ? ['Pages', 'Items'] : [])];
}

export function wordList(words: string): string[] {
  return words.trim().split(/\s+/);
}
