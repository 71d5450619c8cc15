// Small questions about the syntax tree that several parts of the analysis ask.
import { relative } from 'node:path';
import ts from 'typescript';
import type { FilePlace } from '../../../consumer/project.js';

export function placeAt(file: ts.SourceFile, position: number): FilePlace {
  return { file: relative('.', file.fileName), line: file.getLineAndCharacterOfPosition(position).line + 1 };
}

export function placeOf(node: ts.Node): FilePlace {
  return placeAt(node.getSourceFile(), node.getStart());
}

/** Whether a node has the value of the one expression inside it, as parentheses and casts do. */
export function isTransparent(node: ts.Node): node is ts.Node & { expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function bare(node: ts.Node): ts.Node {
  return isTransparent(node) ? bare(node.expression) : node;
}

/** `get` in `get`, in `api.get`, and in the member `get: …`. */
export function lastName(node: ts.Node): string | undefined {
  if (ts.isMemberName(node) || ts.isStringLiteralLike(node) || ts.isNumericLiteral(node)) return node.text;
  if (ts.isElementAccessExpression(node))
    return ts.isLiteralExpression(node.argumentExpression) ? node.argumentExpression.text : undefined;
  const name = ts.isBindingElement(node) ? (node.propertyName ?? node.name) : (node as ts.NamedDeclaration).name;
  return name && lastName(name);
}

/** `api` in `api.get`. */
export function receiverOf(node: ts.Node): ts.Expression | undefined {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) ? node.expression : undefined;
}

/** The call in which a node is the function. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const { parent } = node;
  return ts.isCallExpression(parent) && parent.expression === node ? parent : undefined;
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : ts.SyntaxKind.Unknown;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** The expression or loop that gives a variable or a property another value here. */
export function writeTo(node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node ? parent : undefined;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node ? parent : undefined;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator) ? parent : undefined;
  if (ts.isDeleteExpression(parent)) return parent;
  return isInLiteral(node) || isTransparent(parent) ? writeTo(parent) : undefined;
}

/** Whether a node is an item, a member or a member's value in an array or object literal. */
export function isInLiteral({ parent }: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isSpreadElement(parent)
  );
}

export function isFunction(node: ts.Node): node is ts.FunctionLikeDeclaration & { body: ts.ConciseBody } {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

export function parametersOf({ parameters }: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return parameters.filter(({ name }) => name.getText() !== 'this');
}

/** What a function returns, with undefined for a bare `return`. */
export function returnsOf({ body }: ts.FunctionLikeDeclaration): (ts.Expression | undefined)[] {
  if (!body || !ts.isBlock(body)) return [body];
  const found: (ts.Expression | undefined)[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isReturnStatement(node)) found.push(node.expression);
    else if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  visit(body);
  return found;
}

/** The identifiers that a parameter or a variable declares. */
export function namesBoundBy(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((each) => (ts.isBindingElement(each) ? namesBoundBy(each.name) : []));
}

/** The node that holds a member's value: its initializer, its shorthand name, or the method itself. */
export function valueIn(member: ts.Node): ts.Node {
  if (ts.isPropertyAssignment(member)) return member.initializer;
  return ts.isShorthandPropertyAssignment(member) ? member.name : member;
}
