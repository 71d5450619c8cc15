// A quick look at a schema, which can tell that two alternatives share no value without asking the solver.

import { sameJson } from '../../../json/equality.js';
import type { Json } from '../../../json/value.js';
import { conjunctsOf } from '../../../schema/composition.js';
import { commonValues } from '../../../schema/listed-values.js';
import type { Schema } from '../../../schema/normal-form.js';
import { type Kind, kindsOf } from '../../../schema/types.js';

/** What tells values apart at a glance. */
export interface Outline {
  kinds: Kind[];
  values: readonly Json[] | undefined;
  /** The properties that are limited to a list. */
  tags: Map<string, readonly Json[]>;
  required: Set<string>;
}

export function outlineOf(atoms: readonly Schema[]): Outline {
  const listed = (schemas: readonly Schema[]) => commonValues(schemas.map(({ keywords }) => keywords.enum));
  const properties = atoms.flatMap(({ keywords }) => [...(keywords.properties ?? [])]);
  const tags = new Map<string, readonly Json[]>();
  for (const [name, schema] of properties) {
    const values = listed(conjunctsOf([schema]));
    if (values && values.length < (tags.get(name)?.length ?? Infinity)) tags.set(name, values);
  }
  return {
    kinds: kindsOf(atoms),
    values: listed(atoms),
    tags,
    required: new Set(atoms.flatMap(({ keywords }) => keywords.required ?? [])),
  };
}

function shareNothing(left: readonly Json[] | undefined, right: readonly Json[] | undefined): boolean {
  return left !== undefined && right !== undefined && !left.some((one) => right.some((other) => sameJson(one, other)));
}

/** True only if no value fits both. */
export function areApart(left: Outline, right: Outline): boolean {
  const common = left.kinds.filter((kind) => right.kinds.includes(kind));
  if (common.length === 0 || shareNothing(left.values, right.values)) return true;
  if (common.some((kind) => kind !== 'object')) return false;
  for (const [name, values] of left.tags) {
    if ((left.required.has(name) || right.required.has(name)) && shareNothing(values, right.tags.get(name)))
      return true;
  }
  return false;
}
