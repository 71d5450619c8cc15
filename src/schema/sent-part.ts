// The values that one consumer may send, when it has listed the parts of its requests.

import { type FieldStep, ITEMS, VALUES } from '../runtime/validation/field-paths.js';
import { conjunctsOf, consequencesOf, unionOf, unionsOf } from './composition.js';
import { propertyNamesIn, schemasBelow } from './field-lookup.js';
import type { FieldTree } from './field-paths.js';
import { ANYTHING, JSON_TYPES, NOTHING, Schema } from './normal-form.js';
import { type Kind, kindsMeant, possibleKinds } from './types.js';

/** A part that has no value at all. */
export const NEVER_SENT: FieldTree = { isWhole: false, children: new Map(), values: [] };

/** What is sent one step down. Undefined if that may be anything. What the contract requires is sent, listed or not. */
export function sentAt(tree: FieldTree | undefined, step: FieldStep, isRequired = false): FieldTree | undefined {
  if (!tree) return undefined;
  // The values that are listed for a list are those of its items.
  if (step === ITEMS) return tree.children.get(ITEMS) ?? (tree.values && tree);
  const listed = tree.children.get(step) ?? tree.children.get(VALUES);
  if (listed && listed !== NEVER_SENT) return listed;
  return tree.isWhole || isRequired ? undefined : NEVER_SENT;
}

/** Whether the consumer names a part, and so is known to send it. */
export function isKnownToBeSent(tree: FieldTree | undefined, name: string): boolean {
  const part = tree?.children.get(name);
  return part !== undefined && part !== NEVER_SENT;
}

export function isRequiredBy(schemas: readonly Schema[], name: string): boolean {
  return conjunctsOf(schemas).some(({ keywords }) => keywords.required?.includes(name));
}

/**
 * The properties that are sent because the schemas require them. That goes for an alternative too, unless other
 * alternatives account for all that the consumer lists.
 */
export function namesImplied(schemas: readonly Schema[], tree: FieldTree, above: readonly Schema[] = []): string[] {
  const atoms = conjunctsOf(schemas).filter((atom) => !above.includes(atom));
  const always = [...atoms, ...atoms.flatMap(consequencesOf)].flatMap(({ keywords }) => keywords.required ?? []);
  const isListed = (name: string) => isKnownToBeSent(tree, name);
  const inUnions = atoms
    .flatMap(({ keywords }) => unionsOf(keywords))
    .flatMap(({ alternatives }) => {
      const objects = alternatives
        .filter((one) => possibleKinds(one).includes('object'))
        .map((one) => ({ names: propertyNamesIn([one]), implied: namesImplied([one], tree, [...above, ...atoms]) }));
      const complete = objects.filter(({ implied }) =>
        implied.every((name) => isListed(name) || always.includes(name)),
      );
      const isUnexplained = (name: string) => isListed(name) && !complete.some(({ names }) => names.includes(name));
      return objects
        .filter(({ names }) => complete.length === 0 || names.some(isUnexplained))
        .flatMap(({ implied }) => implied);
    });
  return [...new Set([...always, ...inUnions])];
}

/** The limit that `tree` puts on the values of `schemas`. It holds beside them, and does not repeat them. */
export function sentPartOf(schemas: readonly Schema[], tree: FieldTree | undefined): Schema {
  if (!tree || tree.isWhole) return ANYTHING;
  if (tree === NEVER_SENT) return NOTHING;
  const kinds = kindsMeant(schemas);
  if (tree.values) {
    const listed = new Schema({ enum: tree.values });
    return kinds.includes('array')
      ? new Schema(unionOf([listed, new Schema({ type: ['array'], items: listed })]))
      : listed;
  }
  const below = (step: FieldStep, isRequired = false) =>
    sentPartOf(schemasBelow(schemas, step), sentAt(tree, step, isRequired));
  const possible = schemas.flatMap((schema) => possibleKinds(schema));
  const required = namesImplied(schemas, tree);
  const named = [...tree.children.keys()].filter((step) => typeof step === 'string');
  const names = new Set([...propertyNamesIn(schemas), ...required, ...named]);
  return new Schema({
    // This limits nothing more, and lets a type be printed for each kind.
    ...(kinds.length > 0 && { type: JSON_TYPES.filter((type) => possible.includes(type as Kind)) }),
    ...(names.size > 0 && {
      properties: new Map([...names].map((name) => [name, below(name, required.includes(name))])),
    }),
    additionalProperties: below(VALUES),
    ...(tree.children.has(ITEMS) && { items: below(ITEMS) }),
  });
}
