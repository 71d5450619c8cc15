// From what the code was seen to do to a slice.
import { hasClient, sliceOf } from '../../consumer/config.js';
import type { FilePlace } from '../../consumer/project.js';
import { pruned } from '../../consumer/prune.js';
import { member } from '../../json/value.js';
import type { Operation } from '../../openapi/operations.js';
import {
  operationsNamed,
  type Slice,
  sliceDocument,
  type USAGE_KEYS,
  wholeOperations,
} from '../../openapi/slices/slice.js';
import { Usages } from '../../openapi/slices/usage.js';
import type { Origins } from './code/origins.js';
import { placeOf } from './code/syntax.js';
import { sendsOf, UNSEEN_REQUEST } from './requests/sends.js';
import { fieldsOf, strayRead } from './responses/fields.js';
import type { Outcome } from './responses/value.js';
import type { Subject } from './subject.js';
import type { OperationUse } from './usages.js';

export type Detail = (typeof USAGE_KEYS)[number];

/** A detail of an operation that is left out, because the code at that place would not compile with it. */
export interface Fallback {
  use: OperationUse;
  detail: Detail;
  place: FilePlace;
}

export interface WholeOperation extends Partial<FilePlace> {
  operation: string;
}

export function nameIn(all: Operation[], operation: Operation): string {
  const short = operation.kind === 'webhook' ? operation.path : operation.operationId;
  return short !== undefined && operationsNamed(all, short).length === 1 ? short : operation.label;
}

function bodiesOf({ bodies }: OperationUse, outcome: Outcome) {
  return bodies.filter((each) => each.outcome === outcome);
}

function detailsOf({ document, operations, usages, config }: Subject, origins: Origins, fallbacks: Fallback[]): Slice {
  const details: Required<Pick<Slice, Detail>> = { fields: {}, sends: {}, errorFields: {} };
  const schemas = new Usages(document);
  const note = <Value>(map: Record<string, Value>, operation: Operation, value: Value | undefined) => {
    if (value) Object.defineProperty(map, nameIn(operations, operation), { value, enumerable: true });
  };
  for (const [operation, use] of usages.operations) {
    const keeps = (detail: Detail) => !fallbacks.some((each) => each.use === use && each.detail === detail);
    // A `default` response that stands alone describes the failures too.
    const isShared = operation.received.some((each) => 'status' in each && each.status === 'default');
    const received = isShared ? use.bodies : bodiesOf(use, 'success');
    if (keeps('fields') && !use.unseen)
      note(details.fields, operation, fieldsOf(received, schemas.schemasOf(operation.received)));
    if (operation.kind !== 'path') continue;
    if (keeps('errorFields') && !use.hasUnseenFailures)
      note(details.errorFields, operation, fieldsOf(bodiesOf(use, 'failure'), schemas.schemasOf(operation.failures)));
    const requests = keeps('sends') ? use.requests : [...use.requests, UNSEEN_REQUEST];
    note(details.sends, operation, sendsOf(origins, document, operation, requests));
  }
  for (const webhook of usages.keptAsListed) {
    const listed = Object.entries(config.fields ?? {}).filter(([name]) => operationsNamed([webhook], name).length > 0);
    note(details.fields, webhook, listed[0]?.[1]);
  }
  return details;
}

/** Undefined when the code uses nothing of the contract. With no `fallbacks`, the slice has names alone. */
export function sliceFor(subject: Subject, origins: Origins, fallbacks: Fallback[] | undefined): Slice | undefined {
  const { document, operations: all, config, usages } = subject;
  const used = all.filter((each) => usages.operations.has(each) || usages.keptAsListed.has(each));
  if (used.length + usages.decoded.size + usages.namedAsType.size === 0) return undefined;
  const namesOf = (kind: Operation['kind']) =>
    used.filter((each) => each.kind === kind).map((each) => nameIn(all, each));
  // Without a generated client, the code does not show which messages it decodes.
  const decoded = hasClient(config)
    ? [...usages.decoded, ...Object.keys(config.migrateFrom ?? {})]
    : (config.messages ?? []);
  const wanted = {
    operations: namesOf('path'),
    webhooks: namesOf('webhook'),
    messages: decoded,
    readers: config.readers,
    ...(fallbacks && detailsOf(subject, origins, fallbacks)),
  };
  const slice = pruned({ range: config.range, ...wanted }, document, subject.contract).config;
  // A type that the slice does not reach anyway has to be asked for by name.
  // paths.ts has the types of whole operations.
  const typed = hasClient(config) ? slice : wholeOperations(slice);
  const reached =
    used.length + decoded.length > 0 && usages.namedAsType.size > 0
      ? member(sliceDocument(document, typed).components, 'schemas')
      : undefined;
  const missing = [...usages.namedAsType].filter((key) => member(reached, key) === undefined);
  return sliceOf({ ...slice, messages: [...decoded, ...missing] });
}

/** Why all fields of an operation count as used. */
export function whyWhole(
  { document, operations, usages }: Subject,
  slice: Slice | undefined,
  fallbacks: Fallback[],
): WholeOperation[] {
  const schemas = new Usages(document);
  return [...usages.operations].flatMap(([each, use]) => {
    const operation = nameIn(operations, each);
    const hasNoBody = schemas.schemasOf(each.received).length === 0;
    if (Object.hasOwn(slice?.fields ?? {}, operation) || (hasNoBody && !use.unseen?.file)) return [];
    const escapes = bodiesOf(use, 'success').flatMap(({ whole }) => whole);
    const at = escapes.find(({ path }) => path.length === 0)?.at;
    const fallback = fallbacks.find((one) => one.use === use && one.detail === 'fields')?.place;
    const stray = () => strayRead(bodiesOf(use, 'success'), schemas.schemasOf(each.received));
    const node = at ?? (use.unseen || fallback ? undefined : stray());
    return { operation, ...(node ? placeOf(node) : (use.unseen ?? fallback)) };
  });
}
