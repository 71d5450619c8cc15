import { pointerKeys } from '../json/pointer.js';
import { member, membersOf, textOf } from '../json/value.js';
import type { Schema } from './normal-form.js';
import { mappedPointer } from './reading/source-schemas.js';

/**
 * For a subtype that includes a base with a discriminator: the property, and the values that may name the subtype.
 * No keyword demands one of them, but a reader that switches on the property does.
 */
export function tagsIn(atoms: readonly Schema[]): { name: string; values: string[] } | undefined {
  const discriminator = atoms.map(({ source }) => member(source, 'discriminator')).find(Boolean);
  const name = textOf(member(discriminator, 'propertyName'));
  if (name === undefined) return undefined;
  const named = atoms.filter(({ isReferenced }) => isReferenced).map(({ pointer }) => pointer);
  const mapping = membersOf(member(discriminator, 'mapping'));
  const mapped = named.flatMap((pointer) =>
    mapping.flatMap(([tag, to]) => (mappedPointer(to) === pointer ? [tag] : [])),
  );
  return { name, values: [...mapped, ...named.flatMap((pointer) => pointerKeys(pointer).slice(-1))] };
}
