// `response.json()` gives the body of a success and of a failure alike. The tests around a read tell which it is.
import ts from 'typescript';
import type { References } from '../code/references.js';
import { bare, lastName, receiverOf } from '../code/syntax.js';
import type { Outcome } from './value.js';

const Kind = ts.SyntaxKind;
const EQUALS = [Kind.EqualsEqualsEqualsToken, Kind.EqualsEqualsToken];
const DIFFERS = [Kind.ExclamationEqualsEqualsToken, Kind.ExclamationEqualsToken];
const AT_LEAST = [Kind.GreaterThanEqualsToken, Kind.GreaterThanToken];

/** Whether a node is this member of the response. */
type IsMember = (node: ts.Node, name: string) => boolean;

/** What follows from a condition that holds, or that does not. */
function implied(condition: ts.Node, holds: boolean, isMember: IsMember): Outcome | undefined {
  const node = bare(condition);
  if (isMember(node, 'ok')) return holds ? 'success' : 'failure';
  if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken)
    return implied(node.operand, !holds, isMember);
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  if (kind === (holds ? Kind.AmpersandAmpersandToken : Kind.BarBarToken))
    return implied(node.left, holds, isMember) ?? implied(node.right, holds, isMember);
  if (!isMember(node.left, 'status') || !ts.isNumericLiteral(node.right)) return undefined;
  const isFailure = Number(node.right.text) >= 300;
  if ((holds ? EQUALS : DIFFERS).includes(kind)) return isFailure ? 'failure' : 'success';
  return holds && isFailure && AT_LEAST.includes(kind) ? 'failure' : undefined;
}

function leaves(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return leaves(statement.statements.at(-1));
  return ts.isThrowStatement(statement) || ts.isReturnStatement(statement) || ts.isBreakOrContinueStatement(statement);
}

/** The conditions that are known to hold, or not to hold, when the code goes from its parent to this node. */
function conditionsOf(node: ts.Node): [condition: ts.Node, holds: boolean][] {
  const { parent } = node;
  if (ts.isIfStatement(parent) && parent.expression !== node)
    return [[parent.expression, parent.thenStatement === node]];
  if (ts.isConditionalExpression(parent) && parent.condition !== node)
    return [[parent.condition, parent.whenTrue === node]];
  // A function declaration can be called before the lines above it.
  if (!(ts.isBlock(parent) || ts.isSourceFile(parent)) || ts.isFunctionDeclaration(node)) return [];
  return parent.statements.flatMap((earlier) =>
    earlier.end <= node.pos && ts.isIfStatement(earlier) && leaves(earlier.thenStatement)
      ? [[earlier.expression, false] as [ts.Node, boolean]]
      : [],
  );
}

/** The only outcome with which the code gets to a name, given the variables that hold the response. */
export function outcomeAt(references: References, name: ts.Node, responses: Set<ts.Symbol>): Outcome | undefined {
  if (responses.size === 0 || !ts.isIdentifier(name)) return undefined;
  const isMember: IsMember = (node, member) => {
    const receiver = lastName(node) === member ? receiverOf(node) : undefined;
    const symbol = receiver && references.symbolOf(receiver);
    return symbol !== undefined && responses.has(symbol);
  };
  for (let node: ts.Node = name; node.parent; node = node.parent) {
    for (const [condition, holds] of conditionsOf(node)) {
      const outcome = implied(condition, holds, isMember);
      if (outcome) return outcome;
    }
  }
  return undefined;
}
