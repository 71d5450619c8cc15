// Waybill reads a discriminator and 3.0's `nullable` by their intent, and other validators by the letter.
// A value that suits both readings suits every reader.

import { type Json, membersOf } from '../../json/value.js';
import { applicableSchemas } from '../composition.js';
import { itemSchema, propertySchemas, type Schema } from '../normal-form.js';
import { accepts } from './accepts.js';

/** A subtype is a value of its base by the letter too, unless the base is closed. Then no subtype could be shown. */
export function lettersOf({ literal }: Schema): Schema[] {
  return literal && literal.reason !== 'inheritance' ? [literal.schema] : [];
}

/** Whether a valid value is also valid by the letter, down to `depth` levels. */
export function validUnderStrictReading(schemas: readonly Schema[], value: Json, depth = Infinity): boolean {
  const applying = applicableSchemas(schemas).filter((schema) => accepts(schema, value));
  if (applying.some((schema) => lettersOf(schema).some((letter) => !accepts(letter, value)))) return false;
  if (depth === 0) return true;
  const suits = (item: Json, inner: (schema: Schema) => Schema[]) =>
    validUnderStrictReading(applying.flatMap(inner), item, depth - 1);
  return Array.isArray(value)
    ? value.every((item, index) => suits(item, (schema) => [itemSchema(schema, index) ?? []].flat()))
    : membersOf(value).every(([name, item]) => suits(item, (schema) => propertySchemas(schema, name)));
}
