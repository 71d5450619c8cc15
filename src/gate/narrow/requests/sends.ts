// From the requests that the code makes to `sends` in waybill.json. The contract says which parts there are.
import ts from 'typescript';
import type { OpenApiDocument } from '../../../json/value.js';
import { mediaOf, schemaOf } from '../../../openapi/messages.js';
import type { Operation } from '../../../openapi/operations.js';
import type { Sends } from '../../../openapi/slices/slice.js';
import { type FieldStep, ITEMS, VALUES } from '../../../runtime/validation/field-paths.js';
import { IDEMPOTENCY_HEADER } from '../../../runtime/wire/operation.js';
import { possibleSchemas } from '../../../schema/composition.js';
import { propertyNamesIn, schemasBelow } from '../../../schema/field-lookup.js';
import { formatFieldPath } from '../../../schema/field-paths.js';
import type { Schema } from '../../../schema/normal-form.js';
import { SchemaReader } from '../../../schema/reading/reader.js';
import { isRequiredBy } from '../../../schema/sent-part.js';
import { isPresent, isWritten, type Origin, type Origins, type Scalar } from '../code/origins.js';
import { mayBeList, stepFor } from '../responses/fields.js';
import { startsWith } from '../responses/value.js';
import { HOLE } from './url-pattern.js';

const MAX_DEPTH = 8;

/** Where the code writes the parts of one request. */
export interface Request {
  query: Origin[];
  header: Origin[];
  cookie?: Origin[];
  path: Origin[];
  body: Origin[];
  /** The generated client adds an idempotency key where the operation has one. */
  isGenerated?: boolean;
  /** The query parameters that an infinite query sets, to any value. */
  pagedBy?: string[];
  /** What its URL holds. */
  inUrl?: { query: string; path: Map<string, string> };
}

export const UNSEEN_REQUEST: Request = { query: ['hidden'], header: [], path: ['hidden'], body: ['hidden'] };

interface Part {
  steps: FieldStep[];
  /** Undefined for any. */
  values?: Scalar[];
}

/** The values that the contract lists for a place. */
function enumValuesIn(schemas: Schema[]): unknown[] {
  return possibleSchemas(schemas).flatMap(({ keywords }) => keywords.enum ?? []);
}

/** A step into an object or a list that may lead to nothing. */
function optionalStepIn(schemas: Schema[]): FieldStep | undefined {
  const optional = propertyNamesIn(schemas).find((name) => !isRequiredBy(schemas, name));
  if (schemasBelow(schemas, ITEMS).length === 0) return optional;
  return optional === undefined ? ITEMS : undefined;
}

class Sent {
  readonly parts: Part[] = [];
  /** The objects and lists that are sent with nothing in them. */
  readonly #empty: { steps: FieldStep[]; schemas: Schema[] }[] = [];
  readonly #schemas = new Map<string, Schema[]>();
  /** The schemas of each parameter, by its place and then its name. */
  readonly #parameters = new Map<string, Map<string, Schema[]>>();
  readonly #body: Schema[] | undefined;

  constructor(
    private readonly origins: Origins,
    document: OpenApiDocument,
    operation: Operation,
  ) {
    const reader = new SchemaReader(document, 'request');
    const read = (all: ReturnType<typeof schemaOf>[]) =>
      all.flatMap((schema) => (schema.value === undefined ? [] : reader.read(schema)));
    for (const parameter of operation.parameters) {
      const [place, name] = [String(parameter.value.in), String(parameter.value.name)];
      const schemas = read([schemaOf(parameter), ...mediaOf(document, parameter).map(({ schema }) => schema)]);
      this.#parameters.set(place, (this.#parameters.get(place) ?? new Map()).set(name, schemas));
    }
    const body = operation.requestBody;
    this.#body = body && read(body.media.map(({ schema }) => schema));
  }

  /** The parts of a request that the operation has, beside its path. */
  get holders(): string[] {
    return [
      ...['query', 'header', 'cookie'].filter((place) => this.#parameters.has(place)),
      ...(this.#body ? ['body'] : []),
    ];
  }

  #scalar(steps: FieldStep[], schemas: Schema[], values: Scalar[] | undefined): void {
    const listed = enumValuesIn(schemas);
    const isListed = (value: Scalar) => listed.includes(value) || (value === null && listed.length > 0);
    this.#schemas.set(formatFieldPath(steps), schemas);
    this.parts.push({ steps, values: values?.length && values.every(isListed) ? values : undefined });
  }

  /** In a URL, each value is text. */
  #text(steps: FieldStep[], schemas: Schema[], text: string): void {
    const value = enumValuesIn(schemas).find((each) => typeof each !== 'object' && String(each) === text);
    this.#scalar(steps, schemas, value === undefined ? undefined : [value as Scalar]);
  }

  #value(steps: FieldStep[], schemas: Schema[], given: Origin[]): void {
    const { origins } = this;
    const count = this.parts.length + this.#empty.length;
    const isOf = (test: (node: ts.Node) => boolean) => (each: Origin) =>
      steps.length < MAX_DEPTH && isWritten(each) && test(each.node);
    const isList = isOf(
      (node) => mayBeList(schemas) && (ts.isArrayLiteralExpression(node) || ts.isCallExpression(node)),
    );
    const isObject = isOf((node) => ts.isObjectLiteralExpression(node) || ts.isNewExpression(node));
    const [lists, objects] = [given.filter(isList), given.filter(isObject)];
    const others = given.filter((each) => !isList(each) && !isObject(each));

    const items = origins.itemsOf(lists);
    if (items.includes('hidden')) this.parts.push({ steps });
    if (items.some(isWritten)) this.#value([...steps, ITEMS], schemasBelow(schemas, ITEMS), items.filter(isWritten));
    const { names, isOpen } = origins.namesOf(objects);
    for (const name of names) {
      const step = mayBeList(schemas) && !Number.isNaN(Number(name)) ? undefined : stepFor(schemas, name);
      const member = origins.memberOf(objects, name);
      if (step === undefined) this.parts.push({ steps });
      else if (isPresent(member))
        this.#value([...steps, step], schemasBelow(schemas, step === VALUES ? name : step), member);
    }
    if (isPresent(others)) this.#scalar(steps, schemas, origins.scalarsOf(others));
    const isEmpty = this.parts.length + this.#empty.length === count && isPresent(given);
    const isLiteral = isOf((node) => ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node));
    if (isOpen || (isEmpty && !given.filter(isWritten).every(isLiteral))) this.parts.push({ steps });
    else if (isEmpty) this.#empty.push({ steps, schemas });
  }

  #declared(place: string, written: string): [name: string, schemas: Schema[]] | undefined {
    const same = (name: string) =>
      place === 'header' ? name.toLowerCase() === written.toLowerCase() : name === written;
    return [...(this.#parameters.get(place) ?? [])].find(([name]) => same(name));
  }

  #group(place: string, given: Origin[]): void {
    const { names, isOpen } = this.origins.namesOf(given);
    if (isOpen) this.parts.push({ steps: [place] });
    for (const written of names) {
      const [name, schemas = []] = this.#declared(place, written) ?? [];
      if (name === undefined) this.parts.push({ steps: [place] });
      else this.#value([place, name], schemas, this.origins.memberOf(given, written));
    }
  }

  #queryText(query: string): void {
    for (const [written, text] of new URLSearchParams(query)) {
      const [name, schemas = []] =
        this.#declared('query', written) ?? this.#declared('query', written.replace(/\[.*/, '')) ?? [];
      if (name === undefined) this.parts.push({ steps: ['query'] });
      else this.#text(['query', name], schemas, text);
      // In `?status=open${more}`, the hole may hold other parameters.
      if (text.length > 1 && HOLE.test(text.slice(-1))) this.parts.push({ steps: ['query'] });
    }
  }

  add({ query, header, cookie = [], path, body, inUrl, isGenerated, pagedBy = [] }: Request): void {
    const { origins } = this;
    this.#group('query', query);
    for (const name of pagedBy) this.parts.push({ steps: this.#declared('query', name) ? ['query', name] : ['query'] });
    this.#queryText(inUrl?.query ?? '');
    // A client's options, middleware, a proxy or the browser may add any header or cookie.
    this.#group('header', [...header, 'hidden']);
    this.#group('cookie', [...cookie, 'hidden']);
    for (const name of this.#parameters.get('header')?.keys() ?? [])
      if (isGenerated && IDEMPOTENCY_HEADER.test(name)) this.parts.push({ steps: ['header', name] });
    for (const [name, schemas] of this.#parameters.get('path') ?? []) {
      const given = origins.memberOf(path, name);
      if (isPresent(given)) this.#scalar(['path', name], schemas, origins.scalarsOf(given));
      else this.#text(['path', name], schemas, inUrl?.path.get(name) ?? '');
    }
    const unserialised = body.flatMap((each) =>
      isWritten(each) &&
      ts.isCallExpression(each.node) &&
      origins.references.builtIn(each.node.expression) === 'JSON.stringify'
        ? origins.argumentOf(each.node, 0, each.callers)
        : each,
    );
    this.#value(['body'], this.#body ?? [], unserialised);
  }

  /** All that was added, part by part. */
  merged(): Sends {
    const open = this.parts.filter(({ values }) => !values);
    const sends: Sends = {};
    for (const { steps } of this.parts) {
      const name = formatFieldPath(steps);
      const values = [
        ...new Set(this.parts.flatMap((each) => (formatFieldPath(each.steps) === name && each.values) || [])),
      ];
      const isWholeEnum = enumValuesIn(this.#schemas.get(name) ?? []).every((each) => values.includes(each as Scalar));
      const isAny = isWholeEnum || open.some((holder) => startsWith(steps, holder.steps));
      if (steps[0] === 'path' ? !isAny : this.holders.includes(String(steps[0]))) sends[name] = isAny || values;
    }
    for (const { steps, schemas } of this.#empty) {
      const isBelow = (part: Part) => part.steps.length > steps.length && startsWith(part.steps, steps);
      const isListed = [...this.parts, ...this.#empty].some(isBelow);
      if (isListed || !this.holders.includes(String(steps[0]))) continue;
      // A part with no values is never sent, but shows that what holds it is.
      const isHeld = this.parts.some((holder) => startsWith(steps, holder.steps));
      const inside = isHeld ? undefined : optionalStepIn(schemas);
      if (inside === undefined) sends[formatFieldPath(steps)] = true;
      else sends[formatFieldPath([...steps, inside])] = [];
    }
    return sends;
  }
}

/** Undefined when the answer is that anything may be sent. */
export function sendsOf(
  origins: Origins,
  document: OpenApiDocument,
  operation: Operation,
  requests: Request[],
): Sends | undefined {
  const sent = new Sent(origins, document, operation);
  for (const request of requests) sent.add(request);
  const sends = sent.merged();
  const { holders } = sent;
  const saysNothing = holders.every((each) => sends[each] === true) && Object.keys(sends).length === holders.length;
  return requests.length === 0 || saysNothing ? undefined : sends;
}
