// `defineContract`. Imports no Zod: the schemas come from the user's own copy.
import type { JsonObject } from '../json/value.js';
import type { MessageDirection } from './options.js';

/** Any Zod 4 schema. */
export interface ContractSchema {
  _zod: { def: { type: string } };
}

/** A Zod object with a field for each parameter or header. */
export type ContractFields = ContractSchema;

export interface ContractBody {
  schema: ContractSchema;
  /** Default: application/json. */
  mediaType?: string;
  description?: string;
  examples?: Record<string, { summary?: string; description?: string; value: unknown }>;
}

export interface ContractResponse {
  description: string;
  headers?: ContractFields;
  /** A schema, a body with its details, or one body for each media type. */
  body?: ContractSchema | ContractBody | readonly ContractBody[];
}

export type SecurityRequirements = readonly Record<string, readonly string[]>[];

export interface ContractWebhook {
  /** Default: post. */
  method?: ContractOperation['method'];
  summary?: string;
  description?: string;
  tags?: readonly string[];
  deprecated?: boolean;
  security?: SecurityRequirements;
  query?: ContractFields;
  headers?: ContractFields;
  cookies?: ContractFields;
  /** Required, unless its schema is optional. */
  body?: ContractResponse['body'];
  /** By status code, range (`4XX`) or `default`. A bare schema is a JSON body. */
  responses: Record<number | string, ContractResponse | ContractSchema>;
  [extension: `x-${string}`]: unknown;
}

export interface ContractOperation extends ContractWebhook {
  method: 'get' | 'put' | 'post' | 'delete' | 'options' | 'head' | 'patch' | 'trace';
  /** Such as `/tenders/{tenderId}`. */
  path: string;
  /** A field for each `{name}` in the path. */
  params?: ContractFields;
}

export interface ContractDefinition {
  /** OpenAPI's Info Object. `publish` sets the version. */
  info?: JsonObject & { title?: string; version?: string; description?: string };
  servers?: readonly (JsonObject & { url: string })[];
  tags?: readonly (JsonObject & { name: string })[];
  securitySchemes?: Record<string, JsonObject & { type: string }>;
  security?: SecurityRequirements;
  /** By operationId. */
  operations?: Record<string, ContractOperation>;
  /** By name, which is also the operationId. */
  webhooks?: Record<string, ContractWebhook>;
  /** Gives schemas their names in the document. With no operation or webhook, each is a message. */
  schemas?: Record<string, ContractSchema>;
  /** Schemas that travel without an HTTP route, such as on a queue. */
  messages?: Record<string, ContractSchema | { schema: ContractSchema; direction: MessageDirection }>;
  [extension: `x-${string}`]: unknown;
}

const MARK = Symbol.for('waybill.contract');

/** Describes an API with Zod schemas. Export the result from a module, and name that module as a source. */
export function defineContract<const Definition extends ContractDefinition>(definition: Definition): Definition {
  return { ...definition, [MARK]: true };
}

export function isContract(value: unknown): value is ContractDefinition {
  return typeof value === 'object' && value !== null && MARK in value;
}
