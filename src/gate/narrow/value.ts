// What the analysis knows of an expression: which part of a response it holds, and how deeply wrapped.
import type ts from 'typescript';

export const CALL = Symbol('call');
export const AWAIT = Symbol('await');
/** Any item of a list, or any member of an object. */
export const EACH = Symbol('each');

export type Key = string | typeof EACH;
export type Wrapper = Key | typeof CALL | typeof AWAIT;

/** What the code does with the data of one operation or webhook. */
export class Usage {
  /** Paths that the code reads. It may not use what lies below them. */
  readonly reached: Key[][] = [];
  /** Paths that the code uses with everything below them. */
  readonly whole: { path: Key[]; at: ts.Node | undefined }[] = [];
  /** The values that each node was followed with. */
  readonly visited = new Map<ts.Node, Value[]>();
}

export interface Value {
  usage: Usage;
  /** What must still be done to get at the data: an operation's function is [CALL, AWAIT, 'data']. */
  wrappers: Wrapper[];
  /** From the whole response to this part of it. */
  path: Key[];
}

export function wrapped(value: Value, ...wrappers: Wrapper[]): Value {
  return { ...value, wrappers: [...wrappers, ...value.wrappers] };
}

export function unwrapped(value: Value): Value {
  return { ...value, wrappers: value.wrappers.slice(1) };
}

export function awaited(value: Value): Value {
  return value.wrappers[0] === AWAIT ? awaited(unwrapped(value)) : value;
}

/** Undefined when that member holds something else, as `status` does beside `data`. */
export function memberOf(value: Value, key: Key): Value | undefined {
  const [first] = value.wrappers;
  if (first === undefined) return { ...value, path: [...value.path, key] };
  const isMatch = first === key || key === EACH || (first === EACH && key !== 'length');
  return isMatch ? unwrapped(value) : undefined;
}

export function isFunctionOrPromise({ wrappers: [first] }: Value): boolean {
  return first === CALL || first === AWAIT;
}

export function startsWith<Item>(list: readonly Item[], start: readonly Item[]): boolean {
  return start.length <= list.length && start.every((item, index) => item === list[index]);
}
