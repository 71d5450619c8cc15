// Where the code may change an object after it was written down.
import ts from 'typescript';
import type { References } from './references.js';
import {
  callOf,
  isAssignment,
  isInLiteral,
  isTransparent,
  lastName,
  namesBoundBy,
  parametersOf,
  receiverOf,
  writeTo,
} from './syntax.js';

const CHANGING_METHODS = ['push', 'unshift', 'splice', 'fill', 'set', 'append', 'add'];
const CHANGING_FUNCTIONS = /^(ObjectConstructor\.(assign|definePropert)|\.set$)/;
/** These leave their arguments as they are. */
const READING_LIBRARIES = /^(axios|openapi-fetch|react|@tanstack\/.*)$/;

export interface Change {
  at: ts.Node;
  /** Present where the change sets one member, as `query.status = …` and `form.append('status', …)` do. */
  member?: { name: string; value: ts.Node };
}

function memberSetAt(at: ts.Node, read: ts.Node): Change['member'] {
  if (ts.isBinaryExpression(at) && at.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    const name = receiverOf(at.left) === read ? lastName(at.left) : undefined;
    return name === undefined ? undefined : { name, value: at.right };
  }
  if (!ts.isCallExpression(at) || !['set', 'append'].includes(lastName(at.expression) ?? '')) return undefined;
  const [name, value] = at.arguments;
  const receiver = receiverOf(at.expression);
  const isOwn = receiver === read || (receiver && lastName(receiver) === 'searchParams');
  return isOwn && name && value && ts.isStringLiteralLike(name) ? { name: name.text, value } : undefined;
}

export class Changes {
  readonly #known = new Map<ts.Symbol, Change[]>();

  constructor(private readonly references: References) {}

  of(symbol: ts.Symbol): Change[] {
    const changes = this.#known.get(symbol) ?? this.#ofSymbol(symbol, new Set());
    this.#known.set(symbol, changes);
    return changes;
  }

  #ofSymbol(symbol: ts.Symbol, seen: Set<ts.Symbol>): Change[] {
    if (seen.has(symbol)) return [];
    seen.add(symbol);
    const reads = this.references.readsOf(symbol).filter((read) => !writeTo(read));
    const elsewhere = this.references.isNamedInUnreadFile(symbol) ? (symbol.declarations ?? []) : [];
    return [
      ...reads.flatMap((read) => this.#after(read, seen).map((at) => ({ at, member: memberSetAt(at, read) }))),
      ...elsewhere.map((at) => ({ at })),
    ];
  }

  #throughAlias(name: ts.BindingName, at: ts.Node, seen: Set<ts.Symbol>): ts.Node[] {
    const symbols = namesBoundBy(name).flatMap((each) => this.references.symbolOf(each) ?? []);
    return symbols.some((symbol) => this.#ofSymbol(symbol, seen).length > 0) ? [at] : [];
  }

  /** The places that may change the value of an expression, or a part of it. */
  #after(node: ts.Node, seen: Set<ts.Symbol>): ts.Node[] {
    const { references } = this;
    const { parent } = node;
    if (receiverOf(parent) === node) {
      const call = callOf(parent);
      if (call && CHANGING_METHODS.includes(lastName(parent) ?? '')) return [call];
      const write = writeTo(parent);
      if (write) return [write];
      if (!call) return this.#holdsObject(parent) ? this.#after(parent, seen) : [];
      // A list shows its items to the callback, and may give them back.
      const visitors = call.arguments.flatMap((each) => references.functionOf(each)?.parameters ?? []);
      return [
        ...visitors.flatMap(({ name }) => this.#throughAlias(name, parent, seen)),
        ...(this.#holdsObject(call) ? this.#after(call, seen) : []),
      ];
    }
    if (isAssignment(parent) || ts.isJsxExpression(parent)) return [parent];
    if (isTransparent(parent) || isInLiteral(node) || ts.isConditionalExpression(parent))
      return this.#after(parent, seen);
    if (ts.isBinaryExpression(parent)) return this.#holdsObject(parent) ? this.#after(parent, seen) : [];
    if (ts.isVariableDeclaration(parent)) return this.#throughAlias(parent.name, parent, seen);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer))
      return parent.initializer.declarations.flatMap(({ name }) => this.#throughAlias(name, parent, seen));
    if (!(ts.isCallExpression(parent) || ts.isNewExpression(parent)) || parent.expression === node) return [];

    const index = parent.arguments?.indexOf(node as ts.Expression) ?? -1;
    const own = references.functionOf(parent.expression);
    if (own) {
      const parameter = parametersOf(own)[index] ?? own.parameters.at(-1);
      return parameter ? this.#throughAlias(parameter.name, node, seen) : [];
    }
    const builtIn = references.builtIn(parent.expression);
    if (builtIn) return index === 0 && CHANGING_FUNCTIONS.test(builtIn) ? [parent] : [];
    const onlyReads =
      references.isGeneratedName(parent.expression) ||
      ['fetch', 'mutate', 'mutateAsync'].includes(lastName(parent.expression) ?? '') ||
      READING_LIBRARIES.test(references.libraryOf(parent.expression) ?? '');
    return onlyReads ? [] : [node];
  }

  #holdsObject(node: ts.Node): boolean {
    const type = this.references.checker.getTypeAtLocation(node);
    const { StringLike, NumberLike, BooleanLike, Null, VoidLike } = ts.TypeFlags;
    const scalar = StringLike | NumberLike | BooleanLike | Null | VoidLike;
    return (type.isUnion() ? type.types : [type]).some(({ flags }) => !(flags & scalar));
  }
}
