// What functions do with a response: the consumer's own, the SDK's helpers, and JavaScript's lists and promises.
import ts from 'typescript';
import { lastName, valueIn } from '../code/syntax.js';
import type { Follower } from './follower.js';
import { AWAIT, awaited, CALL, EACH, isFunctionOrPromise, memberOf, unwrapped, type Value, wrapped } from './value.js';

const named = (names: string) => names.split(' ').map((name) => `Array.${name}`);
/** These call back with an item, its index and the list. */
const VISITORS = named('map flatMap forEach filter find findLast findIndex findLastIndex some every');
const SORTS = named('sort toSorted');
const FOLDS = named('reduce reduceRight');
const GIVE_ITEM = named('find findLast at pop shift');
const GIVE_LIST = [...SORTS, ...named('filter slice reverse toReversed concat values')];
const LOOK_ONLY = named('includes indexOf lastIndexOf push unshift keys');

/** A method is called on `value`. False means that the value escapes. */
export function calledOn(flow: Follower, call: ts.CallExpression, value: Value): boolean {
  const [wrapper = EACH] = value.wrappers;
  // Parsed JSON and promises have no methods but JavaScript's, so the name is enough where the type is `any`.
  const owner = wrapper === AWAIT ? 'Promise' : wrapper === EACH ? 'Array' : '';
  const method = flow.references.builtIn(call.expression) ?? `${owner}.${lastName(call.expression)}`;
  const [callback] = call.arguments;
  if (method === 'Promise.then') flow.intoFunction(callback, 0, awaited(value));
  else if (method === 'Promise.catch' || method === 'Promise.finally') flow.follow(call, value);
  else if (
    isFunctionOrPromise(value) ||
    ![VISITORS, SORTS, FOLDS, GIVE_ITEM, GIVE_LIST, LOOK_ONLY].flat().includes(method)
  )
    return false;
  else {
    const item = memberOf(value, EACH) as Value;
    const list = value.wrappers.length > 0 ? wrapped(item, EACH) : value;
    const given = VISITORS.includes(method) ? [item, undefined, list] : SORTS.includes(method) ? [item, item] : [];
    // With no start, a fold begins with the first item.
    if (FOLDS.includes(method) && call.arguments.length < 2) return false;
    if (FOLDS.includes(method)) given.push(undefined, item, undefined, list);
    // If the callback is unknown, the items escape, and so count as wholly used.
    const isKnown = callback !== undefined && flow.references.functionOf(callback) !== undefined;
    for (const [index, each] of given.entries())
      if (callback && (isKnown || each === item)) flow.intoFunction(callback, index, each);
    flow.follow(call, GIVE_ITEM.includes(method) ? item : GIVE_LIST.includes(method) ? list : undefined);
  }
  return true;
}

/** A function that gives `result` is handed to a method of a list or a promise. */
function calledBack(flow: Follower, call: ts.CallExpression, method: string, result: Value): boolean {
  if (method === 'Array.map') flow.follow(call, wrapped(result, EACH));
  else if (method === 'Promise.then' || method === 'Promise.catch') flow.follow(call, wrapped(awaited(result), AWAIT));
  else if (method === 'Array.flatMap') {
    const { checker } = flow.references;
    const returned = checker
      .getTypeAtLocation(call.arguments[0] ?? call)
      .getCallSignatures()[0]
      ?.getReturnType();
    const isUntyped = returned !== undefined && (returned.flags & ts.TypeFlags.Any) !== 0;
    if (!returned || !(isUntyped || checker.isArrayType(returned))) return false;
    if (isUntyped && result.wrappers.length > 0) return false;
    if (isUntyped) flow.follow(call, wrapped(result, EACH));
    flow.follow(call, wrapped(memberOf(result, EACH) as Value, EACH));
  } else return VISITORS.includes(method) || SORTS.includes(method);
  return true;
}

function dataOf(result: Value): Value | undefined {
  const settled = awaited(result);
  return settled.wrappers[0] === 'data' ? unwrapped(settled) : undefined;
}

/** `orThrow` and the paginators put the body of a failure in an exception. */
function throws(result: Value): boolean {
  const isFailure = awaited(result).wrappers[0] === 'error';
  result.usage.isThrown ||= isFailure;
  return isFailure;
}

/** `paginateBy…(fetchPage, { items, next, total })` shows each page to the three, and yields what `items` returns. */
function paginated(flow: Follower, call: ts.CallExpression, index: number, value: Value): boolean {
  const [first, second] = value.wrappers;
  if (index === 1) {
    if (first === 'items' && second === CALL) flow.follow(call, unwrapped(unwrapped(value)));
    return first === 'items' && second === CALL;
  }
  if (first === CALL && throws(unwrapped(value))) return true;
  const page = first === CALL ? dataOf(unwrapped(value)) : undefined;
  const paging = call.arguments[1];
  if (!page || !paging || !ts.isObjectLiteralExpression(paging) || paging.properties.some(ts.isSpreadAssignment))
    return false;
  for (const member of paging.properties)
    if (member.name?.getText() !== 'start') flow.intoFunction(valueIn(member), 0, page);
  return true;
}

/** `value` is an argument of a call. False means that it escapes. */
export function passedTo(flow: Follower, call: ts.CallExpression, argument: ts.Expression, value: Value): boolean {
  const { references } = flow;
  const index = call.arguments.indexOf(argument);
  if (call.arguments.slice(0, index).some(ts.isSpreadElement)) return false;
  const helper = references.isGeneratedName(call.expression) ? references.symbolOf(call.expression)?.name : undefined;
  const builtIn = references.builtIn(call.expression);
  const data = dataOf(value);
  const item = isFunctionOrPromise(value) ? undefined : memberOf(value, EACH);

  if (helper?.startsWith('paginateBy')) return paginated(flow, call, index, value);
  if (builtIn && value.wrappers[0] === CALL) return calledBack(flow, call, builtIn, unwrapped(value));
  if (helper === 'orThrow' && throws(value)) return true;
  if (helper === 'orThrow' && data) flow.follow(call, wrapped(data, AWAIT));
  else if (builtIn === 'PromiseConstructor.resolve') flow.follow(call, wrapped(awaited(value), AWAIT));
  else if (builtIn === 'PromiseConstructor.all' && item)
    flow.follow(call, wrapped(awaited(item), AWAIT, value.wrappers[0] ?? EACH));
  else if (builtIn === 'ObjectConstructor.values' && item) flow.follow(call, wrapped(item, EACH));
  else if (builtIn !== 'ArrayConstructor.isArray') flow.intoFunction(call.expression, index, value);
  return true;
}
