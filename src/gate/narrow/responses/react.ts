// Where React takes data: props, state and memos. https://react.dev/reference/react/hooks
import ts from 'typescript';
import { callOf } from '../code/syntax.js';
import { type Follower, intoCallbacks } from './follower.js';
import { CALL, unwrapped, type Value, wrapped } from './value.js';

const WITH_DEPENDENCIES = ['useEffect', 'useLayoutEffect', 'useMemo', 'useCallback'];

function hookCalled({ references }: Follower, callee: ts.Node): string | undefined {
  return references.libraryOf(callee) === 'react' ? references.importedName(callee) : undefined;
}

/** Whether a node is in the list that a hook only compares with the last one. */
export function isDependency(flow: Follower, { parent: list }: ts.Node): boolean {
  const call = list.parent;
  if (!ts.isArrayLiteralExpression(list) || !ts.isCallExpression(call) || call.arguments[1] !== list) return false;
  return WITH_DEPENDENCIES.includes(hookCalled(flow, call.expression) ?? '');
}

/** `setLoad` of `const [load, setLoad] = useState()` shows the value to `load`, and to each updater. */
function intoState(flow: Follower, callee: ts.Node, value: Value): boolean {
  const setter = flow.references.symbolOf(callee);
  const pattern = setter?.valueDeclaration?.parent;
  if (!setter || !pattern || !ts.isArrayBindingPattern(pattern)) return false;
  const [state, second] = pattern.elements;
  const { initializer } = pattern.parent;
  if (!state || second !== setter.valueDeclaration || !initializer || !ts.isCallExpression(initializer)) return false;
  if (hookCalled(flow, initializer.expression) !== 'useState') return false;

  const held = value.wrappers[0] === CALL ? unwrapped(value) : value;
  if (ts.isBindingElement(state)) flow.bind(state, held);
  for (const read of flow.references.readsOf(setter).filter((each) => !isDependency(flow, each))) {
    const call = callOf(read);
    const { parent } = read;
    const isGivenData =
      ts.isCallExpression(parent) && flow.references.builtIn(parent.expression)?.startsWith('Promise.');
    if (call) {
      const updaters = call.arguments.filter((each) => flow.references.functionOf(each));
      intoCallbacks(
        flow,
        updaters.flatMap((each) => flow.origins.of(each)),
        0,
        held,
        call,
      );
    } else if (!isGivenData) flow.escape(held, read);
  }
  return true;
}

/** `callee` is called with `value` as the argument at `index`. False if it is no function of React's. */
export function passedToReact(flow: Follower, callee: ts.Node, index: number, value: Value): boolean {
  if (index !== 0) return false;
  const hook = value.wrappers[0] === CALL ? hookCalled(flow, callee) : undefined;
  if (hook === 'useMemo') flow.follow(callee.parent, unwrapped(value));
  else if (hook === 'useCallback') flow.follow(callee.parent, value);
  else if (!intoState(flow, callee, value)) return false;
  value.usage.isIndirect = true;
  return true;
}

/** `value` stands in braces in JSX. False means that it escapes. */
export function passedAsProp(flow: Follower, { parent: attribute }: ts.JsxExpression, value: Value): boolean {
  if (!ts.isJsxAttribute(attribute)) return false;
  const name = attribute.name.getText();
  const { tagName } = attribute.parent.parent;
  const isHtml = /^[a-z][^.]*$/.test(tagName.getText());
  // The browser ignores what a handler returns.
  if (isHtml ? !(/^on[A-Z]/.test(name) && value.wrappers[0] === CALL) : ['key', 'ref'].includes(name)) return false;
  value.usage.isIndirect = true;
  if (!isHtml) flow.intoFunction(tagName, 0, wrapped(value, name));
  return true;
}
