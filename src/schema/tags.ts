import { lastKey } from '../json/pointer.js';
import { propertyNamesIn } from './field-lookup.js';
import { distinguishingProperty, NORMAL_FORM } from './listed-values.js';
import type { Schema } from './normal-form.js';
import { discriminatorOf } from './reading/discriminator.js';

/** The property whose value says which alternative of a union an object is. */
export function tagOfUnion({ keywords }: Schema, alternatives: readonly Schema[]): string | undefined {
  return keywords.discriminator ?? distinguishingProperty(NORMAL_FORM, alternatives, (one) => propertyNamesIn([one]));
}

/**
 * For a subtype that includes a base with a discriminator: the property, and the values that may name the subtype.
 * No keyword demands one of them, but a reader that switches on the property does.
 */
export function tagsIn(atoms: readonly Schema[]): { name: string; values: string[] } | undefined {
  const discriminator = atoms.map(({ source }) => discriminatorOf(source)).find(Boolean);
  if (!discriminator) return undefined;
  const named = atoms.filter(({ isReferenced }) => isReferenced).map(({ pointer }) => pointer);
  const mapped = named.flatMap((pointer) => discriminator.tagsByTarget.get(pointer) ?? []);
  return {
    name: discriminator.name,
    values: [...mapped, ...named.map(lastKey)],
  };
}
