// Values that a schema names and then refuses: an entry of `enum` that its type or its limits rule out, or the type
// null beside an `enum` or a part without it. The author most likely means them to be valid.

import { type Json, member } from '../json/value.js';
import type { Schema } from './normal-form.js';
import { accepts } from './validation/accepts.js';

export function valuesNamedBy({ keywords }: Schema): Json[] {
  return [...new Set([...(keywords.enum ?? []), ...(keywords.type?.includes('null') ? [null] : [])])];
}

export function deadValuesOf(schema: Schema): Json[] {
  // Nobody wrote the types of a schema that names none.
  const isWritten = (value: Json) =>
    schema.keywords.enum?.includes(value) || member(schema.source, 'type') !== undefined;
  const unlisted = schema.keywords.enum && schema.derive({ ...schema.keywords, enum: undefined });
  const isRefused = (value: Json) => !accepts(unlisted && value !== null ? unlisted : schema, value);
  return schema.source === undefined
    ? []
    : valuesNamedBy(schema).filter((value) => isRefused(value) && isWritten(value));
}
