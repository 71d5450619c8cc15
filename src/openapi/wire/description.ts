// A document's operations as the descriptions that the runtime works from. Prints no code.

import { type Names, namesIn } from '../../codegen/typescript/names.js';
import { childPointer } from '../../json/pointer.js';
import { follow, type Located, securitySchemeNamed } from '../../json/references.js';
import { itemsOf, type Json, member, membersOf, type OpenApiDocument, textOf } from '../../json/value.js';
import type { Answer, Content, OperationDescription, Parameter, SecurityScheme } from '../../runtime/wire/operation.js';
import type { Direction, Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { type Operation, operationsOf } from '../operations.js';
import { USED_FIELDS } from '../slices/used-fields.js';
import { encodingOf, isJsonType, isText, kindOf, preferenceOf, STYLES, serialisationOf, shapeOf } from './content.js';
import { formLimits, parameterLimit } from './limits.js';
import { webhookTags } from './webhook-tags.js';

export interface Described {
  operation: Operation;
  /** Each `validate` is the schema to check. `mapChecks` turns them into validators. */
  description: OperationDescription<Schema>;
}

export interface DescribeOptions {
  /** The document that this one is a slice of. Names, pointers and webhook tags come from it. */
  whole?: OpenApiDocument;
  names?: Names;
  readers?: Record<Direction, SchemaReader>;
  /** Leaves out what only a router needs. */
  clientOnly?: boolean;
  warn?: (message: string) => void;
}

export function readersOf(document: OpenApiDocument): Record<Direction, SchemaReader> {
  return { request: new SchemaReader(document, 'request'), response: new SchemaReader(document, 'response') };
}

/** The first server, with its variables at their defaults. Undefined unless that is a whole address. */
export function serverOf(servers: Json | undefined): string | undefined {
  const [server] = itemsOf(servers);
  const url = textOf(member(server, 'url'))?.replace(/\{([^{}]*)\}/g, (whole, name: string) =>
    String(member(member(member(server, 'variables'), name), 'default') ?? whole),
  );
  return url !== undefined && /^https?:\/\/[^{}]+$/i.test(url) ? url : undefined;
}

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
export const UNSENDABLE_METHOD = /^(TRACE|TRACK|CONNECT)$/;
/** OpenAPI says to ignore parameters of these names. */
const IMPLIED_HEADER = /^(accept|content-type|authorization)$/i;

function securitySchemeOf(document: OpenApiDocument, scheme: string, wanted: Json): SecurityScheme | undefined {
  const { value } = securitySchemeNamed(document, scheme) ?? {};
  const scopes = itemsOf(wanted).length > 0 ? itemsOf(wanted).map(String) : undefined;
  if (value?.type === 'apiKey') {
    const place = value.in === 'query' || value.in === 'cookie' ? value.in : 'header';
    const name = String(value.name);
    return place !== 'header' || HEADER_NAME.test(name) ? { scheme, in: place, name, scopes } : undefined;
  }
  if (!value || value.type === 'mutualTLS') return undefined;
  const word = value.type === 'http' ? String(value.scheme) : 'bearer';
  const prefix = { bearer: 'Bearer', basic: 'Basic' }[word.toLowerCase()];
  return { scheme, in: 'header', name: 'Authorization', prefix: typeof prefix === 'string' ? prefix : word, scopes };
}

class Describer {
  private readonly readers: Record<Direction, SchemaReader>;
  private readonly whole: OpenApiDocument;

  constructor(
    private readonly document: OpenApiDocument,
    private readonly options: DescribeOptions,
  ) {
    this.readers = options.readers ?? readersOf(document);
    this.whole = options.whole ?? document;
  }

  private child(holder: Located | undefined, keys: string[], document = this.document): Located | undefined {
    return keys.reduce<Located | undefined>(
      (at, key) => at && follow(document, member(at.value, key), childPointer(at.pointer, key)),
      holder,
    );
  }

  private schemaIn(holder: Located | undefined, direction: Direction): Schema | undefined {
    const value = holder?.value.schema;
    if (!holder || value === undefined) return undefined;
    return this.readers[direction].read({ value, pointer: childPointer(holder.pointer, 'schema') });
  }

  private mediaOf(parameter: Located): Located | undefined {
    const [mediaType] = membersOf(parameter.value.content)[0] ?? [];
    return mediaType === undefined ? undefined : this.child(parameter, ['content', mediaType]);
  }

  private parameter(at: Located, place: Parameter['in'], name: string, direction: Direction): Parameter<Schema> {
    const [mediaType] = membersOf(at.value.content)[0] ?? [];
    const validate = this.schemaIn(this.mediaOf(at) ?? at, direction);
    const isRead = !this.options.clientOnly;
    return {
      name,
      in: place,
      ...serialisationOf(at.value, place, this.whole.openapi),
      json: isJsonType(mediaType ?? '') || undefined,
      required: place === 'path' || at.value.required === true || undefined,
      allowEmptyValue: (isRead && place === 'query' && at.value.allowEmptyValue === true) || undefined,
      validate,
      shape: validate && isRead ? shapeOf(validate) : undefined,
    };
  }

  private parameters(operation: Operation): Parameter<Schema>[] {
    const inPath = new Set(Array.from(operation.path.replace(/#.*/, '').matchAll(/\{([^{}]+)\}/g), ([, name]) => name));
    const declared = operation.parameters.flatMap((at) => {
      const name = String(at.value.name);
      const isForm = member(at.value.content, 'application/x-www-form-urlencoded') !== undefined;
      const given = at.value.in === 'querystring' && isForm ? 'query' : at.value.in;
      const place = (Object.keys(STYLES) as Parameter['in'][]).find((known) => known === given);
      if (place === 'header' ? IMPLIED_HEADER.test(name) : place === 'path' && !inPath.delete(name)) return [];
      if (place && (place !== 'header' || HEADER_NAME.test(name))) {
        const parameter = this.parameter(at, place, name, 'request');
        const limit = parameterLimit(at.value, parameter, this.mediaOf(at)?.value);
        if (limit) this.options.warn?.(`${operation.label}: ${limit}.`);
        return parameter;
      }
      this.options.warn?.(`${operation.label}: the ${given} parameter "${name}" cannot be sent, and is left out.`);
      return [];
    });
    const text = { value: { schema: { type: 'string' } }, pointer: operation.pointer };
    return [...declared, ...[...inPath].map((name = '') => this.parameter(text, 'path', name, 'request'))];
  }

  /** The content at `keys` below an operation, which stands as `published` in the whole document. */
  private contents(operation: Operation, published: Operation, keys: string[], direction: Direction) {
    const place = keys[0] === 'responses' ? 'response' : 'request';
    const holder = this.child(operation, keys);
    const contents = membersOf(holder?.value.content).map(([mediaType]): Content<Schema> => {
      const at = this.child(holder, ['content', mediaType]);
      const schema = this.schemaIn(at, direction);
      const kind = kindOf(mediaType, schema, place);
      const isForm = kind === 'form' || kind === 'multipart';
      const validate =
        schema && (kind === 'json' || isForm || (kind === 'text' && isText(schema))) ? schema : undefined;
      const original = validate && this.child(published, [...keys, 'content', mediaType], this.whole);
      const isRead = operation.kind === 'webhook' || !this.options.clientOnly;
      const content: Content<Schema> = {
        mediaType,
        kind,
        schema: original && childPointer(original.pointer, 'schema'),
        fields: at?.value[USED_FIELDS] as string[] | undefined,
        validate,
        shape: isForm && schema && isRead ? shapeOf(schema) : undefined,
        encoding: isForm && at ? encodingOf(mediaType, at.value, this.whole.openapi) : undefined,
      };
      for (const limit of isForm ? formLimits(content, at?.value) : [])
        this.options.warn?.(`${operation.label}: ${limit}.`);
      return content;
    });
    return contents.sort((left, right) => preferenceOf(left) - preferenceOf(right));
  }

  private responses(operation: Operation, published: Operation): Record<string, Answer<Schema>> {
    const entries = membersOf(operation.value.responses).flatMap(([status]) => {
      if (!/^([2-5](\d\d|XX)|default)$/i.test(status)) return [];
      const response = this.child(operation, ['responses', status]);
      const headers = membersOf(this.options.clientOnly ? undefined : response?.value.headers).flatMap(([name]) => {
        const at = HEADER_NAME.test(name) && !/^content-type$/i.test(name) && this.child(response, ['headers', name]);
        return at ? this.parameter(at, 'header', name, 'response') : [];
      });
      const content = this.contents(operation, published, ['responses', status], 'response');
      const key = /^\d/.test(status) ? status.toUpperCase() : 'default';
      return [[key, { content, headers: headers.length > 0 ? headers : undefined }]];
    });
    return Object.fromEntries(entries);
  }

  private security(operation: Operation): SecurityScheme[][] | undefined {
    const alternatives = itemsOf(operation.value.security ?? this.document.security).flatMap((requirement) => {
      const wanted = membersOf(requirement);
      const schemes = wanted.flatMap(([name, scopes]) => {
        const scheme = securitySchemeOf(this.whole, name, scopes);
        if (!scheme) this.options.warn?.(`The security scheme "${name}" is left to you: no request can carry it.`);
        return scheme ?? [];
      });
      // An alternative that is empty only because its schemes were left out must not let everyone in.
      return schemes.length > 0 || wanted.length === 0 ? [schemes] : [];
    });
    return alternatives.some((schemes) => schemes.length > 0) ? alternatives : undefined;
  }

  private body(operation: Operation, published: Operation): OperationDescription<Schema>['body'] {
    const direction = operation.kind === 'webhook' ? 'response' : 'request';
    const content = this.contents(operation, published, ['requestBody'], direction);
    const required = this.child(operation, ['requestBody'])?.value.required === true || undefined;
    if (operation.method !== 'GET' && operation.method !== 'HEAD') {
      return content.length > 0 ? { required, content } : undefined;
    }
    if (required) this.options.warn?.(`${operation.label}: its body is left out, since fetch cannot send one.`);
    return undefined;
  }

  describe(): Described[] {
    const names = this.options.names ?? namesIn(this.whole);
    const all = new Map(operationsOf(this.whole).map((operation) => [operation.label, operation]));
    const tagsOf = webhookTags(this.whole, [...all.values()]);
    const kept = operationsOf(this.document);
    const keptLabels = new Set(kept.map(({ label }) => label));
    return kept.map((operation) => {
      const { label, method, path, kind, value, pathItem } = operation;
      const published = all.get(label) ?? operation;
      const common = { id: names.operations.get(label) ?? label, method, path, body: this.body(operation, published) };
      if (kind === 'webhook') {
        const { tags, lookalikes } = tagsOf(published);
        if (lookalikes.length > 0) {
          this.options.warn?.(
            'Some webhooks carry no constant that tells them from the others: give createWebhookReceiver `identify`.',
          );
        }
        const ambiguous = lookalikes.some((other) => !keptLabels.has(other.label)) || undefined;
        const statuses = membersOf(published.value.responses).map(([status]) => Number(status));
        const [successStatus] = statuses.filter((status) => status >= 200 && status < 300).sort();
        const own = { tags: tags.length > 0 ? tags : undefined, ambiguous, successStatus };
        return { operation, description: { ...common, responses: {}, ...own } };
      }
      if (UNSENDABLE_METHOD.test(method))
        this.options.warn?.(`${label}: fetch cannot send ${method}, so a call throws.`);
      const parameters = this.parameters(operation);
      const ownServers = value.servers ?? pathItem.value.servers;
      const server = serverOf(ownServers);
      if (server === undefined && itemsOf(ownServers).length > 0) {
        this.options.warn?.(`${label}: its own server is no whole address, so it is called at the client's base URL.`);
      }
      const description = {
        ...common,
        server,
        parameters: parameters.length > 0 ? parameters : undefined,
        responses: this.responses(operation, published),
        security: this.security(operation),
      };
      return { operation, description };
    });
  }
}

/** Every operation and webhook of a document. */
export function describeOperations(document: OpenApiDocument, options: DescribeOptions = {}): Described[] {
  return new Describer(document, options).describe();
}

/** The same description with each schema turned into something else: a validator, or the code that names one. */
export function mapChecks<Check>(
  description: OperationDescription<Schema>,
  toCheck: (schema: Schema) => Check | undefined,
): OperationDescription<Check> {
  const mapped = <Holder extends { validate?: Schema }>(holder: Holder) => ({
    ...holder,
    validate: holder.validate && toCheck(holder.validate),
  });
  const { parameters, body, responses } = description;
  const answers = Object.entries(responses).map(([status, { content, headers }]) => [
    status,
    { content: content.map(mapped), headers: headers?.map(mapped) },
  ]);
  return {
    ...description,
    parameters: parameters?.map(mapped),
    body: body && { ...body, content: body.content.map(mapped) },
    responses: Object.fromEntries(answers),
  };
}
