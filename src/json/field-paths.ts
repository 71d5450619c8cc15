// The paths of used fields: `items[].origin.city`. `[]` is each item of a list, and `*` each value of a map.
// A backslash makes the next character part of a name.
import { InputError } from '../support/errors.js';

export const ITEMS = Symbol('[]');
export const VALUES = Symbol('*');

export type FieldStep = string | typeof ITEMS | typeof VALUES;

export function formatFieldPath(steps: readonly FieldStep[]): string {
  const pieces = steps.map((step, index) => {
    if (step === ITEMS) return '[]';
    return (index > 0 ? '.' : '') + (step === VALUES ? '*' : step.replace(/[\\.[\]*]/g, '\\$&'));
  });
  return pieces.join('');
}

/** No steps, from the empty path, mean the whole value. */
export function parseFieldPath(path: string): FieldStep[] {
  const tokens = path.match(/\[\]|(?:\\.|[^\\.[\]])+/gs) ?? [];
  if (tokens.map((token, index) => (index === 0 || token === '[]' ? token : `.${token}`)).join('') !== path) {
    throw new InputError('bad-field-path', `"${path}" is not the path of a field`, {
      remedy: 'Write it as in items[].origin.city, with a backslash before a dot or a bracket that is part of a name.',
    });
  }
  return tokens.map((token) => (token === '[]' ? ITEMS : token === '*' ? VALUES : token.replace(/\\(.)/gs, '$1')));
}

/** Paths, merged where they start alike. */
export interface FieldTree {
  /** A path ends here, so all below is used. */
  isWhole: boolean;
  children: Map<FieldStep, FieldTree>;
}

export function fieldTree(paths: readonly (readonly FieldStep[])[]): FieldTree {
  const children = new Map<FieldStep, FieldTree>();
  for (const step of new Set(paths.flatMap(([first]) => first ?? []))) {
    // What is used of every value of a map is also used of one that is named.
    const applies = (first: FieldStep | undefined) => first === step || (first === VALUES && step !== ITEMS);
    children.set(step, fieldTree(paths.filter(([first]) => applies(first)).map((path) => path.slice(1))));
  }
  return { isWhole: paths.some((path) => path.length === 0), children };
}
