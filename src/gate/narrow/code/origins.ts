// Follows an expression backwards, to the places where its possible values are written down. Where it cannot go on,
// the expression is its own origin, so the answer always covers every value.
import ts from 'typescript';
import { type Change, Changes } from './changes.js';
import type { References } from './references.js';
import {
  isAssignment,
  isFunction,
  isTransparent,
  lastName,
  parametersOf,
  receiverOf,
  returnsOf,
  valueIn,
  writeTo,
} from './syntax.js';

const Kind = ts.SyntaxKind;
const MAX_DEPTH = 40;
const MAX_STEPS = 5000;
const CHOICES = [Kind.QuestionQuestionToken, Kind.BarBarToken];
const PLAIN_ASSIGNMENTS = [Kind.EqualsToken, Kind.QuestionQuestionEqualsToken, Kind.BarBarEqualsToken];
/** These give back their argument. */
const IDENTITIES = ['freeze', 'queryOptions', 'infiniteQueryOptions', 'mutationOptions'];
/** These are made from an object, and hold its members. */
const COLLECTIONS = ['URLSearchParams', 'FormData', 'Headers'];

/** From a function to the one call of it that is meant. Undefined stands for its calls that cannot be seen. */
export type Callers = ReadonlyMap<ts.Node, ts.CallExpression | undefined>;
export const ANY_CALLER: Callers = new Map();

export interface Written {
  node: ts.Node;
  callers: Callers;
  /** What may be done to it on the way, if it is an object. */
  changes: Change[];
}

/** `absent` is undefined or a missing member. `hidden` is a part of something that cannot be seen into. */
export type Origin = Written | 'absent' | 'hidden';

export type Scalar = string | number | boolean | null;

export function isWritten(origin: Origin): origin is Written {
  return typeof origin === 'object';
}

export function isPresent(origins: Origin[]): boolean {
  return origins.some((origin) => origin !== 'absent');
}

/** What one search passed through. */
export class Trail {
  readonly nodes = new Set<ts.Node>();
  readonly symbols = new Set<ts.Symbol>();
  /** The functions whose parameters were looked up in all their calls. */
  readonly functions = new Set<ts.Node>();
}

function withChanges(origins: Origin[], changes: Change[]): Origin[] {
  if (changes.length === 0) return origins;
  return origins.map((each) => (isWritten(each) ? { ...each, changes: [...each.changes, ...changes] } : each));
}

function withDefault(origins: Origin[], fallback: () => Origin[]): Origin[] {
  return origins.includes('absent') ? [...origins.filter((each) => each !== 'absent'), ...fallback()] : origins;
}

export class Origins {
  readonly #changes: Changes;
  #trail: Trail | undefined;
  #depth = 0;
  #steps = 0;

  constructor(readonly references: References) {
    this.#changes = new Changes(references);
  }

  /** Runs `search`, and notes in `trail` what it passes through. */
  tracing<Result>(trail: Trail, search: () => Result): Result {
    this.#trail = trail;
    const result = search();
    this.#trail = undefined;
    return result;
  }

  of(node: ts.Node | undefined, callers: Callers = ANY_CALLER): Origin[] {
    if (!node) return ['absent'];
    const itself: Written = { node, callers, changes: [] };
    const found = this.#bounded(() => {
      this.#trail?.nodes.add(node);
      return this.#behind(node, callers) ?? [itself];
    });
    // An expression says more than `hidden` does: it has a name and a type.
    return [...new Set(found.map((each) => (each === 'hidden' ? itself : each)))];
  }

  #bounded(search: () => Origin[]): Origin[] {
    if (this.#depth === 0) this.#steps = 0;
    if (this.#depth > MAX_DEPTH || ++this.#steps > MAX_STEPS) return ['hidden'];
    this.#depth++;
    const found = search();
    this.#depth--;
    return found;
  }

  #behind(node: ts.Node, callers: Callers): Origin[] | undefined {
    const of = (inner: ts.Node | undefined) => this.of(inner, callers);
    if (isTransparent(node) || ts.isAwaitExpression(node)) return of(node.expression);
    if (ts.isConditionalExpression(node)) return [...of(node.whenTrue), ...of(node.whenFalse)];
    if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken;
      if (kind === Kind.AmpersandAmpersandToken) return ['absent', ...of(node.right)];
      return CHOICES.includes(kind)
        ? [...of(node.left).filter((each) => each !== 'absent'), ...of(node.right)]
        : undefined;
    }
    if (ts.isCallExpression(node)) return this.#returnedBy(node, callers);
    if (ts.isIdentifier(node) && node.text === 'undefined') return ['absent'];
    const receiver = receiverOf(node);
    if (!ts.isIdentifier(node) && !receiver) return undefined;

    const symbol = this.references.symbolOf(node);
    if (symbol) this.#trail?.symbols.add(symbol);
    const declared = symbol && this.#heldBy(symbol, callers);
    if (declared || !receiver) return declared;
    const names = ts.isElementAccessExpression(node) ? this.scalarsOf(of(node.argumentExpression)) : [lastName(node)];
    const holders = of(receiver);
    const all = names ?? this.namesOf(holders).names;
    return [...all.flatMap((name) => this.memberOf(holders, String(name))), ...(names ? [] : ['hidden' as const])];
  }

  /** The values of a variable, a parameter, a function, or a member of a class. */
  #heldBy(symbol: ts.Symbol, callers: Callers): Origin[] | undefined {
    const { references } = this;
    const declaration = symbol.declarations?.find(isFunction) ?? symbol.valueDeclaration;
    if (!declaration || !references.isReadable(declaration)) return undefined;
    if (ts.isClassElement(declaration) && references.mayBeOverridden(declaration)) return undefined;
    if (ts.isFunctionDeclaration(declaration) || (ts.isMethodDeclaration(declaration) && declaration.body))
      return [{ node: declaration, callers, changes: [] }];
    if (ts.isExportAssignment(declaration)) return this.of(declaration.expression, callers);
    const first = this.#declaredBy(declaration, callers);
    if (!first) return undefined;
    const later = references.readsOf(symbol).flatMap((read): Origin[] => {
      const write = writeTo(read);
      if (!write) return [];
      if (!isAssignment(write) || write.left !== read) return ['hidden'];
      const isPlain = PLAIN_ASSIGNMENTS.includes(write.operatorToken.kind);
      return isPlain ? this.of(write.right, callers) : [{ node: write, callers, changes: [] }];
    });
    const all = [...first, ...later];
    const isObject = (each: Origin) => isWritten(each) && !ts.isLiteralExpression(each.node);
    return all.length > 0 ? withChanges(all, all.some(isObject) ? this.#changes.of(symbol) : []) : undefined;
  }

  #declaredBy(declaration: ts.Node, callers: Callers): Origin[] | undefined {
    if (ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration)) {
      const loop = declaration.parent.parent;
      if (ts.isForOfStatement(loop)) return this.itemsOf(this.of(loop.expression, callers));
      if (declaration.initializer) return this.of(declaration.initializer, callers);
      return ts.isVariableStatement(loop) || ts.isPropertyDeclaration(declaration) ? [] : undefined;
    }
    if (!ts.isParameter(declaration) && !ts.isBindingElement(declaration)) return undefined;
    const given = ts.isParameter(declaration)
      ? this.#argumentsFor(declaration, callers)
      : this.#takenBy(declaration, callers);
    return withDefault(given, () => this.of(declaration.initializer, callers));
  }

  #takenBy(element: ts.BindingElement, callers: Callers): Origin[] {
    const holders = this.#declaredBy(element.parent.parent, callers) ?? ['hidden'];
    const name = ts.isObjectBindingPattern(element.parent) ? lastName(element) : undefined;
    if (name === undefined || holders.length === 0) return ['hidden'];
    // The rest holds no more than the whole does.
    return element.dotDotDotToken ? holders : this.memberOf(holders, name);
  }

  #argumentsFor(parameter: ts.ParameterDeclaration, callers: Callers): Origin[] {
    const owner = parameter.parent;
    if (parameter.dotDotDotToken) return ['hidden'];
    if (!callers.has(owner)) this.#trail?.functions.add(owner);
    const calls = callers.has(owner) ? [callers.get(owner)] : this.references.callsOf(owner);
    const index = parametersOf(owner).indexOf(parameter);
    const isItself = (given: ts.Node | undefined) =>
      given && this.references.symbolOf(given)?.valueDeclaration === parameter;
    return calls.flatMap((call) => {
      if (!call) return ['hidden'];
      return isItself(call.arguments[index]) ? [] : this.argumentOf(call, index, callers);
    });
  }

  argumentOf(call: ts.CallExpression | ts.NewExpression, index: number, callers: Callers = ANY_CALLER): Origin[] {
    const given = call.arguments?.slice(0, index + 1) ?? [];
    return given.some(ts.isSpreadElement) ? ['hidden'] : this.of(given[index], callers);
  }

  #returnedBy(call: ts.CallExpression, callers: Callers): Origin[] {
    const { expression } = call;
    if (IDENTITIES.includes(this.references.importedName(expression) ?? '') && !this.references.functionOf(expression))
      return this.argumentOf(call, 0, callers);
    return this.#resultsOf(this.of(expression, callers), call);
  }

  #resultsOf(functions: Origin[], call: ts.CallExpression | undefined): Origin[] {
    return functions.flatMap((each) => {
      if (!isWritten(each) || !isFunction(each.node) || each.node.asteriskToken) return ['hidden'];
      const callers = new Map(each.callers).set(each.node, call);
      return returnsOf(each.node).flatMap((result) => this.of(result, callers));
    });
  }

  /** The members that an object is written with. Undefined if it is not written as one. */
  #partsOf({ node, callers }: Written): readonly (ts.ObjectLiteralElementLike | Origin[])[] | undefined {
    if (ts.isObjectLiteralExpression(node))
      return node.properties.map((each) => (ts.isSpreadAssignment(each) ? this.of(each.expression, callers) : each));
    if (node.kind === Kind.NullKeyword) return [];
    const isCollection = ts.isNewExpression(node) && COLLECTIONS.includes(lastName(node.expression) ?? '');
    return isCollection ? [this.argumentOf(node, 0, callers)] : undefined;
  }

  memberOf(holders: Origin[], name: string): Origin[] {
    return holders.flatMap((holder) => (isWritten(holder) ? this.#bounded(() => this.#member(holder, name)) : holder));
  }

  #member(holder: Written, name: string): Origin[] {
    const { callers, changes } = holder;
    const parts = this.#partsOf(holder);
    let found: Origin[] = [parts ? 'absent' : 'hidden'];
    for (const part of parts ?? []) {
      if (Array.isArray(part)) {
        const spread = this.memberOf(part, name);
        const mayLack = spread.includes('absent') || spread.includes('hidden');
        found = [...spread.filter((each) => each !== 'absent'), ...(mayLack ? found : [])];
      } else if (lastName(part) === undefined) found = [...found, 'hidden'];
      else if (lastName(part) === name) found = ts.isAccessor(part) ? ['hidden'] : this.of(valueIn(part), callers);
    }
    const later = changes.flatMap(({ member }): Origin[] => {
      if (!member) return ['hidden'];
      return member.name === name ? this.of(member.value, callers) : [];
    });
    return [...found, ...later];
  }

  /** The names that an object is seen to have, and whether it may have others. */
  namesOf(holders: Origin[], depth = 0): { names: string[]; isOpen: boolean } {
    const names = holders.flatMap((holder): (string | undefined)[] => {
      if (!isWritten(holder)) return holder === 'hidden' ? [undefined] : [];
      const parts = depth < MAX_DEPTH / 8 ? this.#partsOf(holder) : undefined;
      const written = parts?.flatMap((part) => {
        if (!Array.isArray(part)) return [lastName(part)];
        const inner = this.namesOf(part, depth + 1);
        return inner.isOpen ? [...inner.names, undefined] : inner.names;
      });
      return [...(written ?? [undefined]), ...holder.changes.map(({ member }) => member?.name)];
    });
    return { names: [...new Set(names)].filter((name) => name !== undefined), isOpen: names.includes(undefined) };
  }

  itemsOf(lists: Origin[]): Origin[] {
    return lists.flatMap((list): Origin[] => {
      if (!isWritten(list)) return list === 'hidden' ? [list] : [];
      return [...this.#bounded(() => this.#items(list)), ...list.changes.map(() => 'hidden' as const)];
    });
  }

  #items({ node, callers }: Written): Origin[] {
    if (ts.isArrayLiteralExpression(node)) {
      return node.elements.flatMap((each) =>
        ts.isSpreadElement(each) ? this.itemsOf(this.of(each.expression, callers)) : this.of(each, callers),
      );
    }
    const isMapped = ts.isCallExpression(node) && receiverOf(node.expression) && lastName(node.expression) === 'map';
    return isMapped ? this.#resultsOf(this.argumentOf(node, 0, callers), undefined) : ['hidden'];
  }

  /** The only values that there can be, from literals and literal types. Undefined if there can be others. */
  scalarsOf(origins: Origin[]): Scalar[] | undefined {
    const { checker } = this.references;
    const values = origins.flatMap((origin) => {
      if (!isWritten(origin)) return origin === 'hidden' ? [undefined] : [];
      if (ts.isStringLiteralLike(origin.node)) return [origin.node.text];
      const type = checker.getTypeAtLocation(origin.node);
      return (type.isUnion() ? type.types : [type]).flatMap((each): (Scalar | undefined)[] => {
        if (each.isStringLiteral() || each.isNumberLiteral()) return [each.value];
        if (each.flags & ts.TypeFlags.BooleanLiteral) return [checker.typeToString(each) === 'true'];
        if (each.flags & ts.TypeFlags.Null) return [null];
        return each.flags & ts.TypeFlags.Undefined ? [] : [undefined];
      });
    });
    return values.includes(undefined) ? undefined : ([...new Set(values)] as Scalar[]);
  }
}
