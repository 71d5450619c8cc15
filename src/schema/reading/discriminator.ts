// A Discriminator Object, as the document spells it.

import { childPointer, pointerOfReference } from '../../json/pointer.js';
import { type Json, member, membersOf, textOf } from '../../json/value.js';

export interface Discriminator {
  /** The property that holds the tag. */
  name: string;
  /** From each tag to the pointer of the schema that it selects. */
  mapping: Map<string, string>;
  /** The pointer of the schema for every other tag, and for none. */
  fallback: string | undefined;
}

/** An entry of a mapping is a reference or a schema's name. */
function mappedPointer(target: Json): string {
  return pointerOfReference(String(target)) ?? childPointer('/components/schemas', String(target));
}

export function discriminatorOf(schema: Json | undefined): Discriminator | undefined {
  const written = member(schema, 'discriminator');
  // Swagger 2.0 gives the name alone, and documents that were converted by hand still do.
  const name = textOf(written) ?? textOf(member(written, 'propertyName'));
  if (name === undefined) return undefined;
  const fallback = member(written, 'defaultMapping');
  return {
    name,
    mapping: new Map(membersOf(member(written, 'mapping')).map(([tag, target]) => [tag, mappedPointer(target)])),
    fallback: fallback === undefined ? undefined : mappedPointer(fallback),
  };
}

/** The pointers of the schemas that a discriminator names. */
export function targetsOf({ mapping, fallback }: Discriminator): string[] {
  return [...mapping.values(), ...(fallback === undefined ? [] : [fallback])];
}
