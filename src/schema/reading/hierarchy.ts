// Which named schemas extend which, through allOf.

import { childPointer, pointerOfReference, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { isObject, itemsOf, type Json, type JsonObject, member, membersOf } from '../../json/value.js';
import { reachable } from '../composition.js';
import { discriminatorOf } from './discriminator.js';
import type { SourceSchemas } from './source-schemas.js';

const SCHEMAS = '/components/schemas';

/** A schema and the parts of it that are written in its place. */
export function inlineParts(schema: Json): JsonObject[] {
  return reachable([schema], (part) => itemsOf(member(part, 'allOf'))).filter(isObject);
}

export function isAlias(schema: JsonObject): boolean {
  return schema.$ref !== undefined && schema.properties === undefined && schema.allOf === undefined;
}

export function addsProperties(schema: JsonObject): boolean {
  const parts = inlineParts(schema);
  return (
    parts.some((part) => membersOf(part.properties).length > 0 || part.discriminator !== undefined) ||
    parts.filter(({ $ref }) => $ref !== undefined).length > 1
  );
}

interface Index {
  children: Map<Json, Located[]>;
  places: Map<Json, string>;
  /** The named schemas, and the parts of them that are written in their place. */
  namedParts: Set<Json>;
}

function indexOf({ document }: SourceSchemas): Index {
  const index: Index = { children: new Map(), places: new Map(), namedParts: new Set() };
  for (const [name, value] of membersOf(valueAt(document, SCHEMAS))) {
    if (!isObject(value)) continue;
    const child = { value, pointer: childPointer(SCHEMAS, name) };
    index.places.set(value, child.pointer);
    for (const part of inlineParts(value)) {
      index.namedParts.add(part);
      const pointer = typeof part.$ref === 'string' ? pointerOfReference(part.$ref) : undefined;
      const parent = pointer === undefined ? undefined : valueAt(document, pointer);
      if (parent !== undefined && !index.children.get(parent)?.push(child)) index.children.set(parent, [child]);
    }
  }
  return index;
}

export class Hierarchy {
  #index: Index | undefined;

  constructor(readonly sources: SourceSchemas) {}

  /** Built on first use, since most documents have no discriminator. */
  private get index(): Index {
    this.#index ??= indexOf(this.sources);
    return this.#index;
  }

  /** The named schemas that include this one directly. */
  childrenOf(schema: Json): Located[] {
    return this.index.children.get(schema) ?? [];
  }

  pointerOf(schema: JsonObject): string | undefined {
    return this.index.places.get(schema);
  }

  isNamed(schema: JsonObject): boolean {
    return this.index.namedParts.has(schema);
  }

  /** The nearest schema with a discriminator among a schema and all that it includes. */
  baseOf(schema: Json | undefined): JsonObject | undefined {
    return this.sources.conjunction(schema).find(discriminatorOf);
  }

  /** The property that tells a schema from its relatives, if it has a base with a discriminator. */
  tagNameOf(schema: Json | undefined): string | undefined {
    return discriminatorOf(this.baseOf(schema))?.name;
  }

  /** The named schemas below one. Those below a second discriminator, on another property, are that one's. */
  descendantsOf(schema: JsonObject, name: string): Located[] {
    const below = ({ value }: Located) => (this.tagNameOf(value) === name ? this.childrenOf(value) : []);
    return reachable(this.childrenOf(schema), below).filter(({ value }) => value !== schema && !isAlias(value));
  }
}
