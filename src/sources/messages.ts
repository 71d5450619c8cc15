import type { JsonObject, OpenApiDocument } from '../json/value.js';

/** Marks a schema in `components` as a message, which is compared in the direction that it gives. */
export const MESSAGE_MARK = 'x-waybill-message';

/** The title is fixed, so that renaming the file is no change to the contract. */
export const DEFAULT_INFO = { title: 'Contract', version: '0.0.0' };

/** A contract of named schemas, with no operations. */
export function documentOfSchemas(schemas: JsonObject): OpenApiDocument {
  return { openapi: '3.1.0', info: { ...DEFAULT_INFO }, paths: {}, components: { schemas } };
}
