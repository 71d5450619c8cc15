// An operation as plain data. The client, the router and the webhook receiver all work from it.
import { type ContractIdentity, own, type Subject, type Validator } from '../validation/validation.js';
import { keyCovering } from './statuses.js';
import type { EventHeader, WebhookRival, WebhookTag } from './webhook-signs.js';

export type Style =
  'simple' | 'label' | 'matrix' | 'form' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject' | 'cookie';

/** As much of a schema as it takes to turn text from a URL or a form back into values. */
export interface Shape {
  types: ('string' | 'number' | 'boolean' | 'array' | 'object')[];
  items?: Shape;
  properties?: Record<string, Shape>;
  /** The shape of members that `properties` does not name. */
  others?: Shape;
}

export interface Serialisation {
  name: string;
  style: Style;
  explode?: boolean;
  allowReserved?: boolean;
  /** What joins a list, where no style says so: Swagger 2.0 has more ways. */
  delimiter?: string;
  /** The value travels as one piece of JSON text. */
  json?: boolean;
  /** A Set-Cookie that is described as plain text, with a cookie on each line. */
  lines?: boolean;
}

export interface Parameter<Check = Validator> extends Serialisation {
  in: 'path' | 'query' | 'header' | 'cookie';
  required?: boolean;
  /** In a query, `name=` stands for no value. */
  allowEmptyValue?: boolean;
  validate?: Check;
  shape?: Shape;
}

/** Where each kind of parameter stands in an operation's arguments. */
export const GROUPS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;

/** How each message of a stream is read. */
export interface MessageFormat<Check = Validator> {
  /** A JSON Pointer to the schema in the published document. */
  schema?: string;
  /** For server-sent events: whether `data` is JSON, and the types of event for which the opposite holds. */
  json?: boolean;
  except?: string[];
  /** Takes an event with its data parsed. */
  validate?: Check;
}

export interface Content<Check = Validator> {
  mediaType: string;
  kind: 'json' | 'text' | 'form' | 'multipart' | 'binary' | 'stream';
  /** A JSON Pointer to the schema in the published document. */
  schema?: string;
  /** Present when the schema was cut down to these fields. */
  fields?: string[];
  validate?: Check;
  shape?: Shape;
  /** For a response of server-sent events or JSON Lines. */
  messages?: MessageFormat<Check>;
  /** For the members of a form or a multipart body. */
  encoding?: Record<string, Partial<Omit<Serialisation, 'name'>> & { contentType?: string }>;
  /** Writes a form or a multipart body, and gives its Content-Type too. */
  write?: (content: Content<unknown>, body: unknown, contentType: string) => [string | Blob, string];
}

export interface Answer<Check = Validator> {
  /** The preferred media type comes first. */
  content: Content<Check>[];
  headers?: Parameter<Check>[];
}

export interface SecurityScheme {
  /** Its name in the contract. */
  scheme: string;
  in: 'header' | 'query' | 'cookie';
  name: string;
  /** What precedes the credential in an Authorization header, such as `Bearer`. */
  prefix?: string;
  scopes?: string[];
}

export interface OperationDescription<Check = Validator> {
  /** The name of its function and of its handler. */
  id: string;
  method: string;
  /** The path template, or the name of the webhook. */
  path: string;
  /** Its own server, where the contract names one. */
  server?: string;
  parameters?: Parameter<Check>[];
  /** The path parameters whose values may hold slashes. */
  multiSegment?: string[];
  body?: { required?: boolean; content: Content<Check>[] };
  /** By status, by range such as `4XX`, or as `default`. */
  responses: Record<string, Answer<Check>>;
  /** Alternatives. All the schemes of one must be met; an empty one lets anyone in. */
  security?: SecurityScheme[][];
  /** For a webhook: the values that tell it from the others. */
  tags?: WebhookTag[];
  /** For a webhook: constants that say what kind of event it is, though no other webhook makes them tags. */
  kinds?: WebhookTag[];
  /** For a webhook: the header that names the event, where its schema lists no values. */
  eventHeader?: EventHeader;
  /** For a webhook: what gives away a delivery of another that its own tags do not rule out. */
  rivals?: WebhookRival[];
  /** For a webhook: its tags do not rule out one that the slice leaves out. */
  ambiguous?: boolean;
  /** For a webhook: the lowest success status that the contract lists for its receiver. */
  successStatus?: number;
}

/** The arguments of any operation. */
export interface Arguments {
  path?: Record<string, unknown> | undefined;
  query?: Record<string, unknown> | undefined;
  headers?: Record<string, unknown> | undefined;
  cookies?: Record<string, unknown> | undefined;
  body?: unknown;
  contentType?: string | undefined;
  accept?: string | undefined;
}

export const IDEMPOTENCY_KEY = 'idempotency-key';

export function labelOf({ method, path }: OperationDescription<unknown>): string {
  return `${method} ${path}`;
}

/** What a decision about one of an operation's payloads is recorded under. */
export function subjectOf(
  contract: ContractIdentity,
  operation: OperationDescription,
  source: Subject['source'],
  content?: Content,
): Subject {
  const label = `${source === 'webhook' ? 'webhook ' : ''}${labelOf(operation)}`;
  return { contract, source, operation: label, schema: content?.schema, fields: content?.fields };
}

/** The header in which the operation takes an idempotency key, if it declares one. */
export const IDEMPOTENCY_HEADER: RegExp = /^(x-)?idempotency-key$/i;

export function idempotencyHeaderOf(operation: OperationDescription<unknown>): string | undefined {
  return operation.parameters?.find((each) => each.in === 'header' && IDEMPOTENCY_HEADER.test(each.name))?.name;
}

export function charsetOf(contentType: string | null): string {
  return /charset="?([\w-]+)/i.exec(contentType ?? '')?.[1] ?? 'utf-8';
}

export function essenceOf(contentType: string | null | undefined): string {
  return (contentType ?? '').replace(/;.*/, '').trim().toLowerCase();
}

function mediaParameters(mediaType: string): string[] {
  return mediaType.toLowerCase().replace(/[\s"]/g, '').split(';').slice(1);
}

/** The most specific content that covers a Content-Type. Parameters choose among those of one type, and refuse none. */
export function contentFor(contents: Content[], contentType: string | null | undefined): Content | undefined {
  const type = essenceOf(contentType);
  const given = mediaParameters(contentType ?? '');
  const fitOf = ({ mediaType }: Content) => {
    const own = mediaParameters(mediaType);
    return own.every((parameter) => given.includes(parameter)) ? own.length : -1;
  };
  return (
    contents.find(({ mediaType }) => mediaType === contentType) ??
    [type, type.replace(/\/.*\+/, '/*+'), type.replace(/\/.*/, '/*'), '*/*'].flatMap((range) =>
      contents
        .filter(({ mediaType }) => essenceOf(mediaType) === range)
        .sort((left, right) => fitOf(right) - fitOf(left)),
    )[0]
  );
}

/** The member of `responses` that covers a status. */
export function answerKeyOf({ responses }: OperationDescription<unknown>, status: number): string | undefined {
  return keyCovering(Object.keys(responses), status);
}

export function answerFor<Check>(operation: OperationDescription<Check>, status: number): Answer<Check> | undefined {
  return own(operation.responses, answerKeyOf(operation, status) ?? '');
}

export function hasNoBody(method: string, status: number): boolean {
  return method === 'HEAD' || status === 204 || status === 205 || status === 304;
}
