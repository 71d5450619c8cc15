// Identifiers. They come from the whole document, so that a slice never renames anything. None holds a `$`,
// which is left for the generated modules' own imports.
import { member, membersOf, type OpenApiDocument } from '../../json/value.js';
import { type Operation, operationsOf } from '../../openapi/operations.js';

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`;
/** `then` would make the module a thenable; the others are on every object, or mean something to a module loader. */
const SPECIAL = `then constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  exports module require`;
// A name added to these two lists renames what a contract calls so. Give a new export a module of its own instead.
const SDK_VALUES = `contract createClient createServer createWebhookReceiver memoryStore orThrow
  paginateByCursor paginateByLink paginateByOffset redisStore signWebhook toExpress toFastify toNodeListener`;
/** What the SDK exports, and the globals that its types use. */
const SDK_TYPES = `ApiAuth ApiClient ApiClientOptions ApiError ApiFailure ApiResult ApiSuccess Array AuthAttempt AuthValue
  BasicCredential Blob BreakerOptions CallOptions CircuitState ClientEvent ClientMiddleware Decode Decoded
  Decoder Exclude FetchHandler HandlerContext KeyStore MessageEnvelope Object Promise ReadableStream ReceiverReport Record RetryOptions
  ServerCredentials ServerHandlers ServerOptions StatusIn TransportError Uint8Array ValidationDecision ValidationError
  ValidationIssue WebhookEvent WebhookHandlers WebhookPayloads WebhookReceiverOptions`;

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFC')
      // Compilers lag behind Unicode, and some targets take no astral letter.
      .replace(/[\u{10000}-\u{10ffff}]/gu, ' ')
      .match(/(?:(?=\p{ID_Continue})[\p{L}\p{Mn}\p{Mc}\p{Nd}])+/gu) ?? []
  );
}

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function startingWell(name: string): string {
  return /^\p{L}/u.test(name) ? name : `_${name}`;
}

export function pascalCase(text: string): string {
  return startingWell(wordsOf(text).map(upperFirst).join(''));
}

/** `repos/get-content` gives `reposGetContent`, and `HTTPProbe` gives `httpProbe`. */
function camelCase(text: string): string {
  const [first = '', ...rest] = wordsOf(text);
  const lowered = first.replace(/^\p{Lu}+?(?=\p{Lu}\p{Ll})|^\p{Lu}+/u, (head) => head.toLowerCase());
  return startingWell(lowered + rest.map(upperFirst).join(''));
}

export function fixtureName(type: string): string {
  return `${camelCase(type)}Fixture`;
}

/** What follows an operation's name in the names of its functions in streams.ts. */
export const STREAM_SUFFIXES = ['Stream', 'Download'] as const;

export function streamFunctionsOf(id: string): string[] {
  return STREAM_SUFFIXES.map((suffix) => id + suffix);
}

/** The types that go with an operation's functions. */
export function signatureTypesOf(id: string): string[] {
  return ['Args', 'Result', 'Callbacks', 'Message', 'StreamResult', 'DownloadResult'].map(
    (role) => upperFirst(id) + role,
  );
}

/** The plain query of an operation `listInfinite` has the name that the infinite query of `list` would take. */
export function infiniteQueryName(id: string, { values }: Names): string {
  return `${id}InfiniteQuery${values.has(`${id}Infinite`) ? '_2' : ''}`;
}

/** Hands out each name once. */
export class Namespace {
  private readonly taken: Set<string>;

  constructor(reserved: string) {
    this.taken = new Set(reserved.split(/\s+/));
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  /** `wanted`, or if that is taken then with `suffix`, and after that with a number. */
  claim(wanted: string, suffix = ''): string {
    let name = this.taken.has(wanted) ? wanted + suffix : wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${suffix}_${count}`;
    this.taken.add(name);
    return name;
  }
}

function routeName({ method, path }: Operation): string {
  return camelCase(`${method.toLowerCase()} ${path.replace(/\{([^{}]*)\}/g, ' by $1 ')}`);
}

export interface Names {
  /** From an operation's label to its function, and from a webhook's label to its key in the handler map. */
  operations: Map<string, string>;
  /** From a key of `components.schemas` to its type. */
  schemas: Map<string, string>;
  values: Namespace;
  types: Namespace;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return groups;
}

export function namesIn(document: OpenApiDocument): Names {
  const values = new Namespace(`${KEYWORDS} ${SPECIAL} ${SDK_VALUES}`);
  const types = new Namespace(SDK_TYPES);
  const operations = new Map<string, string>();
  const all = operationsOf(document);

  const wanted = (operation: Operation) =>
    wordsOf(operation.operationId ?? '').length > 0 ? camelCase(operation.operationId ?? '') : routeName(operation);
  const routes = all.filter(({ kind }) => kind === 'path');
  const sharing = [...groupBy(routes, wanted)].sort(([, left], [, right]) => left.length - right.length);
  for (const [name, group] of sharing) {
    for (const operation of group) {
      // None of them keeps a shared name: reordering the document must not point a call at another operation.
      const route = routeName(operation);
      const distinct = group.length === 1 || name === route ? name : name + upperFirst(route);
      operations.set(operation.label, values.claim(distinct, 'Operation'));
    }
  }
  // A name in a script without case could be both a function and a type, and the entry point exports both.
  for (const name of operations.values()) types.claim(name);
  const webhooks = all.filter(({ kind }) => kind === 'webhook');
  for (const [name, group] of groupBy(webhooks, ({ path }) => path)) {
    for (const { label, method } of group) operations.set(label, group.length === 1 ? name : `${method} ${name}`);
  }

  // A key that is already a type's name keeps it, whatever comes before it.
  const keys = membersOf(member(document.components, 'schemas')).map(([key]) => key);
  const isExact = (key: string) => Number(key === pascalCase(key) && !types.has(key));
  const ordered = keys.toSorted((left, right) => isExact(right) - isExact(left));
  const schemas = new Map(ordered.map((key) => [key, types.claim(pascalCase(key), 'Schema')]));
  return { operations, schemas, values, types };
}
