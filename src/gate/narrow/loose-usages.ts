// What cannot be followed but may still be a request: a URL that no known client takes, a call of another SDK, and
// anything in a file that is not compiled. The operations that these may reach are kept whole.
import ts from 'typescript';
import type { FilePlace } from '../../consumer/project.js';
import type { Operation } from '../../openapi/operations.js';
import type { SourceText } from '../uses.js';
import type { Origins, Trail } from './code/origins.js';
import type { References } from './code/references.js';
import { callOf, isTransparent, lastName, parametersOf, placeOf, receiverOf } from './code/syntax.js';
import type { RoutedContract } from './http-usages.js';
import { VERBS } from './requests/clients.js';
import type { Routes } from './requests/routes.js';
import { KEEPING_METHODS, urlsOf } from './requests/url-expressions.js';
import { BASE, isOpaque, PATH, parseUrl } from './requests/url-pattern.js';
import { type Constants, requestLines, urlsInText } from './requests/url-text.js';

const OTHER_CLIENTS = /^(ky|got|ofetch|superagent|wretch|undici|needle|request|swr|@angular\/common)$/;
/** Their paths are those of the consumer's own pages, routes and mocks, or only help to test. */
const NOT_CLIENTS =
  /router|^(next|express|express-serve-static-core|fastify|hono|koa|msw|nock|supertest|wouter|vitest|@vitest\/.*|jest|mocha)$/;
const NOT_REQUESTS = /^(navigate|redirect|goto|visit|require|describe|it|test|expect|\w*Error)$/;

/** The operations that a text may reach if it is a URL. */
export function reachedBy(routes: Routes, text: string, method?: string): Operation[] {
  // What ends in a slash is waiting for more.
  const spellings = /[^/]\/$/.test(text) ? [text, text + PATH] : [text];
  return spellings.flatMap((spelling) => {
    const url = parseUrl(spelling);
    const isPath = text.includes('/') && !/^\.\.?\//.test(text) && !url.segments.some((each) => /\s/.test(each));
    if (!isPath || isOpaque(url)) return [];
    const given = url.method ?? method;
    // It may be the end of a URL whose start is written elsewhere.
    const start = url.start === 'slash' ? 'base' : url.start;
    return routes.match({ ...url, start }, given ? [given] : undefined, false).map(({ operation }) => operation);
  });
}

/** The largest expression that a text is only a piece of. */
function wholeText(node: ts.Node): ts.Node {
  const { parent } = node;
  if (ts.isTemplateSpan(parent)) return wholeText(parent.parent);
  const isJoined = ts.isBinaryExpression(parent) && ['+', '+=', '??', '||'].includes(parent.operatorToken.getText());
  const isChosen = ts.isConditionalExpression(parent) && parent.condition !== node;
  const isUrl = ts.isNewExpression(parent) && lastName(parent.expression) === 'URL';
  const isKept = receiverOf(parent) === node && [...KEEPING_METHODS, 'join', 'concat'].includes(lastName(parent) ?? '');
  const isListed = ts.isArrayLiteralExpression(parent) && lastName(parent.parent) === 'join';
  const isCalled = callOf(node) !== undefined;
  return isTransparent(parent) || isJoined || isChosen || isUrl || isKept || isListed || isCalled
    ? wholeText(parent)
    : node;
}

function isQueryKey(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isArrayLiteralExpression(parent) &&
    ts.isPropertyAssignment(parent.parent) &&
    lastName(parent.parent) === 'queryKey'
  );
}

/** Whether a text stands where it cannot lead to a request. */
function isNoRequest(references: References, node: ts.Node): boolean {
  const { parent } = node;
  const attribute = ts.isJsxExpression(parent) ? parent.parent : parent;
  if (ts.isJsxAttribute(attribute)) {
    const isLink = /Link$/.test(attribute.parent.parent.tagName.getText());
    return isLink || ['to', 'path', 'key', 'className'].includes(attribute.name.getText());
  }
  if (ts.isPropertyAssignment(parent) && parent.name !== node) {
    const isRoute = parent.parent.properties.some((each) => /^(element|[cC]omponent)$/.test(lastName(each) ?? ''));
    return isRoute || lastName(parent) === 'to';
  }
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    const callee = parent.expression;
    const builtIn = references.builtIn(callee) ?? '';
    const own = references.functionOf(callee);
    const parameter = own && parametersOf(own)[parent.arguments?.indexOf(node as ts.Expression) ?? -1];
    const isPassedToItself = parameter !== undefined && references.symbolOf(node)?.valueDeclaration === parameter;
    return (
      isPassedToItself ||
      callee.kind === ts.SyntaxKind.ImportKeyword ||
      /^(console\.|(Readonly)?(String|Map|RegExp|History|Location)\.(?!set))/.test(builtIn || callee.getText()) ||
      /^Console\./.test(builtIn) ||
      NOT_REQUESTS.test(lastName(callee) ?? '') ||
      NOT_CLIENTS.test(references.libraryOf(callee) ?? '')
    );
  }
  // It is compared, tested or assigned to.
  if (ts.isBinaryExpression(parent)) return parent.left === node || /^[=!]==?$/.test(parent.operatorToken.getText());
  return (
    receiverOf(parent) === node ||
    ts.isLiteralTypeNode(parent) ||
    ts.isTypeElement(parent) ||
    ts.isImportDeclaration(parent) ||
    ts.isExportDeclaration(parent) ||
    ts.isCaseClause(parent) ||
    ts.isIfStatement(parent) ||
    ts.isIterationStatement(parent, false) ||
    ts.isConditionalExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isTypeOfExpression(parent)
  );
}

function isOtherClient(references: References, call: ts.CallExpression): boolean {
  const name = lastName(call.expression) ?? '';
  const isRequest = VERBS.includes(name) || ts.isIdentifier(call.expression);
  return isRequest && call.arguments.length > 0 && OTHER_CLIENTS.test(references.libraryOf(call.expression) ?? '');
}

/** The method in `ky.post(url)` and in `request.open('POST', url)`. */
function methodBeside(references: References, { parent }: ts.Node): string | undefined {
  if (!ts.isCallExpression(parent)) return undefined;
  const given = parent.arguments.filter(ts.isStringLiteralLike).map(({ text }) => text.toLowerCase());
  const called =
    receiverOf(parent.expression) && !references.builtIn(parent.expression) ? lastName(parent.expression) : '';
  return [...given, called?.toLowerCase()]
    .find((each) => each !== 'query' && VERBS.includes(each ?? ''))
    ?.toUpperCase();
}

export class LooseUsages {
  /** The requests whose URL cannot be read. */
  readonly opaque: FilePlace[] = [];

  constructor(private readonly contracts: RoutedContract[]) {}

  #keep(url: string, method: string | undefined, place: FilePlace): void {
    for (const { routes, usages } of this.contracts)
      for (const operation of reachedBy(routes, url, method)) usages.keepWhole(operation, place);
  }

  /** `followed` is what the calls of known clients have accounted for. */
  noteScripts(origins: Origins, followed: Trail, hasOpaqueCalls: boolean): void {
    const { references } = origins;
    const texts = references.texts.filter((node) => node.getText().includes('/'));
    // A constant that a known client takes may go elsewhere too.
    const reads = [...followed.symbols].flatMap((symbol) => {
      const name = references.isNamedInUnreadFile(symbol) && ts.getNameOfDeclaration(symbol.valueDeclaration);
      return [...references.readsOf(symbol).filter((each) => !ts.isBindingElement(each)), ...(name ? [name] : [])];
    });
    for (const node of new Set([...texts, ...reads].filter((each) => !followed.nodes.has(each)).map(wholeText))) {
      // In a test, such a text is a mock or an assertion.
      if (references.isInTest(node)) continue;
      // A key is a URL only for a query function that takes it from there.
      if (followed.nodes.has(node) || isNoRequest(references, node) || (isQueryKey(node) && !hasOpaqueCalls)) continue;
      for (const url of urlsOf(origins, origins.of(node)))
        this.#keep(url, methodBeside(references, node), placeOf(node));
    }
    for (const call of references.calls.filter((each) => isOtherClient(references, each))) {
      const [first] = call.arguments;
      const type = references.checker.getTypeAtLocation(first ?? call);
      if (!first || !(type.flags & (ts.TypeFlags.StringLike | ts.TypeFlags.Any))) continue;
      for (const url of urlsOf(origins, origins.of(first))) {
        const whole = parseUrl(url).start === 'nothing' ? `${BASE}/${url}` : url;
        if (isOpaque(parseUrl(whole))) this.opaque.push(placeOf(call));
        else this.#keep(whole, methodBeside(references, first), placeOf(call));
      }
    }
  }

  noteText(source: SourceText, constants: Constants, file: string): void {
    const urls = urlsInText(source, constants);
    for (const { url, method, line } of urls) this.#keep(url, method, { file, line });
    const readable = urls.filter(({ url }) => parseUrl(url).segments.length > 0 && !isOpaque(parseUrl(url)));
    // The URL of a request stands in its line, or close to it.
    const isBlind = (line: number) => !readable.some((url) => Math.abs(url.line - line) <= 3);
    this.opaque.push(
      ...requestLines(source)
        .filter(isBlind)
        .map((line) => ({ file, line })),
    );
  }
}

const squeezed = (name: string) => name.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();

/** A name of one word, such as `delete`, is in any code. */
export function hasTellingName({ kind, operationId = '' }: Operation): boolean {
  return kind === 'path' && /[a-z][A-Z]|[a-zA-Z][^a-zA-Z\d][a-zA-Z]/.test(operationId);
}

/** Another SDK names its functions after the operations: `api.getLoad`, or `issues.listForRepo` for `issues/list-for-repo`. */
export function noteOtherSdks(references: References, operations: Operation[], { usages }: RoutedContract): void {
  const named = operations.filter(hasTellingName);
  const byName = new Map(named.map((each) => [squeezed(each.operationId ?? ''), each]));
  for (const { expression } of references.calls) {
    const [name = '', group = ''] = [expression, receiverOf(expression)].map((each) => each && lastName(each));
    const operation = byName.get(squeezed(name)) ?? byName.get(squeezed(group + name));
    const declarations = operation && references.symbolOf(expression)?.declarations;
    const isForeign = (each: ts.Node) => each.getSourceFile().isDeclarationFile && !references.builtIn(expression);
    if (operation && (declarations?.some(isForeign) ?? true)) usages.keepWhole(operation, placeOf(expression));
  }
}
