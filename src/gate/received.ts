// The schemas of what a consumer receives: an operation's success responses, or a webhook's payload.

import type { OpenApiDocument } from '../json/value.js';
import type { Operation } from '../openapi/operations.js';
import type { Schema } from '../schema/normal-form.js';
import { SchemaReader } from '../schema/reading/reader.js';

export function receivedSchemas(document: OpenApiDocument, { received }: Operation): Schema[] {
  const reader = new SchemaReader(document, 'response');
  return received.flatMap(({ media }) =>
    media.flatMap(({ schema }) => (schema.value === undefined ? [] : [reader.read(schema)])),
  );
}
