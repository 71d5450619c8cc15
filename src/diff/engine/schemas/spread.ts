// Spreads a schema into its alternatives: one for each way to choose from all of its unions.

import { pointerKeys } from '../../../json/pointer.js';
import { conjunctsOf, type Union, unionsOf } from '../../../schema/composition.js';
import type { Schema } from '../../../schema/normal-form.js';
import { kindsOf } from '../../../schema/types.js';
import { type Outline, outlineOf } from './outline.js';
import type { AppliedSchemas } from './pair.js';

/** Combinations of several unions may number this many more than their alternatives do. */
const MAX_COMBINATIONS = 4000;

export type HeldUnion = Union & { holder: Schema };

export interface Alternative extends AppliedSchemas {
  /** The unions from which `chosen` were taken, in the same order. */
  unions: HeldUnion[];
  outline: Outline;
  /** Its innermost schema. */
  core: Schema | undefined;
}

export function unionsIn(atoms: readonly Schema[]): HeldUnion[] {
  return atoms.flatMap((holder) => unionsOf(holder.keywords).map((union) => ({ ...union, holder })));
}

/** Undefined if there are too many. */
export function spread(applied: AppliedSchemas, open: HeldUnion[]): Alternative[] | undefined {
  const done: Alternative[] = [];
  const counted = new Set<readonly Schema[]>();
  let budget = MAX_COMBINATIONS;
  const visit = (
    atoms: readonly Schema[],
    chosen: Schema[],
    unions: HeldUnion[],
    [union, ...rest]: HeldUnion[],
  ): void => {
    if (--budget < 0 || kindsOf(atoms).length === 0) return;
    if (!union) {
      const core = chosen.at(-1) ?? applied.roots[0];
      done.push({ roots: applied.roots, atoms, chosen, unions, outline: outlineOf(atoms), core });
      return;
    }
    if (!counted.has(union.alternatives)) budget += union.alternatives.length;
    counted.add(union.alternatives);
    for (const branch of union.alternatives) {
      const added = conjunctsOf([branch]).filter((atom) => !atoms.includes(atom));
      visit([...atoms, ...added], [...chosen, branch], [...unions, union], [...unionsIn(added), ...rest]);
    }
  };
  visit(applied.atoms, [], [], open);
  return budget < 0 ? undefined : done;
}

export function componentOf({ core }: Alternative): string | undefined {
  const [section, kind, name, ...deeper] = pointerKeys(core?.pointer ?? '');
  return section === 'components' && kind === 'schemas' && deeper.length === 0 ? name : undefined;
}
