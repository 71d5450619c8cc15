// Finds URLs in a file that is not compiled, in any language: string literals, with what is put into or added to them.
import { lineAt } from '../../../support/text.js';
import type { SourceText } from '../../uses.js';
import { holeFor, VALUE } from './url-pattern.js';

const MAX_DEPTH = 3;
const MAX_VALUES = 16;
const STRING = String.raw`"(?:[^"\\\n]|\\.){0,500}"|'(?:[^'\\\n]|\\.){0,500}'|${'`[^`\\n]{0,500}`'}`;
const NAME = String.raw`[$@]?[A-Za-z_](?:[\w$]|\.(?=[A-Za-z_])|->|::){0,100}(?:\([^()\n]{0,100}\)|\[[^\]\n]{0,100}\])?`;
const TERM = `(?:[fr$@]?(?:${STRING})|${NAME})`;
/** Terms joined by `+`, or by the `.` of PHP or the `<>` of Elixir. */
const CHAIN = String.raw`${TERM}(?:\s*(?:\+|<>|\.(?![A-Za-z_]))\s*${TERM}){0,20}`;
const DEFINITION = String.raw`(\w{1,100})(?:\s*:\s*&?\w{1,30})?\s*:?=\s*(${CHAIN})`;
/** `${id}`, `#{id}`, `{id}`, `\(id)`, `$id`, and the `%s` of a format. */
const PLACEHOLDER = /[$#]?\{([^{}]*)\}|\\\(([^()]*)\)|\$([A-Za-z_]\w*(?:->\w+)?)|%(?:\(\w+\))?[sdvq@]/g;
const VERB_BEFORE = /\b(get|post|put|patch|delete|head)(?:Async)?\(\s*$/i;
const HTTP_CALL =
  /\bfetch\(|\baxios[.(]|\b(?:requests|httpx|session)\.(?:get|post|put|patch|delete|request)\(|\bhttp\.(?:Get|Post|NewRequest)|\bHttpRequest\.newBuilder|\bcurl[ _]|\burlopen\(|\bNet::HTTP\b/;

export interface UrlInText {
  url: string;
  method: string | undefined;
  line: number;
}

function isInComment(text: string, index: number): boolean {
  const start = text.slice(Math.max(index - 300, 0), index);
  return /(^|\n)[ \t]*(\/\/|\/?\* |# |import\b)[^\n]*$/.test(start);
}

/** From a name to the texts with a slash that it is set to. */
export type Constants = ReadonlyMap<string, string[]>;

export function constantsIn(sources: SourceText[]): Constants {
  const constants = new Map<string, string[]>();
  for (const { text } of sources) {
    for (const [, name = '', chain = ''] of text.matchAll(new RegExp(`\\b${DEFINITION}`, 'g')))
      if (chain.includes('/')) constants.set(name, [...(constants.get(name) ?? []), chain]);
  }
  return constants;
}

class Reading {
  readonly #own: Constants;

  constructor(
    source: SourceText,
    private readonly imported: Constants,
  ) {
    this.#own = constantsIn([source]);
  }

  #definitionsOf(expression: string): string[] {
    const name = /(\w+)\W*$/.exec(expression)?.[1] ?? '';
    // A name such as `url` is a local variable in many files.
    return this.#own.get(name) ?? (/^[a-z]+$/.test(name) ? undefined : this.imported.get(name)) ?? [];
  }

  #valuesOf(name: string, depth: number): string[] {
    const chains = depth < MAX_DEPTH ? [...new Set(this.#definitionsOf(name))] : [];
    const values = chains.slice(0, MAX_VALUES).flatMap((chain) => this.#spelled(chain, depth + 1));
    return values.length > 0 && values.length < MAX_VALUES ? values : [holeFor(name)];
  }

  #spelled(chain: string, depth: number): string[] {
    const parts = [...chain.matchAll(new RegExp(TERM, 'g'))].flatMap(([term]) => {
      const content = /^[fr$@]?["'`](.*).$/s.exec(term)?.[1];
      if (content === undefined) return [this.#valuesOf(term, depth)];
      const pieces: string[][] = [];
      let end = 0;
      for (const { 0: whole, 1: braced, 2: swift, 3: plain, index } of content.matchAll(PLACEHOLDER)) {
        const name = braced ?? swift ?? plain;
        pieces.push([content.slice(end, index)], name ? this.#valuesOf(name, depth) : [VALUE]);
        end = index + whole.length;
      }
      return [...pieces, [content.slice(end)]];
    });
    const add = (starts: string[], ends: string[]) =>
      starts.flatMap((start) => (starts.length > MAX_VALUES ? [VALUE] : ends).map((end) => start + end));
    return parts.reduce(add, ['']);
  }

  /** `offset` is that of `code` in `text`. */
  #urlsIn(text: string, code: string, offset: number): UrlInText[] {
    return [...code.matchAll(new RegExp(CHAIN, 'g'))].flatMap(({ 0: chain, index }) => {
      const at = offset + index;
      if (!chain.includes('/') || isInComment(text, at)) return [];
      // The arguments of a call, and code in the attribute of a template, hold strings of their own.
      const inner = /["'`(].*["'`].*["'`)]/s.test(chain) ? chain.search(/["'`(]/) + 1 : 0;
      const nested =
        inner > 0
          ? this.#urlsIn(text, chain.slice(inner, chain.at(-1) === chain[inner - 1] ? -1 : undefined), at + inner)
          : [];
      const method = VERB_BEFORE.exec(text.slice(Math.max(at - 40, 0), at))?.[1]?.toUpperCase();
      return [...this.#spelled(chain, 0).map((url) => ({ url, method, line: lineAt(text, at) })), ...nested];
    });
  }

  urlsOf({ text }: SourceText): UrlInText[] {
    const unquoted = [...text.matchAll(/(?<=\s)(?:https?:\/\/|\$\{?\w+\}?\/)[^\s"'`]{1,500}/g)].flatMap(
      ({ 0: word, index }) =>
        isInComment(text, index)
          ? []
          : this.#spelled(`"${word}"`, 0).map((url) => ({ url, method: undefined, line: lineAt(text, index) })),
    );
    return [...this.#urlsIn(text, text, 0), ...unquoted];
  }
}

/** A name that the file does not set may be one of `imported`. */
export function urlsInText(source: SourceText, imported: Constants = new Map()): UrlInText[] {
  return new Reading(source, imported).urlsOf(source);
}

/** The lines that look like an HTTP request. */
export function requestLines({ text }: SourceText): number[] {
  const calls = [...text.matchAll(new RegExp(HTTP_CALL, 'g'))];
  return calls.filter(({ index }) => !isInComment(text, index)).map(({ index }) => lineAt(text, index));
}
