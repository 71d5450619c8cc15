// The schemas of what a consumer receives: an operation's success responses, or a webhook's payload.

import { type FieldStep, ITEMS } from '../json/field-paths.js';
import { childPointer } from '../json/pointer.js';
import { follow } from '../json/references.js';
import { member, membersOf, type OpenApiDocument } from '../json/value.js';
import type { Operation } from '../openapi/operations.js';
import { applicableSchemas } from '../schema/composition.js';
import { propertySchemas, type Schema } from '../schema/normal-form.js';
import { SchemaReader } from '../schema/reading/reader.js';

export function receivedSchemas(document: OpenApiDocument, { kind, value, pointer }: Operation): Schema[] {
  const reader = new SchemaReader(document, 'response');
  const responses = membersOf(value.responses);
  const listsSuccess = responses.some(([status]) => status.startsWith('2'));
  const successes = responses.filter(([status]) => (listsSuccess ? status.startsWith('2') : status === 'default'));
  const bodies =
    kind === 'webhook'
      ? [follow(document, value.requestBody, childPointer(pointer, 'requestBody'))]
      : successes.map(([status, response]) => follow(document, response, childPointer(pointer, 'responses', status)));
  return bodies.flatMap((body) =>
    membersOf(body?.value.content).flatMap(([type, media]) => {
      const schema = member(media, 'schema');
      const at = childPointer(body?.pointer ?? '', 'content', type, 'schema');
      return schema === undefined ? [] : [reader.read({ value: schema, pointer: at })];
    }),
  );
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
