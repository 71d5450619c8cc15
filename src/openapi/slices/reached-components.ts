// Finds what the operations of a slice reach: by $ref, by a discriminator, or as a security scheme.

import { childPointer, pointerKeys, pointerOfReference, referenceTo, valueAt } from '../../json/pointer.js';
import { itemsOf, type Json, type JsonObject, membersOf, type OpenApiDocument, setMember } from '../../json/value.js';
import { inheritanceIn } from '../../schema/reading/inheritance.js';
import { SourceSchemas } from '../../schema/reading/source-schemas.js';
import { securitySchemePointer } from '../security.js';

/** Holds what is referred to inside an operation that the slice leaves out. */
const BORROWED = 'x-waybill-borrowed';
const SCHEMAS = '/components/schemas';

/** `sliced` with the components of `whole` that it reaches, and with the schemas that are named. */
export function withReachedParts(sliced: OpenApiDocument, whole: OpenApiDocument, named: string[]): OpenApiDocument {
  const components = new Map<string, Json>();
  const borrowed: JsonObject = {};
  // A queue and not recursion: chains of references run thousands deep in large documents.
  const pending = new Set<string>();
  const inheritance = inheritanceIn(new SourceSchemas(whole));

  function reach(reference: string): string {
    const pointer = pointerOfReference(reference);
    if (pointer === undefined) return reference;
    const target = valueAt(whole, pointer);
    if (target === undefined) return reference;
    const keys = pointerKeys(pointer);
    if (keys[0] === 'components' && keys.length >= 3) pending.add(childPointer('', ...keys.slice(0, 3)));
    else if (valueAt(sliced, pointer) !== target) {
      pending.add(pointer);
      return referenceTo(childPointer('', BORROWED, pointer));
    }
    return reference;
  }

  /** Returns the same value unless a reference inside it had to move. */
  function visit(value: Json): Json {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      const items = value.map(visit);
      return items.some((item, index) => item !== value[index]) ? items : value;
    }
    let result = value;
    for (const key of Object.keys(value)) {
      const item = value[key];
      if (item === undefined) continue;
      if (key === 'discriminator') {
        for (const pointer of inheritance.relativesOf(value)) reach(referenceTo(pointer));
      } else if (key === 'security') {
        for (const [name] of itemsOf(item).flatMap(membersOf)) {
          pending.add(securitySchemePointer(whole, name));
        }
      }
      const next = key === '$ref' && typeof item === 'string' ? reach(item) : visit(item);
      if (next === item) continue;
      if (result === value) result = { ...value };
      setMember(result, key, next);
    }
    return result;
  }

  const result = { ...(visit(sliced) as OpenApiDocument) };
  for (const name of named) pending.add(childPointer(SCHEMAS, name));
  for (const pointer of pending) {
    const value = valueAt(whole, pointer);
    if (value === undefined) continue;
    if (pointer.startsWith('/components/')) components.set(pointer, visit(value));
    else setMember(borrowed, pointer, visit(value));
  }

  const sections: JsonObject = {};
  for (const [section, entries] of membersOf(whole.components)) {
    const kept = membersOf(entries).flatMap(([name]) => {
      const value = components.get(childPointer('/components', section, name));
      return value === undefined ? [] : [[name, value]];
    });
    if (kept.length > 0) setMember(sections, section, Object.fromEntries(kept));
  }
  if (components.size > 0) result.components = sections;
  if (Object.keys(borrowed).length > 0) result[BORROWED] = borrowed;
  return result;
}
