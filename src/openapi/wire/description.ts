// An operation as plain data for the runtime: how each part travels. Generated code, the mock and the provider test all
// run on this, so they write and read a request alike.
import type { Located } from '../../json/references.js';
import { itemsOf, type Json, member, type OpenApiDocument } from '../../json/value.js';
import type { Answer, Content, OperationDescription, Parameter, SecurityScheme } from '../../runtime/wire/operation.js';
import { writeForm } from '../../runtime/wire/write-form.js';
import type { Direction, Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { entriesOf, type Message, mediaOf, type OperationResponse, schemaOf } from '../messages.js';
import { type Operation, operationsOf } from '../operations.js';
import type { Credential } from '../security.js';
import { isIgnoredHeader } from '../serialization.js';
import { serverOf } from '../servers.js';
import { USED_FIELDS } from '../slices/used-fields.js';
import { isFinalStatusKey } from '../statuses.js';
import {
  contentKindOf,
  encodingOf,
  isJsonType,
  isText,
  preferenceOf,
  STYLES,
  serialisationOf,
  shapeOf,
} from './content.js';
import { formLimits, parameterLimit } from './limits.js';
import { messageFormatOf } from './message-format.js';
import { WebhookSigns } from './webhook-tags.js';

export interface Described {
  operation: Operation;
  /** Each `validate` is the schema to check. `mapChecks` turns them into validators. */
  description: OperationDescription<Schema>;
}

export interface DescribeOptions {
  /** The document that this one is a slice of. Pointers and webhook tags come from it. */
  whole?: OpenApiDocument;
  /** From an operation's label to the name of its function or handler. By default that is the label. */
  ids?: Map<string, string>;
  readers?: Record<Direction, SchemaReader>;
  /** Leaves out what only a router needs. */
  clientOnly?: boolean;
  /** Describes only this kind. */
  kind?: Operation['kind'];
  warn?: (message: string) => void;
}

export function readersOf(document: OpenApiDocument): Record<Direction, SchemaReader> {
  return { request: new SchemaReader(document, 'request'), response: new SchemaReader(document, 'response') };
}

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
export const UNSENDABLE_METHOD = /^(TRACE|TRACK|CONNECT)$/;

function securitySchemeOf({ name: scheme, value, scopes: wanted }: Credential): SecurityScheme | undefined {
  const scopes = wanted.length > 0 ? wanted : undefined;
  if (value.type === 'apiKey') {
    const place = value.in === 'query' || value.in === 'cookie' ? value.in : 'header';
    const name = String(value.name);
    return place !== 'header' || HEADER_NAME.test(name) ? { scheme, in: place, name, scopes } : undefined;
  }
  if (value.type === undefined || value.type === 'mutualTLS') return undefined;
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

  private read(schema: Located<Json | undefined>, direction: Direction): Schema | undefined {
    return schema.value === undefined ? undefined : this.readers[direction].read(schema);
  }

  private parameter(at: Located, place: Parameter['in'], name: string, direction: Direction): Parameter<Schema> {
    const [media] = mediaOf(this.document, at);
    const validate = this.read(schemaOf(media ?? at), direction);
    const isRead = !this.options.clientOnly;
    return {
      name,
      in: place,
      ...serialisationOf(at.value, place, this.whole.openapi),
      json: isJsonType(media?.mediaType ?? '') || undefined,
      lines: (/^set-cookie$/i.test(name) && /^text\/plain/i.test(media?.mediaType ?? '')) || undefined,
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
      if (place === 'header' ? isIgnoredHeader(name) : place === 'path' && !inPath.delete(name)) return [];
      if (place && (place !== 'header' || HEADER_NAME.test(name))) {
        const parameter = this.parameter(at, place, name, 'request');
        const limit = parameterLimit(at.value, parameter, mediaOf(this.document, at)[0]?.value);
        if (limit) this.options.warn?.(`${operation.label}: ${limit}.`);
        return parameter;
      }
      this.options.warn?.(`${operation.label}: the ${given} parameter "${name}" cannot be sent, and is left out.`);
      return [];
    });
    const text = { value: { schema: { type: 'string' } }, pointer: operation.pointer };
    return [...declared, ...[...inPath].map((name = '') => this.parameter(text, 'path', name, 'request'))];
  }

  /** `published` is the same message in the whole document. */
  private contents(
    operation: Operation,
    message: Message | OperationResponse | undefined,
    published: Message | undefined,
  ) {
    const place = message && 'status' in message ? 'response' : 'request';
    const contents = (message?.media ?? []).map((at): Content<Schema> => {
      const { mediaType } = at;
      const schema = this.read(at.schema, place === 'response' ? 'response' : operation.requestDirection);
      const kind = contentKindOf(mediaType, schema, place);
      const isForm = kind === 'form' || kind === 'multipart';
      const validate =
        schema && (kind === 'json' || isForm || (kind === 'text' && isText(schema))) ? schema : undefined;
      const original = published?.media.find((each) => each.mediaType === mediaType);
      const uncut = original && { document: this.whole, media: original };
      const isRead = operation.kind === 'webhook' || !this.options.clientOnly;
      const content: Content<Schema> = {
        mediaType,
        kind,
        schema: validate && original?.schema.pointer,
        fields: at.value[USED_FIELDS] as string[] | undefined,
        validate,
        messages: place === 'response' ? messageFormatOf(this.readers.response, at, uncut) : undefined,
        shape: isForm && schema && isRead ? shapeOf(schema) : undefined,
        encoding: isForm ? encodingOf(mediaType, at.value, this.whole.openapi) : undefined,
        write: isForm ? writeForm : undefined,
      };
      for (const limit of isForm ? formLimits(content, at.value) : [])
        this.options.warn?.(`${operation.label}: ${limit}.`);
      return content;
    });
    return contents.sort((left, right) => preferenceOf(left) - preferenceOf(right));
  }

  private responses(operation: Operation, published: Operation): Record<string, Answer<Schema>> {
    const entries = [...operation.responses].flatMap(([status, response]) => {
      if (!isFinalStatusKey(status)) return [];
      const headers = (this.options.clientOnly ? [] : entriesOf(this.document, response, 'headers'))
        .filter(([name]) => HEADER_NAME.test(name) && !/^content-type$/i.test(name))
        .map(([name, at]) => this.parameter(at, 'header', name, 'response'));
      const content = this.contents(operation, response, published.responses.get(status));
      return [[status, { content, headers: headers.length > 0 ? headers : undefined }]];
    });
    return Object.fromEntries(entries);
  }

  private security(operation: Operation): SecurityScheme[][] | undefined {
    const alternatives = operation.security.flatMap((wanted) => {
      const schemes = wanted.flatMap((credential) => {
        const scheme = securitySchemeOf(credential);
        if (!scheme)
          this.options.warn?.(`The security scheme "${credential.name}" is left to you: no request can carry it.`);
        return scheme ?? [];
      });
      // An alternative that is empty only because its schemes were left out must not let everyone in.
      return schemes.length > 0 || wanted.length === 0 ? [schemes] : [];
    });
    return alternatives.some((schemes) => schemes.length > 0) ? alternatives : undefined;
  }

  private body(operation: Operation, published: Operation): OperationDescription<Schema>['body'] {
    const { requestBody } = operation;
    const content = this.contents(operation, requestBody, published.requestBody);
    const required = requestBody?.value.required === true || undefined;
    if (operation.method !== 'GET' && operation.method !== 'HEAD') {
      return content.length > 0 ? { required, content } : undefined;
    }
    if (required) this.options.warn?.(`${operation.label}: its body is left out, since fetch cannot send one.`);
    return undefined;
  }

  describe(): Described[] {
    const all = new Map(operationsOf(this.whole).map((operation) => [operation.label, operation]));
    const kept = operationsOf(this.document);
    const webhookSigns = new WebhookSigns(this.whole, [...all.values()], new Set(kept.map(({ label }) => label)));
    const wanted = kept.filter(({ kind }) => kind === (this.options.kind ?? kind));
    return wanted.map((operation) => {
      const { label, method, path, kind, value, pathItem } = operation;
      const published = all.get(label) ?? operation;
      const common = { id: this.options.ids?.get(label) ?? label, method, path, body: this.body(operation, published) };
      if (kind === 'webhook') {
        const { signs, isDistinct } = webhookSigns.of(published);
        if (!isDistinct) {
          this.options.warn?.(
            'Some webhooks carry no constant that tells them from the others: give createWebhookReceiver `identify`.',
          );
        }
        const [successStatus] = published.successes
          .map(({ status }) => Number(status))
          // A receiver has no address to redirect to.
          .filter((status) => status < 300)
          .sort();
        return { operation, description: { ...common, responses: {}, ...signs, successStatus } };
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
        multiSegment: operation.multiSegment,
        responses: this.responses(operation, published),
        security: this.security(published),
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
  const mappedContent = (content: Content<Schema>) => ({
    ...mapped(content),
    messages: content.messages && mapped(content.messages),
  });
  const { parameters, body, responses } = description;
  const answers = Object.entries(responses).map(([status, { content, headers }]) => [
    status,
    { content: content.map(mappedContent), headers: headers?.map(mapped) },
  ]);
  return {
    ...description,
    parameters: parameters?.map(mapped),
    body: body && { ...body, content: body.content.map(mappedContent) },
    responses: Object.fromEntries(answers),
  };
}
