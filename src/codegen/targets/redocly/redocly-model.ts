// The model that Redocly reads from a document and hands to each generator. Only the fields that Waybill uses are typed.

export interface Property {
  name: string;
  schema: Schema;
  required: boolean;
}

export type Schema = { description?: string } & (
  | { kind: 'ref'; name: string }
  | { kind: 'omit'; base: string }
  | { kind: 'array'; items: Schema }
  | { kind: 'record'; value: Schema }
  | { kind: 'object'; properties: Property[] }
  | { kind: 'intersection'; members: Schema[] }
  | { kind: 'union'; members: Schema[]; discriminator?: Discriminator }
  | { kind: 'enum'; values: (string | number | boolean)[]; scalar: string }
  | { kind: 'literal'; value: string | number | boolean }
  | { kind: 'scalar'; scalar: string }
  | { kind: 'null' | 'unknown' }
);

export interface Discriminator {
  propertyName: string;
  mapping: { value: string; schemaName: string }[];
}

/** A component schema, a parameter or a response header. */
export interface Named {
  name: string;
  schema: Schema;
}

interface Body {
  contentType: string;
  schema: Schema;
}

export interface Operation {
  name: string;
  /** The operationId, where `name` differs from it. */
  specName?: string;
  path: string;
  summary?: string;
  pathParams: Named[];
  queryParams: Named[];
  requestBody?: Body;
  successResponses: Body[];
  successResponseHeaders?: Named[];
}

export interface Server {
  url: string;
  description?: string;
  variables: { name: string; default: string }[];
}

export interface Model {
  title: string;
  version: string;
  serverUrl: string;
  servers: Server[];
  schemas: Named[];
  services: { operations: Operation[] }[];
  securitySchemes: Record<string, string>[];
}

/** All that a generator is told about a document. */
export interface GeneratorInput {
  model: Model;
  /** The rules from `x-redoclyPagination`, by the name of their operation. */
  pagination: [operation: string, rule: { spec: Record<string, string> }][];
}

/** Visits a schema and those written inside it, parents first. */
export function visitSchemas(schema: Schema, visit: (schema: Schema) => void): void {
  visit(schema);
  if (schema.kind === 'array') visitSchemas(schema.items, visit);
  if (schema.kind === 'record') visitSchemas(schema.value, visit);
  if (schema.kind === 'object') for (const property of schema.properties) visitSchemas(property.schema, visit);
  if ('members' in schema) for (const each of schema.members) visitSchemas(each, visit);
}

/** The fields of the class that Redocly writes for a schema. There is no class unless each part is an object. */
export function fieldsOf(schema: Schema, schemas: Map<string, Schema>, above: Schema[] = []): Property[] | undefined {
  if (schema.kind === 'object') return schema.properties;
  if (above.includes(schema)) return undefined;
  const fieldsOfPart = (part: Schema | undefined) => part && fieldsOf(part, schemas, [...above, schema]);
  if (schema.kind === 'ref') return fieldsOfPart(schemas.get(schema.name));
  if (schema.kind !== 'intersection') return undefined;
  const parts = schema.members.map(fieldsOfPart);
  if (!parts.every((part) => part !== undefined)) return undefined;
  return [...new Map(parts.flat().map((field) => [field.name, field])).values()];
}
