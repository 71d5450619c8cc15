export * from './codegen/index.js';
export * from './diff/index.js';
export type { Json, JsonObject, OpenApiDocument } from './document/json.js';
export type { SourceDocument, SourceLocation, SourceWarning } from './document/source.js';
export * from './sources/index.js';
export { ContractError, InputError, VerificationError, WaybillError } from './support/errors.js';
