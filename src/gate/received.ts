// The schemas of what a consumer receives: an operation's success responses, or a webhook's payload.

import type { OpenApiDocument } from '../json/value.js';
import type { Message } from '../openapi/messages.js';
import type { Operation } from '../openapi/operations.js';
import { type FieldStep, ITEMS } from '../runtime/validation/field-paths.js';
import { isSuccessKey } from '../runtime/wire/statuses.js';
import { applicableSchemas } from '../schema/composition.js';
import { propertySchemas, type Schema } from '../schema/normal-form.js';
import { SchemaReader } from '../schema/reading/reader.js';

function schemasOf(document: OpenApiDocument, messages: Message[]): Schema[] {
  const reader = new SchemaReader(document, 'response');
  return messages.flatMap(({ media }) =>
    media.flatMap(({ schema }) => (schema.value === undefined ? [] : [reader.read(schema)])),
  );
}

export function receivedSchemas(document: OpenApiDocument, { received }: Operation): Schema[] {
  return schemasOf(document, received);
}

/** Of the responses that fetch does not call `ok`. */
export function errorSchemas(document: OpenApiDocument, { responses }: Operation): Schema[] {
  const failures = [...responses.values()].filter(({ status }) => !isSuccessKey(status));
  return schemasOf(document, failures);
}

export function schemasBelow(schemas: Schema[], step: FieldStep): Schema[] {
  return applicableSchemas(schemas).flatMap((schema) => {
    if (typeof step === 'string') return propertySchemas(schema, step);
    const { items, prefixItems = [], additionalProperties, properties, patternProperties } = schema.keywords;
    const named =
      step === ITEMS ? prefixItems : [...(properties?.values() ?? []), ...(patternProperties?.values() ?? [])];
    const others = step === ITEMS ? items : additionalProperties;
    return others ? [...named, others] : named;
  });
}
