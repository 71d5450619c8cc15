import { pointerKeys } from '../../json/pointer.js';
import {
  isObject,
  itemsOf,
  type Json,
  type JsonObject,
  member,
  membersOf,
  type OpenApiDocument,
  setMember,
} from '../../json/value.js';
import { METHODS } from '../../schema/reading/document-structure.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import { type Operation, operationsOf } from '../operations.js';
import { withReachedParts } from './reached-components.js';
import { type ListedUsage, type Usage, Usages } from './usage.js';
import { withFields } from './used-fields.js';

/** The part of a contract that one consumer uses. A slice that lists no name means everything. */
export interface Slice {
  /** By operationId or by label, such as `GET /loads`. */
  operations?: string[];
  /** By name, operationId or label. */
  webhooks?: string[];
  /** Names in `components.schemas` that are wanted although no listed operation reaches them. */
  messages?: string[];
  /** From an operation or webhook to the used fields of its success response or payload: `items[].origin.city`. */
  fields?: Record<string, string[]>;
  /** From an operation to the used fields of its error responses. */
  errorFields?: Record<string, string[]>;
  /** From an operation to all that the consumer sends in it. One that is absent may be sent anything. */
  sends?: Record<string, Sends>;
  /** How the consumer reads what it receives. `strict` is the default. */
  readers?: 'strict' | 'tolerant';
}

/** From a part of a request, such as `query.status` or `body.stops[].city`, to its values. `true` means any. */
export type Sends = Record<string, true | (string | number | boolean | null)[]>;

export interface SliceOptions {
  /** Passes over names that the document lacks: for another version than the one the slice was made from. */
  skipMissing?: boolean;
}

function namesOf(operation: Operation): string[] {
  const { operationId, label, kind, path } = operation;
  return [...(operationId === undefined ? [] : [operationId]), label, ...(kind === 'webhook' ? [path] : [])];
}

/** The operations that a name in a slice stands for: several, where a document repeats an operationId. */
export function operationsNamed(operations: Operation[], name: string): Operation[] {
  const label = name.trim().replace(/^([a-z]+)\s+(?=\/)/i, (_, method: string) => `${method.toUpperCase()} `);
  return operations.filter((operation) => namesOf(operation).some((own) => own === name || own === label));
}

function unknownName(what: string, name: string, candidates: string[]): InputError {
  const examples = candidates.length === 0 ? 'It has none.' : `Its names include: ${candidates.slice(0, 5).join(', ')}`;
  return new InputError(`unknown-${what}`, `the contract has no ${what} "${name}"`, {
    remedy: didYouMean(name, candidates).trim() || examples,
  });
}

/** Like `operationsNamed`, but a name that stands for none is an error that suggests another. */
export function operationsCalled(what: string, among: Operation[], name: string): Operation[] {
  const found = operationsNamed(among, name);
  if (found.length === 0) throw unknownName(what, name, among.flatMap(namesOf));
  return found;
}

function select(what: string, among: Operation[], names: string[], options: SliceOptions): Operation[] {
  return names.flatMap((name) =>
    options.skipMissing ? operationsNamed(among, name) : operationsCalled(what, among, name),
  );
}

function outsideSlice(operation: Operation, slice: Slice): InputError {
  const nameIn = (key: (typeof USAGE_KEYS)[number]) =>
    Object.keys(slice[key] ?? {}).find((name) => operationsNamed([operation], name).length > 0);
  const key = USAGE_KEYS.find(nameIn) ?? 'fields';
  return new InputError('fields-outside-slice', `${key} are listed for "${nameIn(key)}", which is not in the slice`, {
    remedy: `Add it to the ${operation.kind === 'path' ? 'operations' : 'webhooks'}, or remove its ${key}.`,
  });
}

/** The document with these operations alone, and no components yet. */
function withOperations(document: OpenApiDocument, operations: Operation[]): OpenApiDocument {
  const sliced: OpenApiDocument = { ...document, paths: {} };
  const webhooksKey = document.webhooks === undefined ? 'x-webhooks' : 'webhooks';
  for (const key of ['components', 'webhooks', 'x-webhooks']) delete sliced[key];
  for (const operation of operations) {
    const section = operation.kind === 'path' ? 'paths' : webhooksKey;
    const pathItems = (sliced[section] ?? {}) as JsonObject;
    sliced[section] = pathItems;
    let pathItem = member(pathItems, operation.path) as JsonObject | undefined;
    if (!pathItem) {
      pathItem = { ...operation.pathItem.value, ...(member(document[section], operation.path) as JsonObject) };
      for (const key of [...METHODS, 'additionalOperations', '$ref']) delete pathItem[key];
      setMember(pathItems, operation.path, pathItem);
    }
    const [holder, key = ''] = pointerKeys(operation.pointer).slice(-2);
    if (holder === 'additionalOperations') {
      pathItem[holder] = { ...(pathItem[holder] as JsonObject | undefined), [key]: operation.value };
    } else pathItem[key] = operation.value;
  }
  if (Array.isArray(document.tags)) {
    const used = new Set<Json | undefined>(operations.flatMap(({ value }) => itemsOf(value.tags)));
    sliced.tags = document.tags.filter((tag) => isObject(tag) && used.has(tag.name));
  }
  return sliced;
}

/** The keys of a slice that say more about single operations. */
export const USAGE_KEYS = ['fields', 'errorFields', 'sends'] as const;

/** The slice with all of each of its operations. */
export function wholeOperations({ operations, webhooks, messages }: Slice): Slice {
  return { operations, webhooks, messages };
}

/** What a slice lists for each operation. Two names of one operation add up. */
function listedUsage(all: Operation[], slice: Slice, options: SliceOptions): Map<Operation, ListedUsage> {
  const listed = new Map<Operation, ListedUsage>();
  for (const key of USAGE_KEYS) {
    const among = key === 'fields' ? all : all.filter(({ kind }) => kind === 'path');
    for (const name of Object.keys(slice[key] ?? {})) {
      for (const operation of select('operation', among, [name], options)) {
        const usage = listed.get(operation) ?? {};
        if (key === 'sends') usage.sends = joinedSends(usage.sends ?? {}, slice.sends?.[name] ?? {});
        else usage[key] = [...(usage[key] ?? []), ...(slice[key]?.[name] ?? [])];
        listed.set(operation, usage);
      }
    }
  }
  return listed;
}

function joinedSends(first: Sends, second: Sends): Sends {
  const joined = Object.entries(second).map(([part, values]) => {
    const earlier = Object.hasOwn(first, part) ? (first[part] ?? []) : [];
    return [part, values === true || earlier === true || [...earlier, ...values]];
  });
  return { ...first, ...Object.fromEntries(joined) };
}

function listsNoName({ operations = [], webhooks = [], messages = [] }: Slice): boolean {
  return operations.length + webhooks.length + messages.length === 0;
}

function listsNoUsage(slice: Slice): boolean {
  return USAGE_KEYS.every((key) => Object.keys(slice[key] ?? {}).length === 0);
}

interface UsedOperation {
  operation: Operation;
  /** Absent where the slice lists nothing for it. */
  use?: { listed: ListedUsage; usage: Usage };
}

/** The operations and webhooks of a slice, in the document's order. Throws if the slice does not fit. */
function operationsOfSlice(document: OpenApiDocument, slice: Slice, options: SliceOptions): UsedOperation[] {
  const all = operationsOf(document);
  const ofKind = (kind: Operation['kind']) => all.filter((operation) => operation.kind === kind);
  const chosen = new Set([
    ...select('operation', ofKind('path'), slice.operations ?? [], options),
    ...select('webhook', ofKind('webhook'), slice.webhooks ?? [], options),
  ]);
  const isKept = (operation: Operation) => listsNoName(slice) || chosen.has(operation);
  const used = listedUsage(all, slice, options);
  const outside = options.skipMissing ? undefined : [...used.keys()].find((operation) => !isKept(operation));
  if (outside) throw outsideSlice(outside, slice);
  const usages = new Usages(document);
  return all.filter(isKept).map((operation) => {
    const listed = used.get(operation);
    if (listed && !options.skipMissing) usages.check(operation, listed);
    return { operation, use: listed && { listed, usage: usages.of(operation, listed) } };
  });
}

/** What the consumer of a slice reads and sends, by the operation's label. */
export function usageOf(document: OpenApiDocument, slice: Slice): Map<string, Usage> {
  const used = listsNoUsage(slice) ? [] : operationsOfSlice(document, slice, {});
  return new Map(used.flatMap(({ operation, use }) => (use ? [[operation.label, use.usage]] : [])));
}

/** The document cut down to a slice. What is kept stands at its own pointer, and is shared with `document`. */
export function sliceDocument(document: OpenApiDocument, slice: Slice, options: SliceOptions = {}): OpenApiDocument {
  if (listsNoName(slice) && listsNoUsage(slice)) return document;
  const operations = operationsOfSlice(document, slice, options).map(({ operation, use }) =>
    use ? withFields(document, operation, use.usage, use.listed) : operation,
  );
  const { messages = [] } = slice;
  const schemas = member(document.components, 'schemas');
  const schemaNames = membersOf(schemas).map(([name]) => name);
  const missing = messages.find((name) => !schemaNames.includes(name));
  if (missing !== undefined && !options.skipMissing) throw unknownName('message', missing, schemaNames);

  const isMessage = (name: string) => member(member(schemas, name), 'x-waybill-message') !== undefined;
  const named = listsNoName(slice) ? schemaNames.filter(isMessage) : messages;
  return withReachedParts(withOperations(document, operations), document, named);
}
