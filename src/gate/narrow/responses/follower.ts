import ts from 'typescript';
import type { Origin, Origins } from '../code/origins.js';
import type { References } from '../code/references.js';
import { isFunction } from '../code/syntax.js';
import type { Value } from './value.js';

/** What the models of libraries need of the flow. */
export interface Follower {
  references: References;
  origins: Origins;
  follow(node: ts.Node, value: Value | undefined): void;
  escape(value: Value, at: ts.Node | undefined): void;
  bind(declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement, value: Value): void;
  /** `callee` is called with `value` as the argument at `index`. */
  intoFunction(callee: ts.Node | undefined, index: number, value: Value | undefined): void;
}

/** Each function that `callbacks` can be is called with `value` as the argument at `index`. */
export function intoCallbacks(flow: Follower, callbacks: Origin[], index: number, value: Value, at: ts.Node): void {
  for (const callback of callbacks) {
    if (callback === 'hidden') flow.escape(value, at);
    else if (callback !== 'absent' && mayBeFunction(flow, callback.node))
      flow.intoFunction(callback.node, index, value);
  }
}

export function isUntyped({ references }: Follower, node: ts.Node): boolean {
  return (references.checker.getTypeAtLocation(node).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

function mayBeFunction(flow: Follower, node: ts.Node): boolean {
  const type = flow.references.checker.getTypeAtLocation(node);
  const isCallable = (type.isUnion() ? type.types : [type]).some((each) => each.getCallSignatures().length > 0);
  return isFunction(node) || isCallable || isUntyped(flow, node);
}
