// `$dynamicRef` is settled while a schema is read: a schema reached under two dynamic scopes becomes two nodes.
// https://json-schema.org/draft/2020-12/json-schema-core#name-dynamic-references-with-dyn

import { childPointer, pointerOfReference, valueAt } from '../../json/pointer.js';
import type { Located } from '../../json/references.js';
import { type Json, member, membersOf, type OpenApiDocument, textOf } from '../../json/value.js';
import { InputError } from '../../support/errors.js';
import { walkStructure } from './document-structure.js';

/** For each dynamic anchor, the pointer to the outermost schema that has declared it so far. */
export type DynamicScope = Readonly<Record<string, string>>;

interface Resource {
  pointer: string;
  url: string;
  anchors: Map<string, { pointer: string; isDynamic: boolean }>;
}

/** Bundling makes every `$ref` start from the document, and moves an `$id` that would say otherwise aside. */
export function idOf(schema: Json | undefined): string | undefined {
  return textOf(member(schema, '$id') ?? member(schema, 'x-waybill-id'));
}

function addressOf(reference: string, base: string): string {
  return URL.canParse(reference, base) ? (new URL(reference, base).href.split('#')[0] ?? '') : reference;
}

export class DynamicAnchors {
  private readonly root: Resource = { pointer: '', url: 'https://document.invalid/', anchors: new Map() };
  private resources: Map<string, Resource> | undefined;

  constructor(private readonly document: OpenApiDocument) {}

  private index(): Map<string, Resource> {
    if (this.resources) return this.resources;
    const resources = new Map<string, Resource>();
    this.resources = resources;
    walkStructure(this.document, 'document', (schema, kind, path) => {
      const id = idOf(schema);
      if (kind !== 'schema' || (id ?? schema.$anchor ?? schema.$dynamicAnchor) === undefined) return;
      const pointer = childPointer('', ...path);
      if (id !== undefined) {
        resources.set(pointer, { pointer, url: addressOf(id, this.around(pointer).url), anchors: new Map() });
      }
      const { anchors } = this.around(pointer);
      if (typeof schema.$anchor === 'string') anchors.set(schema.$anchor, { pointer, isDynamic: false });
      if (typeof schema.$dynamicAnchor === 'string') anchors.set(schema.$dynamicAnchor, { pointer, isDynamic: true });
    });
    return resources;
  }

  private around(pointer: string): Resource {
    for (let at = pointer; at !== ''; at = at.slice(0, at.lastIndexOf('/'))) {
      const resource = this.index().get(at);
      if (resource) return resource;
    }
    return this.root;
  }

  /** The scope once evaluation has come to a schema. Without an `$id`, the schema's own `$defs` count. */
  enter(scope: DynamicScope | undefined, { value, pointer }: Located<Json>): DynamicScope | undefined {
    let declared: [string, string][] = [];
    let isInResource = false;
    for (let at = pointer; at !== '' && !isInResource; at = at.slice(0, at.lastIndexOf('/'))) {
      isInResource = idOf(valueAt(this.document, at)) !== undefined;
    }
    if (isInResource) {
      const anchors = [...this.around(pointer).anchors].filter(([, anchor]) => anchor.isDynamic);
      declared = anchors.map(([name, anchor]) => [name, anchor.pointer]);
    } else {
      const definitions = membersOf(member(value, '$defs')).map(
        ([key, schema]) => [schema, childPointer(pointer, '$defs', key)] as const,
      );
      for (const [schema, at] of [[value, pointer] as const, ...definitions]) {
        const name = textOf(member(schema, '$dynamicAnchor'));
        if (name !== undefined) declared.push([name, at]);
      }
    }
    return declared.length === 0 ? scope : { ...Object.fromEntries(declared), ...scope };
  }

  resolve(reference: string, from: string, scope: DynamicScope | undefined): Located<Json> {
    const [address = '', fragment = ''] = reference.split('#');
    const here = this.around(from);
    const url = addressOf(address, here.url);
    const resource = address === '' ? here : [...this.index().values()].find((candidate) => candidate.url === url);
    const inner = pointerOfReference(`#${fragment}`);
    const anchor = resource?.anchors.get(fragment);
    const candidates =
      inner === undefined
        ? [anchor?.isDynamic !== false ? textOf(member(scope, fragment)) : undefined, anchor?.pointer]
        : [resource && resource.pointer + inner, inner];
    for (const pointer of candidates) {
      const value = pointer === undefined ? undefined : valueAt(this.document, pointer);
      if (pointer !== undefined && value !== undefined) return { value, pointer };
    }
    throw new InputError('dangling-reference', `${from}: the dynamic reference ${reference} leads nowhere`, {
      remedy: 'Correct the reference, or add the $dynamicAnchor that it names.',
    });
  }
}
