// What the analysis knows of an expression: which part of a response it holds, and how deeply wrapped.
import type ts from 'typescript';

export const CALL = Symbol('call');
export const AWAIT = Symbol('await');
/** The `mutate` of TanStack Query, which shows the data to the callbacks that it is given. */
export const MUTATE = Symbol('mutate');
/** Any item of a list, or any member of an object. */
export const EACH = Symbol('each');

export type Key = string | typeof EACH;
export type Wrapper = Key | typeof CALL | typeof AWAIT | typeof MUTATE | Holder;
export type Outcome = 'success' | 'failure';

/** An object of a library that gives the data in several ways. */
export class Holder {
  /** What must be done with each member to get at the data. */
  readonly members: ReadonlyMap<string, Wrapper[]>;

  constructor(
    members: (self: Holder) => Record<string, Wrapper[]>,
    /** Where this is given, any other member lets the data escape. */
    readonly unrelated?: string[],
  ) {
    this.members = new Map(Object.entries(members(this)));
  }
}

/** What fetch resolves to. */
export const RESPONSE = new Holder(
  (self) => ({ json: [CALL, AWAIT], clone: [CALL, self] }),
  ['ok', 'status', 'statusText', 'headers', 'url', 'redirected', 'type', 'bodyUsed'],
);

/** What the code does with a body: that of one operation or webhook, of one call, or of all thrown errors. */
export class Usage {
  /** Paths that the code reads. It may not use what lies below them. */
  readonly reached: Key[][] = [];
  /** Paths that the code uses with everything below them. */
  readonly whole: { path: Key[]; at: ts.Node | undefined }[] = [];
  /** The values that each node was followed with. */
  readonly visited = new Map<ts.Node, Value[]>();
  /** Where the result of a function goes, if not to all of its callers. */
  readonly returns = new Map<ts.Node, (result: Value) => void>();
  /** The variables that hold the Response. A test of their `ok` tells a success from a failure. */
  readonly responses = new Set<ts.Symbol>();
  /** The calls of `mutate` that start the request. */
  readonly mutations = new Set<ts.CallExpression>();
  /** Whether the body leaves in an exception. */
  isThrown = false;
  /** Whether it was followed through a hook, a component or a public method. */
  isIndirect = false;

  constructor(
    readonly outcome: Outcome,
    /** Types count only where they are generated from the slice. Elsewhere they are claims, and only reads count. */
    readonly source: 'generated' | 'own-client' | 'exception',
  ) {}
}

export interface Value {
  usage: Usage;
  /** What must still be done to get at the data: an operation's function is [CALL, AWAIT, 'data']. */
  wrappers: Wrapper[];
  /** From the whole response to this part of it. */
  path: Key[];
}

export function rootOf(usage: Usage, ...wrappers: Wrapper[]): Value {
  return { usage, wrappers, path: [] };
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
  if (first instanceof Holder) {
    const way = key === EACH ? undefined : first.members.get(key);
    return way && wrapped(unwrapped(value), ...way);
  }
  const isMatch = first === key || key === EACH || (first === EACH && key !== 'length');
  return isMatch ? unwrapped(value) : undefined;
}

export function isFunctionOrPromise({ wrappers: [first] }: Value): boolean {
  return first === CALL || first === AWAIT || first === MUTATE;
}

/** Whether the data sits in a member of the value, so that a copy of the members holds it too. */
export function isInMember({ wrappers: [first] }: Value): boolean {
  return typeof first === 'string' || first instanceof Holder;
}

export function startsWith<Item>(list: readonly Item[], start: readonly Item[]): boolean {
  return start.length <= list.length && start.every((item, index) => item === list[index]);
}
