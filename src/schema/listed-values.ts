// The values that a schema lists with `enum` or `const`, wherever in its composition it does so.
import type { Json } from '../json/value.js';
import { canonical } from '../runtime/validation/keywords.js';
import { includedBy, unionsOf } from './composition.js';
import type { Schema } from './normal-form.js';

/** The normal form is one such graph. A document's own spelling is the other, for what the reader must ask first. */
export interface SchemaGraph<Node> {
  included(node: Node): readonly Node[];
  unions(node: Node): (readonly Node[])[];
  values(node: Node): readonly Json[] | undefined;
  property(node: Node, name: string): Node | undefined;
}

export const NORMAL_FORM: SchemaGraph<Schema> = {
  included: ({ keywords }) => includedBy(keywords),
  unions: ({ keywords }) => unionsOf(keywords).map(({ alternatives }) => alternatives),
  values: ({ keywords }) => keywords.enum,
  property: ({ keywords }, name) => keywords.properties?.get(name),
};

/** The values that each of the lists has, in the order of the shortest. Undefined when there is no list. */
export function commonValues(lists: (readonly Json[] | undefined)[]): readonly Json[] | undefined {
  const [shortest, ...others] = lists.filter((list) => list !== undefined).sort((a, b) => a.length - b.length);
  const sets = others.map((list) => new Set(list.map(canonical)));
  return sets.length === 0 ? shortest : shortest?.filter((value) => sets.every((set) => set.has(canonical(value))));
}

/** All that a value, or with `name` its property, can be. Undefined unless the schema limits it to a list. */
export function listedValues<Node>(graph: SchemaGraph<Node>, root: Node, name?: string): readonly Json[] | undefined {
  const known = new Map<Node, readonly Json[] | undefined>();
  function valuesOf(node: Node): readonly Json[] | undefined {
    if (known.has(node)) return known.get(node);
    // A schema that leads back to itself adds no limit by that.
    known.set(node, undefined);
    const property = name === undefined ? undefined : graph.property(node, name);
    const own =
      name === undefined ? graph.values(node) : property === undefined ? undefined : listedValues(graph, property);
    const inUnions = graph.unions(node).map((alternatives) => {
      const lists = alternatives.map(valuesOf);
      return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
    });
    known.set(node, commonValues([own, ...inUnions, ...graph.included(node).map(valuesOf)]));
    return known.get(node);
  }
  return valuesOf(root);
}

/** A property that tells alternatives apart: each one that lists properties limits it to values of its own. */
export function distinguishingProperty<Node>(
  graph: SchemaGraph<Node>,
  alternatives: readonly Node[],
  namesIn: (node: Node) => string[],
): string | undefined {
  const objects = alternatives.filter((alternative) => namesIn(alternative).length > 0);
  const [first, second] = objects;
  if (first === undefined || second === undefined) return undefined;
  return namesIn(first).find((name) => {
    const lists = objects.map((alternative) => listedValues(graph, alternative, name));
    const values = lists.flatMap((list) => [...new Set(list?.map(canonical))]);
    return !lists.includes(undefined) && new Set(values).size === values.length;
  });
}
