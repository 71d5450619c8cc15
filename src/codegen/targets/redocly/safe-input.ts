// Rewrites Redocly's model for one language, so that each text in it is safe wherever the generator prints it.
import { Namespace } from '../../typescript/names.js';
import type { Namer } from './identifiers.js';
import type { LanguageRules, Naming } from './language-rules.js';
import { marked, numbered, readable } from './marks.js';
import {
  fieldsOf,
  type GeneratorInput,
  type Model,
  type Named,
  type Operation,
  type Schema,
  type Server,
  visitSchemas,
} from './redocly-model.js';

/** Redocly takes an enum for strings or for integers. Any other would not compile, or would send other values. */
function withPrintableEnum(schema: Schema, rules: LanguageRules): Schema {
  if (schema.kind !== 'enum') return schema;
  const { values, description } = schema;
  if (values.every((value) => typeof value === 'string') || values.every(Number.isSafeInteger)) {
    return rules.needsDistinctEnumValues ? { ...schema, values: [...new Set(values)] } : schema;
  }
  if (schema.scalar !== 'number') return { kind: 'unknown', description };
  return { kind: 'scalar', scalar: values.every(Number.isInteger) ? 'integer' : 'number', description };
}

/** Gives each class its own copy of the fields that `allOf` brings, since a field's name depends on its neighbours. */
function withOwnFields(schema: Schema, schemas: Map<string, Schema>): Schema {
  const fields = schema.kind === 'intersection' ? fieldsOf(schema, schemas) : undefined;
  return fields ? { kind: 'object', properties: structuredClone(fields), description: schema.description } : schema;
}

class Rewriter {
  /** Each text that must stay exact, as it was. */
  readonly exactTexts = new Set<string>();
  private readonly typeNames = new Map<string, string>();
  private readonly operationIds = new Namespace('');

  constructor(
    private readonly rules: LanguageRules,
    private readonly naming: Naming,
  ) {}

  exact(text: string): string {
    this.exactTexts.add(text);
    return marked(text);
  }

  exactValues(record: Record<string, string>): Record<string, string> {
    return Object.fromEntries(Object.entries(record).map(([field, text]) => [field, this.exact(text)]));
  }

  private key(text: string): string {
    const key = this.exact(text);
    return this.rules.markKey?.(key) ?? key;
  }

  private description(text: string | undefined): string | undefined {
    return text && this.rules.description(readable(text));
  }

  /** Comes first, because any schema can refer to any other. */
  nameTypes(schemas: Named[]): void {
    for (const named of schemas) {
      const name = numbered(named.name, this.naming.type(named));
      this.typeNames.set(named.name, name);
      named.name = name;
    }
  }

  /** A reference to what is no component would be printed as a type that does not exist. */
  private reference(schema: Schema & { kind: 'ref' | 'omit' }): void {
    const name = this.typeNames.get(schema.kind === 'ref' ? schema.name : schema.base);
    if (name === undefined) Object.assign(schema, { kind: 'unknown' });
    else if (schema.kind === 'ref') schema.name = name;
    else schema.base = name;
  }

  schema(root: Schema): void {
    visitSchemas(root, (schema) => {
      schema.description = this.description(schema.description);
      if (schema.kind === 'ref' || schema.kind === 'omit') this.reference(schema);
      if (schema.kind === 'literal' && typeof schema.value === 'string') schema.value = this.exact(schema.value);
      if (schema.kind === 'enum') {
        const namer = this.naming.enumMembers();
        schema.values = schema.values.map((value) =>
          typeof value === 'string' ? numbered(this.exact(value), namer(value)) : value,
        );
      }
      if (schema.kind === 'object') {
        const namer = this.naming.fields(schema.properties);
        for (const field of schema.properties) field.name = numbered(this.key(field.name), namer(field.name));
      }
      if (schema.kind === 'union' && schema.discriminator) {
        const { propertyName, mapping } = schema.discriminator;
        const cases = new Map(mapping.map(({ value, schemaName }) => [value, schemaName]));
        schema.discriminator = {
          propertyName: this.key(propertyName),
          mapping: Array.from(cases, ([value, name]) => ({
            value: this.exact(value),
            schemaName: this.typeNames.get(name) ?? name,
          })),
        };
      }
    });
  }

  private parameters(parameters: Named[], namer?: Namer): void {
    for (const parameter of parameters) {
      parameter.name = numbered(this.exact(parameter.name), namer?.(parameter.name));
      this.schema(parameter.schema);
    }
  }

  operation(operation: Operation, isPaginated: boolean): void {
    const { name, specName = name, requestBody, successResponses } = operation;
    operation.name = numbered(name, this.naming.operation(operation, isPaginated));
    // Go and PHP look an operation's path up by its id, so two operations cannot share one.
    operation.specName = this.exact(this.operationIds.claim(specName));
    operation.path = this.exact(operation.path);
    operation.summary = this.description(operation.summary);
    const { path, query } = this.naming.parameters(operation, isPaginated);
    this.parameters(operation.pathParams, path);
    this.parameters(operation.queryParams, query);
    this.parameters(operation.successResponseHeaders ?? []);
    for (const body of requestBody ? [requestBody, ...successResponses] : successResponses) {
      body.contentType = this.exact(body.contentType);
      this.schema(body.schema);
    }
  }

  server(server: Server, index: number): void {
    // The description names the server's function.
    const label = server.description ?? `server${index + 1}`;
    const number = this.naming.server(label);
    if (server.description !== undefined || number) server.description = numbered(marked(label), number);
    const namer = this.naming.serverVariables();
    const names = new Map<string, string>();
    for (const variable of server.variables) {
      const name = numbered(marked(variable.name), namer(variable.name));
      names.set(marked(variable.name), name);
      Object.assign(variable, { name, default: this.exact(variable.default) });
    }
    server.url = this.exact(server.url).replace(/(?<=\{)[^{}]+(?=\})/g, (name) => names.get(name) ?? name);
  }
}

export function safeHeading(text: string, field: 'title' | 'version', rules: LanguageRules): string {
  return rules.heading(readable(text).replaceAll('\n', ' '), field);
}

export interface SafeInput {
  input: GeneratorInput;
  /** The names and values that are marked in `input`, as the document has them. */
  exactTexts: Set<string>;
}

export function safeInput(original: GeneratorInput, rules: LanguageRules, blankClient: string): SafeInput {
  const model: Model = structuredClone(original.model);
  const schemas = new Map(model.schemas.map(({ name, schema }) => [name, schema]));
  for (const named of model.schemas) named.schema = withPrintableEnum(withOwnFields(named.schema, schemas), rules);

  const rewriter = new Rewriter(rules, rules.naming(blankClient, model));
  rewriter.nameTypes(model.schemas);
  for (const { schema } of model.schemas) rewriter.schema(schema);
  for (const [index, server] of model.servers.entries()) rewriter.server(server, index);
  model.title = safeHeading(model.title, 'title', rules);
  model.version = safeHeading(model.version, 'version', rules);
  model.serverUrl = rewriter.exact(model.serverUrl);
  model.securitySchemes = model.securitySchemes.map((scheme) => rewriter.exactValues(scheme));

  const paginationRules = new Map(original.pagination);
  const pagination: GeneratorInput['pagination'] = [];
  for (const operation of model.services.flatMap(({ operations }) => operations)) {
    const rule = paginationRules.get(operation.name);
    rewriter.operation(operation, rule !== undefined);
    if (rule) pagination.push([operation.name, { spec: rewriter.exactValues(rule.spec) }]);
  }
  return { input: { model, pagination }, exactTexts: rewriter.exactTexts };
}
