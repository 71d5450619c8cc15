// The body of a failure can leave in an exception, and nothing says who catches it. So every handler in the project
// counts as a reader of every thrown body.
import ts from 'typescript';
import type { References } from '../code/references.js';
import { bare, lastName, receiverOf, valueIn } from '../code/syntax.js';
import { type Follower, intoCallbacks, isUntyped } from './follower.js';
import { rootOf, Usage, unwrapped, type Value } from './value.js';

/** Where the exception of each client holds the body. */
const BODY_IN = { ApiError: ['error'], AxiosError: ['response', 'data'] } as const;
export type Exception = keyof typeof BODY_IN;

/** The argument in which a callback of this name is given an error. */
const ERROR_OPTIONS = new Map(Object.entries({ onError: 0, throwOnError: 0, onSettled: 1, retry: 1, retryDelay: 1 }));
/** These take an error and read no more than its message. */
const PASSING = ['reject', 'String', 'isAxiosError', 'isCancel'];

/** Whether an error is only thrown on, tested or turned into its message here. */
export function leavesBodyUnread(references: References, { parent }: ts.Node, { wrappers }: Value): boolean {
  const isError = Object.values(BODY_IN).some(
    (way) => way.length === wrappers.length && way.every((key, index) => key === wrappers[index]),
  );
  if (!isError) return false;
  if (ts.isCallExpression(parent)) return PASSING.includes(references.importedName(parent.expression) ?? '');
  return ts.isThrowStatement(parent) || ts.isTemplateSpan(parent);
}

function handlerIn({ expression, arguments: [first, second] }: ts.CallExpression): ts.Node | undefined {
  const name = lastName(expression);
  if (name === 'catch') return first;
  const isInterceptor = name === 'use' && lastName(receiverOf(expression) ?? expression) === 'response';
  const isLastResort =
    name === 'on' && /^(unhandledRejection|uncaughtException)$/.test(lastName(first ?? expression) ?? '');
  return name === 'then' || isInterceptor || isLastResort ? second : undefined;
}

/** Whether the object that a member is taken from may be the exception, however it got there. */
function mayBeException(flow: Follower, access: ts.Node): boolean {
  const { checker } = flow.references;
  const holder = receiverOf(access) ?? access.parent;
  const type = checker.getTypeAtLocation(bare(holder));
  const isNamed = (each: ts.Type): boolean =>
    each.isUnionOrIntersection() ? each.types.some(isNamed) : /Error$/.test(each.getSymbol()?.name ?? '');
  return isNamed(type) || isUntyped(flow, bare(holder));
}

export function followThrown(flow: Follower, exception: Exception, showError: (error: Value) => void): Usage {
  const { references, origins } = flow;
  const error = rootOf(new Usage('failure', 'exception'), ...BODY_IN[exception]);
  for (const { variableDeclaration } of references.catches)
    if (variableDeclaration) flow.bind(variableDeclaration, error);
  for (const call of references.calls) {
    const handler = handlerIn(call);
    if (handler) intoCallbacks(flow, origins.of(handler), 0, error, call);
  }
  for (const member of references.members) {
    const index = ERROR_OPTIONS.get(lastName(member) ?? '');
    if (index !== undefined) intoCallbacks(flow, origins.of(valueIn(member)), index, error, member);
  }
  const give = (access: ts.Node, value: Value) =>
    ts.isBindingElement(access) ? flow.bind(access, value) : flow.follow(access, value);
  // Of `Promise.allSettled`, and of an unhandled rejection.
  for (const access of references.accessesOf('reason')) if (references.builtIn(access)) give(access, error);
  // Frameworks hand errors to boundaries and middleware in ways of their own.
  for (const access of references.accessesOf(BODY_IN[exception][0]))
    if (mayBeException(flow, access)) give(access, unwrapped(error));
  showError(error);
  return error.usage;
}
