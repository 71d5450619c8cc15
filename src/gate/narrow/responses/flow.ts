// Follows a response forwards through the consumer's code. Whatever it does not understand lets the value escape,
// and an escaped value counts as wholly used. So it can err only towards a larger slice.
import ts from 'typescript';
import type { Origins } from '../code/origins.js';
import type { References } from '../code/references.js';
import { callOf, lastName, parametersOf, writeTo } from '../code/syntax.js';
import { demandsOfAnnotation } from './annotations.js';
import { calledOn, passedTo } from './calls.js';
import { type Follower, isUntyped } from './follower.js';
import { outcomeAt } from './outcomes.js';
import { isDependency, passedAsProp, passedToReact } from './react.js';
import { Queries } from './tanstack-query.js';
import { leavesBodyUnread } from './thrown.js';
import {
  AWAIT,
  awaited,
  CALL,
  EACH,
  Holder,
  isFunctionOrPromise,
  isInMember,
  type Key,
  MUTATE,
  memberOf,
  RESPONSE,
  startsWith,
  unwrapped,
  type Value,
  wrapped,
} from './value.js';

const Kind = ts.SyntaxKind;
const MAX_WRAPPERS = 12;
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
  readonly references: References;
  readonly queries: Queries;

  constructor(readonly origins: Origins) {
    this.references = origins.references;
    this.queries = new Queries(this);
  }

  escape({ usage, path }: Value, at: ts.Node | undefined): void {
    usage.whole.push({ path, at });
  }

  /** `node` evaluates to `value`. */
  follow(node: ts.Node, value: Value | undefined): void {
    if (!value) return;
    const { usage, wrappers, path } = value;
    if ((outcomeAt(this.references, node, usage.responses) ?? usage.outcome) !== usage.outcome) return;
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
      if ((value.usage.source === 'generated' && isUntyped(this, node)) || !this.#step(node, value))
        this.escape(value, node);
    this.#queue.length = 0;
  }

  followReads(symbol: ts.Symbol, value: Value): void {
    const reads = this.references.readsOf(symbol);
    if (value.wrappers[0] === RESPONSE && !reads.some(writeTo)) value.usage.responses.add(symbol);
    this.#followAll(reads, value);
  }

  #followAll(reads: ts.Node[], value: Value): void {
    for (const node of reads) {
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
    if (!type || value.usage.source !== 'generated') return;
    for (const { path, isWhole } of demandsOfAnnotation(this.references, type, value.wrappers)) {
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

  #memberOf(value: Value, key: Key, at: ts.Node): Value | undefined {
    const [holder] = value.wrappers;
    const member = memberOf(value, key);
    if (holder instanceof Holder && !member && (key === EACH || holder.unrelated?.includes(key) === false))
      this.escape(value, at);
    return member;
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
        if (element.dotDotDotToken && ts.isObjectBindingPattern(name) && isInMember(value)) {
          value.usage.isIndirect = true;
          this.bind(element, value);
        } else if (element.dotDotDotToken || isFunctionOrPromise(value)) this.escape(value, element);
        else for (const key of keys) this.bind(element, this.#memberOf(value, key, element));
      }
    }
  }

  intoFunction(callee: ts.Node | undefined, index: number, value: Value | undefined): void {
    if (!value) return;
    const target = callee && this.references.functionOf(callee);
    const parameters = target ? parametersOf(target) : [];
    const isOpen =
      parameters.slice(0, index + 1).some((each) => each.dotDotDotToken) ||
      /\barguments\b/.test(target?.getText() ?? '');
    const parameter = parameters[index];
    if (!target && callee && passedToReact(this, callee, index, value)) return;
    if (!target || isOpen) this.escape(value, callee);
    else if (parameter) this.bind(parameter, value);
  }

  #returned(node: ts.Node, value: Value): boolean {
    const from = ts.findAncestor(node.parent, ts.isFunctionLike) as ts.FunctionLikeDeclaration | undefined;
    if (!from || from.asteriskToken) return false;
    const modifiers = ts.getCombinedModifierFlags(from);
    const result = modifiers & ts.ModifierFlags.Async ? wrapped(awaited(value), AWAIT) : value;
    this.#annotated(from.type, result);
    const onward = value.usage.returns.get(from);
    if (onward) {
      onward(result);
      return true;
    }
    const isPrivate =
      ts.isMethodDeclaration(from) && (modifiers & ts.ModifierFlags.Private || ts.isPrivateIdentifier(from.name));
    const isExpression = ts.isArrowFunction(from) || ts.isFunctionExpression(from);
    const isNamed = from.name !== undefined && (isPrivate || isExpression || ts.isFunctionDeclaration(from));
    if (isExpression) this.follow(from, wrapped(result, CALL));
    if (isNamed) this.#followName(from.name, wrapped(result, CALL));
    if (isExpression || isNamed) return true;
    if (!ts.isMethodDeclaration(from)) return false;
    value.usage.isIndirect = true;
    const method = wrapped(result, CALL);
    return ts.isClassLike(from.parent) ? this.#intoClass(from, method) : this.#intoObject(from, method);
  }

  #intoObject(member: ts.ObjectLiteralElementLike, value: Value): boolean {
    // A method or an accessor beside it could read it through `this`.
    const usesThis = (each: ts.Node) =>
      !(ts.isPropertyAssignment(each) && !ts.isFunctionExpression(each.initializer)) && /\bthis\b/.test(each.getText());
    const object = member.parent as ts.ObjectLiteralExpression;
    if (object.properties.some(usesThis)) return false;
    value.usage.isIndirect ||= /\bthis\b/.test(object.getText()) || !member.name;
    if (!member.name) this.follow(object, value);
    else for (const key of this.#keysOf(member.name, true)) this.follow(object, wrapped(value, key));
    return true;
  }

  #intoClass(member: ts.NamedDeclaration, value: Value): boolean {
    const reads = this.references.readsOfMember(member);
    value.usage.isIndirect = true;
    this.#followAll(reads ?? [], value);
    return reads !== undefined;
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

  #isOwnMember(access: ts.Node): boolean {
    const declaration = this.references.symbolOf(access)?.valueDeclaration;
    return !!declaration && ts.isObjectLiteralExpression(declaration.parent) && !ts.isMethodDeclaration(declaration);
  }

  #accessed(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, value: Value): boolean {
    const call = callOf(access);
    const keys = ts.isPropertyAccessExpression(access)
      ? [access.name.text]
      : this.#keysOf(access.argumentExpression, false);
    const [first, second] = value.wrappers;
    if (!(first instanceof Holder)) {
      const holdsFunction = second === CALL || second === MUTATE;
      // A function beside the data, as a custom hook returns, is not given the data.
      const isSibling = typeof first === 'string' && first !== lastName(access) && this.#isOwnMember(access);
      value.usage.isIndirect ||= isSibling && call !== undefined;
      // Data holds no functions, so a call is to a method, unless the code itself has put a function there.
      if (call && !holdsFunction && !isSibling) return calledOn(this, call, value);
      if (isFunctionOrPromise(value) || (holdsFunction && this.references.builtIn(access))) return false;
    }
    for (const key of keys) this.follow(access, this.#memberOf(value, key, access));
    return true;
  }

  /** Follows a value from an expression to its parent node. False means that it escapes there. */
  #step(node: ts.Node, value: Value): boolean {
    const { parent } = node;
    if (value.usage.source === 'exception' && leavesBodyUnread(this.references, node, value)) return true;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      return parent.expression === node && this.#accessed(parent, value);
    }
    if (ts.isBinaryExpression(parent)) return this.#operand(node, parent, value);
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return this.#returned(node, value);
    if (ts.isCallExpression(parent) && parent.expression !== node)
      return this.queries.passedTo(parent, node, value) ?? passedTo(this, parent, node as ts.Expression, value);
    if (ts.isCallExpression(parent) && value.wrappers[0] === MUTATE) return this.queries.mutated(parent, value);
    if (isDependency(this, node)) {
      value.usage.isIndirect = true;
      return true;
    }
    if (ts.isJsxExpression(parent)) return passedAsProp(this, parent, value);
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.#intoObject(parent, value);
    if (ts.isSpreadAssignment(parent)) return isInMember(value) && this.#intoObject(parent, value);
    if (ts.isPropertyDeclaration(parent)) return value.wrappers[0] === CALL && this.#intoClass(parent, value);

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
    } else
      return (
        SHALLOW_TESTS.includes(parent.kind) ||
        (ts.isPrefixUnaryExpression(parent) && parent.operator === Kind.ExclamationToken)
      );
    return true;
  }
}
