// The fields that a consumer lists as used. runtime/validation/field-paths.ts has the notation.

import type { Json } from '../json/value.js';
import { type FieldStep, fieldSteps, ITEMS, VALUES } from '../runtime/validation/field-paths.js';
import { InputError } from '../support/errors.js';

export function formatFieldPath(steps: readonly FieldStep[]): string {
  const pieces = steps.map((step, index) => {
    if (step === ITEMS) return '[]';
    return (index > 0 ? '.' : '') + (step === VALUES ? '*' : step.replace(/[\\.[\]*]/g, '\\$&'));
  });
  return pieces.join('');
}

const NAME = String.raw`(?:\\.|[^\\.[\]])+`;
const WELL_FORMED = new RegExp(String.raw`^(?:${NAME}|\[\])(?:\.${NAME}|\[\])*$`, 's');

/** No steps, from the empty path, mean the whole value. */
export function parseFieldPath(path: string): FieldStep[] {
  if (path === '') return [];
  if (!WELL_FORMED.test(path)) {
    throw new InputError('bad-field-path', `"${path}" is not the path of a field`, {
      remedy: 'Write it as in items[].origin.city, with a backslash before a dot or a bracket that is part of a name.',
    });
  }
  // Here a backslash may stand before any character.
  return fieldSteps(path.replace(/\\(.)/gs, (whole, next: string) => (/[\\.[\]*]/.test(next) ? whole : next)));
}

/** Paths, merged where they start alike. */
export interface FieldTree {
  /** A path ends here, so all below is used. */
  isWhole: boolean;
  children: Map<FieldStep, FieldTree>;
  /** For a part of a request: the only values that are sent. */
  values?: readonly Json[];
}

const WHOLE: FieldTree = { isWhole: true, children: new Map() };

export function withWhole(tree: FieldTree, names: string[]): FieldTree {
  return { ...tree, children: new Map([...tree.children, ...names.map((name) => [name, WHOLE] as const)]) };
}

/** What is read one step down. Undefined if nothing is. */
export function readAt(tree: FieldTree, step: FieldStep): FieldTree | undefined {
  if (tree.isWhole) return tree;
  return tree.children.get(step) ?? (step === ITEMS ? undefined : tree.children.get(VALUES));
}

export function readsProperty(tree: FieldTree, name: string): boolean {
  return readAt(tree, name) !== undefined;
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
