// Follows a response forwards through the consumer's code. Whatever it does not understand lets the value escape,
// and an escaped value counts as wholly used. So it can err only towards a larger slice.
import ts from 'typescript';
import { demandsOfAnnotation } from './annotations.js';
import { calledOn, type Follower, passedTo } from './calls.js';
import type { References } from './references.js';
import {
  AWAIT,
  awaited,
  CALL,
  EACH,
  isFunctionOrPromise,
  type Key,
  memberOf,
  startsWith,
  unwrapped,
  type Value,
  wrapped,
} from './value.js';

const Kind = ts.SyntaxKind;
const MAX_WRAPPERS = 8;
const MAX_VISITS = 64;
const COMPARISONS = [
  Kind.EqualsEqualsEqualsToken,
  Kind.ExclamationEqualsEqualsToken,
  Kind.EqualsEqualsToken,
  Kind.ExclamationEqualsToken,
  Kind.InstanceOfKeyword,
];
const CHOICES = [Kind.QuestionQuestionToken, Kind.BarBarToken];
/** These test a value without reading any of its fields. */
const SHALLOW_TESTS = [
  Kind.ExpressionStatement,
  Kind.VoidExpression,
  Kind.TypeOfExpression,
  Kind.IfStatement,
  Kind.WhileStatement,
  Kind.DoStatement,
  Kind.ForStatement,
  Kind.SwitchStatement,
  Kind.CaseClause,
];

export class Flow implements Follower {
  readonly #queue: [ts.Node, Value][] = [];

  constructor(
    readonly references: References,
    readonly isGenerated: (declaration: ts.Node) => boolean,
  ) {}

  escape({ usage, path }: Value, at: ts.Node | undefined): void {
    usage.whole.push({ path, at });
  }

  /** `node` evaluates to `value`. */
  follow(node: ts.Node, value: Value | undefined): void {
    if (!value) return;
    const { usage, wrappers, path } = value;
    const earlier = usage.visited.get(node) ?? [];
    const alike = earlier.filter(
      (each) => each.wrappers.length === wrappers.length && startsWith(wrappers, each.wrappers),
    );
    const shorter = alike.filter((each) => startsWith(path, each.path));
    if (shorter.some((each) => each.path.length === path.length)) return;
    // Reaching the same node with a deeper part of the same value means recursion, which has no deepest field.
    if (shorter.length > 0 || wrappers.length > MAX_WRAPPERS || earlier.length > MAX_VISITS) this.escape(value, node);
    else {
      usage.visited.set(node, [...earlier, value]);
      usage.reached.push(path);
      this.#queue.push([node, value]);
    }
  }

  run(): void {
    for (const [node, value] of this.#queue)
      if (this.#isUntyped(node) || !this.#step(node, value)) this.escape(value, node);
    this.#queue.length = 0;
  }

  #isUntyped(node: ts.Node): boolean {
    return (this.references.checker.getTypeAtLocation(node).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  }

  followReads(symbol: ts.Symbol, value: Value): void {
    for (const node of this.references.readsOf(symbol)) {
      const { parent } = node;
      if (ts.isBinaryExpression(parent) && parent.left === node && parent.operatorToken.kind === Kind.EqualsToken)
        continue;
      if (ts.isBindingElement(node)) this.bind(node, value);
      else this.follow(node, value);
    }
  }

  #followName(name: ts.Node, value: Value): void {
    const symbol = this.references.symbolOf(name);
    if (!symbol || this.references.isReadElsewhere(symbol)) this.escape(value, name);
    else this.followReads(symbol, value);
  }

  #annotated(type: ts.TypeNode | undefined, value: Value): void {
    if (!type) return;
    for (const { path, isWhole } of demandsOfAnnotation(this, type, value.wrappers)) {
      const part = { ...value, path: [...value.path, ...path] };
      if (isWhole) this.escape(part, type);
      else value.usage.reached.push(part.path);
    }
  }

  /** The keys that an index or a property's name can be. */
  #keysOf(node: ts.Node, isName: boolean): Key[] {
    if (isName && !ts.isComputedPropertyName(node)) return [(node as ts.Identifier).text];
    const type = this.references.checker.getTypeAtLocation(ts.isComputedPropertyName(node) ? node.expression : node);
    const options = type.isUnion() ? type.types : [type];
    return options.map((each) => (each.isStringLiteral() || each.isNumberLiteral() ? String(each.value) : EACH));
  }

  bind(
    declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
    value: Value | undefined,
  ): void {
    if (!value) return;
    const { name } = declaration;
    value.usage.reached.push(value.path);
    if (!ts.isBindingElement(declaration)) this.#annotated(declaration.type, value);
    if (ts.isIdentifier(name)) this.#followName(name, value);
    else {
      for (const [index, element] of name.elements.entries()) {
        if (!ts.isBindingElement(element)) continue;
        const keys = ts.isArrayBindingPattern(name)
          ? [String(index)]
          : this.#keysOf(element.propertyName ?? element.name, true);
        if (element.dotDotDotToken || isFunctionOrPromise(value)) this.escape(value, element);
        else for (const key of keys) this.bind(element, memberOf(value, key));
      }
    }
  }

  intoFunction(callee: ts.Node | undefined, index: number, value: Value | undefined): void {
    if (!value) return;
    const target = callee && (ts.isMethodDeclaration(callee) ? callee : this.references.functionOf(callee));
    const parameters = target?.parameters.filter(({ name }) => name.getText() !== 'this') ?? [];
    const isOpen =
      parameters.slice(0, index + 1).some((each) => each.dotDotDotToken) ||
      /\barguments\b/.test(target?.getText() ?? '');
    const parameter = parameters[index];
    if (!target || isOpen) this.escape(value, callee);
    else if (parameter) this.bind(parameter, value);
  }

  #returned(node: ts.Node, value: Value): boolean {
    const from = ts.findAncestor(node.parent, ts.isFunctionLike) as ts.FunctionLikeDeclaration | undefined;
    if (!from || from.asteriskToken) return false;
    const modifiers = ts.getCombinedModifierFlags(from);
    const result = modifiers & ts.ModifierFlags.Async ? wrapped(awaited(value), AWAIT) : value;
    this.#annotated(from.type, result);
    // Anyone who holds the object can call a method that is not private.
    const isPrivate =
      ts.isMethodDeclaration(from) && (modifiers & ts.ModifierFlags.Private || ts.isPrivateIdentifier(from.name));
    const isExpression = ts.isArrowFunction(from) || ts.isFunctionExpression(from);
    const isNamed = from.name !== undefined && (isPrivate || isExpression || ts.isFunctionDeclaration(from));
    if (isExpression) this.follow(from, wrapped(result, CALL));
    if (isNamed) this.#followName(from.name, wrapped(result, CALL));
    return isExpression || Boolean(isNamed);
  }

  #operand(node: ts.Node, parent: ts.BinaryExpression, value: Value): boolean {
    const { left, operatorToken } = parent;
    const { kind } = operatorToken;
    if (
      CHOICES.includes(kind) ||
      (node !== left && (kind === Kind.AmpersandAmpersandToken || kind === Kind.CommaToken))
    ) {
      this.follow(parent, value);
    } else if (kind === Kind.InKeyword && node !== left) {
      for (const key of this.#keysOf(left, false)) value.usage.reached.push(memberOf(value, key)?.path ?? value.path);
    } else if (kind === Kind.EqualsToken && node !== left) {
      const declaration = ts.isIdentifier(left) ? this.references.symbolOf(left)?.valueDeclaration : undefined;
      if (!declaration || !(ts.isVariableDeclaration(declaration) || ts.isParameter(declaration))) return false;
      this.bind(declaration, value);
      this.follow(parent, value);
    } else return [...COMPARISONS, Kind.AmpersandAmpersandToken, Kind.CommaToken, Kind.EqualsToken].includes(kind);
    return true;
  }

  #accessed(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, value: Value): boolean {
    const { parent } = access;
    const keys = ts.isPropertyAccessExpression(access)
      ? [access.name.text]
      : this.#keysOf(access.argumentExpression, false);
    // Data holds no functions, so a call is to a method, unless the code itself has put a function there.
    if (ts.isCallExpression(parent) && parent.expression === access && value.wrappers[1] !== CALL)
      return calledOn(this, parent, value);
    if (isFunctionOrPromise(value) || (value.wrappers[1] === CALL && this.references.builtIn(access))) return false;
    for (const key of keys) this.follow(access, memberOf(value, key));
    return true;
  }

  /** Follows a value from an expression to its parent node. False means that it escapes there. */
  #step(node: ts.Node, value: Value): boolean {
    const { parent } = node;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      return parent.expression === node && this.#accessed(parent, value);
    }
    if (ts.isBinaryExpression(parent)) return this.#operand(node, parent, value);
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return this.#returned(node, value);
    if (ts.isCallExpression(parent) && parent.expression !== node)
      return passedTo(this, parent, node as ts.Expression, value);

    if (ts.isCallExpression(parent) && value.wrappers[0] === CALL) this.follow(parent, unwrapped(value));
    else if (ts.isParenthesizedExpression(parent) || ts.isNonNullExpression(parent)) this.follow(parent, value);
    else if (ts.isAwaitExpression(parent)) this.follow(parent, awaited(value));
    else if (ts.isAssertionExpression(parent) || ts.isSatisfiesExpression(parent)) {
      if (!ts.isConstTypeReference(parent.type)) this.#annotated(parent.type, value);
      this.follow(parent, value);
    } else if (ts.isConditionalExpression(parent)) this.follow(parent, parent.condition === node ? undefined : value);
    else if (ts.isVariableDeclaration(parent) || ts.isBindingElement(parent)) this.bind(parent, value);
    else if (
      ts.isForOfStatement(parent) &&
      ts.isVariableDeclarationList(parent.initializer) &&
      !isFunctionOrPromise(value)
    ) {
      const item = memberOf(value, EACH);
      for (const each of parent.initializer.declarations)
        this.bind(each, item && parent.awaitModifier ? awaited(item) : item);
    } else if (ts.isArrayLiteralExpression(parent) && !parent.elements.some(ts.isSpreadElement)) {
      // A position tells the items of a tuple apart. An array's items can move.
      const isTuple = this.references.checker.isTupleType(this.references.checker.getTypeAtLocation(parent));
      this.follow(parent, wrapped(value, isTuple ? String(parent.elements.indexOf(node as ts.Expression)) : EACH));
    } else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
      // A method or an accessor beside it could read it through `this`.
      if (/\bthis\b/.test(parent.parent.getText())) return false;
      for (const key of this.#keysOf(parent.name, true)) this.follow(parent.parent, wrapped(value, key));
    } else
      return (
        SHALLOW_TESTS.includes(parent.kind) ||
        (ts.isPrefixUnaryExpression(parent) && parent.operator === Kind.ExclamationToken)
      );
    return true;
  }
}
