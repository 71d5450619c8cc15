import { InputError } from '../support/errors.js';
import { pointerOfReference, valueAt } from './pointer.js';
import { isObject, type Json, type JsonObject, type OpenApiDocument } from './value.js';

/** A value, and the pointer to where the document holds it. */
export interface Located<Value = JsonObject> {
  value: Value;
  pointer: string;
}

/** The target of one local `$ref`, which stands at `from`. */
export function resolveReference(document: OpenApiDocument, reference: string, from: string): Located<Json> {
  const pointer = pointerOfReference(reference);
  const value = pointer === undefined ? undefined : valueAt(document, pointer);
  if (pointer === undefined || value === undefined) {
    throw new InputError('dangling-reference', `${from}: the reference ${reference} leads nowhere`, {
      remedy: 'Correct the reference, or add what it names.',
    });
  }
  return { value, pointer };
}

/** Follows Reference Objects to the parameter, response or other object. Not for schemas, whose siblings count. */
export function follow(document: OpenApiDocument, start: Json | undefined, pointer: string): Located | undefined {
  if (!isObject(start)) return undefined;
  if (typeof start.$ref !== 'string') return { value: start, pointer };
  const seen = new Set<string>();
  let at: Located<Json | undefined> = { value: start, pointer };
  while (isObject(at.value) && typeof at.value.$ref === 'string') {
    if (seen.has(at.pointer)) {
      throw new InputError('circular-reference', `${pointer}: the reference only leads back to itself`, {
        remedy: 'Make one of the references name a real object.',
      });
    }
    seen.add(at.pointer);
    at = resolveReference(document, at.value.$ref, at.pointer);
  }
  return isObject(at.value) ? { value: at.value, pointer: at.pointer } : undefined;
}
