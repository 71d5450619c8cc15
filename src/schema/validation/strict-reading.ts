// Waybill reads a discriminator and 3.0's `nullable` by their intent, and other validators by the letter.
// A value that suits both readings suits every reader.

import { type Json, membersOf } from '../../json/value.js';
import { applicableSchemas } from '../composition.js';
import { itemSchema, propertySchemas, type Schema } from '../normal-form.js';
import { accepts } from './accepts.js';

/** Whether a valid value is also valid by the letter, down to `depth` levels. */
export function validUnderStrictReading(schemas: readonly Schema[], value: Json, depth = Infinity): boolean {
  const applying = applicableSchemas(schemas).filter((schema) => accepts(schema, value));
  if (applying.some(({ literal }) => literal && !accepts(literal.schema, value))) return false;
  if (depth === 0) return true;
  const suits = (item: Json, inner: (schema: Schema) => Schema[]) =>
    validUnderStrictReading(applying.flatMap(inner), item, depth - 1);
  return Array.isArray(value)
    ? value.every((item, index) => suits(item, (schema) => [itemSchema(schema, index) ?? []].flat()))
    : membersOf(value).every(([name, item]) => suits(item, (schema) => propertySchemas(schema, name)));
}
