// The schemas that get a name of their own, shared by the printers of types, validators and Zod schemas.

import { childPointer, pointerKeys, pointerOfReference, referenceTo } from '../../json/pointer.js';
import { member, membersOf, type OpenApiDocument } from '../../json/value.js';
import { withoutLoops } from '../../schema/composition.js';
import type { Direction, Keywords, Schema } from '../../schema/normal-form.js';
import { walkStructure } from '../../schema/reading/document-structure.js';
import type { SchemaReader } from '../../schema/reading/reader.js';
import { type Names, pascalCase } from './names.js';

export interface Definition {
  name: string;
  schema: Schema;
}

/** An entry of `components.schemas`, as a reader of responses and messages sees it. */
export interface Component extends Definition {
  key: string;
  pointer: string;
}

/** The keys of the named schemas that differ between a request and a response. */
function keysWithDirection(document: OpenApiDocument): Set<string> {
  const found = new Set<string>();
  const users = new Map<string, Set<string>>();
  for (const [key, schema] of membersOf(member(document.components, 'schemas'))) {
    walkStructure(schema, 'schema', (object, kind) => {
      if (kind !== 'schema') return;
      if (object.readOnly === true || object.writeOnly === true || object.$dynamicRef !== undefined) found.add(key);
      if (typeof object.$ref !== 'string') return;
      const [root, section, target = ''] = pointerKeys(pointerOfReference(object.$ref) ?? '');
      if (root !== 'components' || section !== 'schemas') found.add(key);
      else users.set(target, (users.get(target) ?? new Set<string>()).add(key));
    });
  }
  for (const key of found) for (const user of users.get(key) ?? []) found.add(user);
  return found;
}

/** What the printers of types and validators ask about names. */
export type NamedSchemas = Pick<Definitions, 'components' | 'of' | 'keywordsOf'>;

export class Definitions {
  readonly components: Component[];
  private readonly bySchema = new Map<Schema, Definition>();
  private readonly requestForms = new Map<Schema, Component>();
  private readonly directed: Set<string>;
  private readonly loopFree = new Map<Schema, Keywords>();

  constructor(
    document: OpenApiDocument,
    readers: Record<Direction, SchemaReader>,
    private readonly names: Names,
    private readonly warn: (message: string) => void,
  ) {
    const read = (direction: Direction, pointer: string) =>
      readers[direction].read({ value: { $ref: referenceTo(pointer) }, pointer });
    this.directed = keysWithDirection(document);
    this.components = membersOf(member(document.components, 'schemas')).map(([key]) => {
      const pointer = childPointer('/components/schemas', key);
      return { key, pointer, name: names.schemas.get(key) ?? key, schema: read('response', pointer) };
    });
    // An entry that only refers to another reads as that other's schema, and must not take it over.
    const isOwner = ({ schema, pointer }: Component) => Number(`${schema.pointer}/`.startsWith(`${pointer}/`));
    for (const component of this.components.toSorted((left, right) => isOwner(right) - isOwner(left))) {
      if (this.bySchema.has(component.schema)) continue;
      this.bySchema.set(component.schema, component);
      this.requestForms.set(read('request', component.pointer), component);
    }
  }

  /** Whether a request holds it in a form of its own, named `…Input`. */
  hasRequestForm({ key }: Component): boolean {
    return this.directed.has(key);
  }

  /** Undefined for a schema that is written out where it is used. */
  of(schema: Schema): Definition | undefined {
    let definition = this.bySchema.get(schema);
    if (definition || !schema.isReferenced) return definition;
    const component = this.requestForms.get(schema);
    if (component && !this.hasRequestForm(component)) definition = component;
    else {
      const wanted = component
        ? `${component.name}Input`
        : `${pascalCase(pointerKeys(schema.pointer).at(-1) ?? '')}Part`;
      definition = { name: this.names.types.claim(wanted, component ? 'Schema' : ''), schema };
    }
    this.bySchema.set(schema, definition);
    return definition;
  }

  /** The keywords that generated code can check without calling itself for ever. */
  keywordsOf(schema: Schema): Keywords {
    const keywords = this.loopFree.get(schema) ?? withoutLoops(schema);
    if (keywords !== schema.keywords)
      this.warn(`${schema.pointer}: the schema includes itself, so that part of it is not checked.`);
    this.loopFree.set(schema, keywords);
    return keywords;
  }
}
