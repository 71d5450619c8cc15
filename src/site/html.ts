// Escaping by construction: text reaches a page only through the `html` tag, which escapes all but its own results.
import { printable } from '../support/text.js';

class Markup {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

export type Html = Markup;

/** `false` and `undefined` write nothing. */
export type Content = Html | string | number | false | undefined | readonly Content[];

function escapeText(text: string): string {
  if (/^[\w .,:/@#=?-]*$/.test(text)) return text;
  // XML forbids these characters even as references, and feeds go through here too.
  const legal = text.replace(/[^\n\r\t]+/g, printable).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
  return legal.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function write(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.toString();
  return typeof content === 'object' ? content.map(write).join('') : escapeText(String(content));
}

const unindented = new WeakMap<TemplateStringsArray, string[]>();

/** Safe between tags and in quoted attributes, in HTML and XML. Addresses come from addresses.ts, never from users. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  const lean = unindented.get(parts) ?? parts.map((part) => part.replace(/\n\s+/g, '\n'));
  unindented.set(parts, lean);
  return new Markup(lean.reduce((text, part, index) => text + part + write(contents[index]), ''));
}

export function joined(contents: readonly Content[], separator: Content): Html {
  return html`${contents.map((content, index) => [index > 0 && separator, content])}`;
}
