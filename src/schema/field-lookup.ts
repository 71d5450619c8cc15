// What a schema says at the end of a field's path.

import { type FieldStep, ITEMS } from '../runtime/validation/field-paths.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import { acceptsNothing, applicableSchemas } from './composition.js';
import { formatFieldPath } from './field-paths.js';
import { propertySchemas, type Schema } from './normal-form.js';

/** The schemas that may apply one step down, in any alternative and under any condition. */
export function schemasBelow(schemas: readonly Schema[], step: FieldStep): Schema[] {
  return applicableSchemas(schemas).flatMap((schema) => {
    if (typeof step === 'string') return propertySchemas(schema, step);
    const { items, prefixItems = [], additionalProperties, properties, patternProperties } = schema.keywords;
    const named =
      step === ITEMS ? prefixItems : [...(properties?.values() ?? []), ...(patternProperties?.values() ?? [])];
    const others = step === ITEMS ? items : additionalProperties;
    return others ? [...named, others] : named;
  });
}

/** The names that any alternative or condition lists. */
export function propertyNamesIn(schemas: readonly Schema[]): string[] {
  return [...new Set(applicableSchemas(schemas).flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]))];
}

/**
 * The schemas of a field, or none where the structure is left open. Throws if no alternative has the field.
 * `start` is the number of steps that lead to `roots`.
 */
export function schemasOfField(roots: Schema[], steps: FieldStep[], owner: string, start = 0): Schema[] {
  let schemas = roots;
  for (const [index, step] of [...steps.entries()].slice(start)) {
    const holders = schemas;
    schemas = schemasBelow(holders, step).filter((schema) => !acceptsNothing(schema));
    if (schemas.length > 0) continue;
    const names = propertyNamesIn(holders);
    const types = applicableSchemas(holders).flatMap(({ keywords }) => keywords.type ?? []);
    const mayHoldIt = types.length === 0 || types.includes(step === ITEMS ? 'array' : 'object');
    if (roots.length > 0 && names.length === 0 && mayHoldIt) return [];
    const here = formatFieldPath(steps.slice(0, index)) || 'its top level';
    const offer = types.includes('array')
      ? `${here} is a list: put [] after it.`
      : `${here} has: ${names.join(', ') || 'no fields'}.`;
    throw new InputError('unknown-field', `${owner} has no field "${formatFieldPath(steps)}"`, {
      remedy: (typeof step === 'string' && didYouMean(step, names).trim()) || offer,
    });
  }
  return schemas;
}
