// The URLs that an expression can be, with a hole for each part that the code does not spell out.
import ts from 'typescript';
import { isWritten, type Origin, type Origins, type Written } from '../code/origins.js';
import { lastName, receiverOf } from '../code/syntax.js';
import { BASE, HOLE, holeFor, PATH, VALUE } from './url-pattern.js';

const Kind = ts.SyntaxKind;
const MAX_URLS = 256;
const MAX_STEPS = 5000;
/** These leave a URL as it is, or only fill in its placeholders and tidy its slashes. */
export const KEEPING_METHODS = ['toString', 'href', 'trim', 'replace', 'replaceAll'];
const KEEPING_FUNCTIONS = ['String', 'encodeURI', 'encodeURIComponent'];

function product(parts: string[][]): string[] {
  const count = (all: string[][]) => all.reduce((total, each) => total * each.length, 1);
  const blurred = (urls: string[], hole: (url: string) => string) => [...new Set(urls.map(hole))];
  let choices = parts;
  if (count(choices) > MAX_URLS)
    choices = choices.map((urls) =>
      urls.length > 8 ? blurred(urls, (url) => url.replace(/\?.*/s, `?${VALUE}`)) : urls,
    );
  if (count(choices) > MAX_URLS) choices = choices.map((urls) => (urls.length > 2 ? [PATH] : urls));
  if (count(choices) > MAX_URLS) choices = choices.map((urls) => (urls.length > 1 ? [PATH] : urls));
  return choices.reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => start + end)), ['']);
}

/** A path under a base URL, unless it has a host of its own. */
export function under(bases: string[], paths: string[]): string[] {
  const joined = (path: string) => bases.map((base) => `${base.replace(/\/+$/, '')}/${path.replace(/^\/+/, '')}`);
  return [...new Set(paths.flatMap((path) => (/^([a-z]+:\/\/|\uE001)/.test(path) ? path : joined(path))))];
}

class Evaluation {
  #steps = 0;
  /** The expressions that are being worked out. One that adds to a variable does not see what it and later ones add. */
  readonly #open: ts.Node[] = [];

  constructor(private readonly origins: Origins) {}

  urlsOf(values: Origin[]): string[] {
    const urls = values.flatMap((origin) => {
      if (!isWritten(origin)) return origin === 'hidden' ? PATH : [];
      if (this.#open.includes(origin.node)) return [];
      if (++this.#steps > MAX_STEPS) return PATH;
      this.#open.push(origin.node);
      const found = this.#spelled(origin) ?? this.#byType(origin);
      this.#open.pop();
      return found;
    });
    return [...new Set(urls)];
  }

  #part(node: ts.Node | undefined, { callers, node: whole }: Written): string[] {
    const isLater = (each: Origin) =>
      isWritten(each) &&
      ts.isBinaryExpression(each.node) &&
      each.node.operatorToken.kind === Kind.PlusEqualsToken &&
      each.node.getSourceFile() === whole.getSourceFile() &&
      ts.isBinaryExpression(whole) &&
      each.node.left.getText() === whole.left.getText() &&
      each.node.pos > whole.pos;
    const values = this.origins.of(node, callers);
    const urls = this.urlsOf(values.filter((each) => !isLater(each)));
    return urls.length > 0 ? urls : [VALUE];
  }

  #byType(origin: Written): string[] {
    const values = this.origins.scalarsOf([origin]);
    if (values?.length) return values.flatMap((value) => (value === null ? [] : String(value)));
    const { node } = origin;
    const type = this.origins.references.checker.getTypeAtLocation(node);
    if (type.flags & ts.TypeFlags.NumberLike) return [VALUE];
    const name = ts.isCallExpression(node) ? node.expression : node;
    return [/\benv\b/.test(name.getText()) ? BASE : holeFor(lastName(name) ?? '')];
  }

  /** All values of each name in one text: only the set of them matters. */
  #query(parameters: Origin[]): string {
    const { names, isOpen } = this.origins.namesOf(parameters);
    const pairs = names.flatMap((name) =>
      this.urlsOf(this.origins.memberOf(parameters, name)).map((value) => `${name}=${value.replace(/[&#]/g, VALUE)}`),
    );
    return [...pairs, ...(isOpen ? [VALUE] : [])].join('&');
  }

  #constructed(node: ts.NewExpression, origin: Written): string[] | undefined {
    const name = lastName(node.expression);
    const [first, second] = node.arguments ?? [];
    if (name === 'URLSearchParams') return [this.#query([origin])];
    if (name === 'Request') return this.#part(first, origin);
    if (name !== 'URL') return undefined;
    const urls = second ? under(this.#part(second, origin), this.#part(first, origin)) : this.#part(first, origin);
    const isOfQuery = (at: ts.Node) => /^[\w$.]+\.search/.test(at.getText());
    const added = origin.changes.flatMap(({ at, member }) =>
      member && ts.isCallExpression(at)
        ? this.#part(member.value, origin).map((value) => `${member.name}=${value}`)
        : VALUE,
    );
    const movesPath = origin.changes.some(({ at }) => ts.isBinaryExpression(at) && !isOfQuery(at));
    const withQuery = (url: string) => `${url}${url.includes('?') ? '&' : '?'}${added.join('&')}`;
    return [...(added.length > 0 ? urls.map(withQuery) : urls), ...(movesPath ? [PATH] : [])];
  }

  #joined(list: ts.Node, separator: ts.Node | undefined, origin: Written): string[] | undefined {
    const lists = this.origins.of(list, origin.callers);
    const urls = lists.flatMap((each) => {
      if (!isWritten(each) || !ts.isArrayLiteralExpression(each.node)) return [undefined];
      const between = separator ? this.#part(separator, origin) : [','];
      const items = each.node.elements.map((item) => (ts.isSpreadElement(item) ? [PATH] : this.#part(item, each)));
      const all = each.changes.length > 0 ? [...items, [PATH]] : items;
      return product(all.flatMap((item, index) => (index > 0 ? [between, item] : [item])));
    });
    return urls.includes(undefined) ? undefined : (urls as string[]);
  }

  #called(call: ts.CallExpression, origin: Written): string[] | undefined {
    const name = lastName(call.expression) ?? '';
    const receiver = receiverOf(call.expression);
    const parts = () => call.arguments.map((each) => this.#part(each, origin));
    if (!receiver && KEEPING_FUNCTIONS.includes(name)) {
      const [values = [VALUE]] = parts();
      return name === 'encodeURIComponent'
        ? values.map((each) => (HOLE.test(each) ? VALUE : each.replace(/[/?#&]/g, encodeURIComponent)))
        : values;
    }
    if (receiver && KEEPING_METHODS.includes(name)) return this.#part(receiver, origin);
    if (receiver && name === 'concat') return product([this.#part(receiver, origin), ...parts()]);
    const isOfList = receiver && name === 'join' && call.arguments.length < 2;
    if (isOfList) return this.#joined(receiver, call.arguments[0], origin);
    if (!/^(url)?join(url)?$/i.test(name)) return undefined;
    return product(parts().flatMap((part, index) => (index > 0 ? [['/'], part] : [part])));
  }

  #spelled(origin: Written): string[] | undefined {
    const { node } = origin;
    const part = (inner: ts.Node) => this.#part(inner, origin);
    if (ts.isStringLiteralLike(node)) return [node.text];
    if (ts.isTemplateExpression(node))
      return product([
        [node.head.text],
        ...node.templateSpans.flatMap((span) => [part(span.expression), [span.literal.text]]),
      ]);
    if (ts.isBinaryExpression(node) && [Kind.PlusToken, Kind.PlusEqualsToken].includes(node.operatorToken.kind))
      return product([part(node.left), part(node.right)]);
    if (ts.isNewExpression(node)) return this.#constructed(node, origin);
    if (ts.isCallExpression(node)) return this.#called(node, origin);
    if (!ts.isPropertyAccessExpression(node) || node.name.text !== 'href') return undefined;
    const holders = this.origins.of(node.expression, origin.callers);
    return holders.every((each) => isWritten(each) && ts.isNewExpression(each.node)) ? this.urlsOf(holders) : undefined;
  }
}

export function urlsOf(origins: Origins, values: Origin[]): string[] {
  return new Evaluation(origins).urlsOf(values);
}
