export * from './audit/index.js';
export * from './codegen/index.js';
export * from './consumer/index.js';
export * from './diff/index.js';
export type { Json, JsonObject, OpenApiDocument } from './document/json.js';
export type { SourceDocument, SourceLocation, SourceWarning } from './document/source.js';
export * from './gate/index.js';
export * from './keys/index.js';

export * from './migrations/index.js';

export * from './mock/index.js';

export * from './probe/index.js';
export * from './publish/index.js';
export * from './registry/index.js';
export { timelineCsv } from './report/timeline-csv.js';
export * from './sharing/index.js';
export * from './site/index.js';
export * from './sources/index.js';
export { ContractError, type ErrorDetails, InputError, VerificationError, WaybillError } from './support/errors.js';
