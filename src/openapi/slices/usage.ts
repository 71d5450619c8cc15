// What a consumer has said of one operation: the fields that it reads, and the parts of the request that it sends.

import type { Located } from '../../json/references.js';
import type { OpenApiDocument } from '../../json/value.js';
import type { FieldStep } from '../../runtime/validation/field-paths.js';
import { IDEMPOTENCY_HEADER } from '../../runtime/wire/operation.js';
import { propertyNamesIn, schemasOfField } from '../../schema/field-lookup.js';
import { type FieldTree, fieldTree, parseFieldPath, withWhole } from '../../schema/field-paths.js';
import { listedValues, NORMAL_FORM } from '../../schema/listed-values.js';
import type { Direction, Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { isKnownToBeSent, NEVER_SENT, sentAt } from '../../schema/sent-part.js';
import { accepts } from '../../schema/validation/accepts.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import { type Message, mediaOf, type OperationResponse, schemaOf } from '../messages.js';
import type { Operation } from '../operations.js';
import type { Sends } from './slice.js';

/** Each is absent where the consumer has not said, and so may use anything. */
export interface Usage {
  fields?: FieldTree;
  errorFields?: FieldTree;
  /** Its first steps are `path`, `query`, `header`, `cookie` and `body`. */
  sends?: FieldTree;
}

/** The entries of a slice for one operation. */
export interface ListedUsage {
  fields?: string[];
  errorFields?: string[];
  sends?: Sends;
}

/** Undefined stands for the whole body. */
export type Read = FieldTree | 'nothing' | undefined;

const PLACES = ['path', 'query', 'header', 'cookie'];

export function readOf({ fields, errorFields }: Usage, operation: Operation, response: OperationResponse): Read {
  if (operation.kind !== 'path') return undefined;
  if (operation.received.includes(response)) return fields;
  return errorFields && !errorFields.isWhole && errorFields.children.size === 0 ? 'nothing' : errorFields;
}

function keyOf(place: unknown, name: unknown): string {
  return place === 'header' ? String(name).toLowerCase() : String(name);
}

/** What the consumer sends of a parameter, and whether it is sure to: it names it, or has to send it. */
export function sendingOf({ sends }: Usage, { value }: Located): { sent?: FieldTree; isKnownToBeSent?: boolean } {
  if (!sends || !PLACES.includes(String(value.in))) return {};
  const group = sends.children.get(String(value.in)) ?? { isWhole: false, children: new Map() };
  const name = keyOf(value.in, value.name);
  // The generated client adds an idempotency key by itself.
  const isAlwaysSent = value.required === true || value.in === 'path' || IDEMPOTENCY_HEADER.test(name);
  return {
    sent: sentAt(group, name, isAlwaysSent),
    isKnownToBeSent: value.required === true || isKnownToBeSent(group, name),
  };
}

function sentSteps(part: string): FieldStep[] {
  const [place, ...rest] = parseFieldPath(part);
  if (place !== 'body' && !PLACES.includes(String(place))) {
    throw new InputError('bad-field-path', `"${part}" is not a part of a request`, {
      remedy: 'Start it with body, query, header, cookie or path, as in query.status or body.stops[].city.',
    });
  }
  return [
    place as string,
    ...rest.map((step, at) => (at === 0 && typeof step === 'string' ? keyOf(place, step) : step)),
  ];
}

/** All that lies below a part with any value may have any value too. */
function sentTree(parts: [steps: FieldStep[], values: Sends[string]][], isWithinWhole = false): FieldTree {
  const here = parts.filter(([steps]) => steps.length === 0).map(([, values]) => values);
  const isWhole = isWithinWhole || here.includes(true);
  const children = new Map<FieldStep, FieldTree>();
  for (const step of new Set(parts.flatMap(([[first]]) => first ?? []))) {
    const below = parts.filter(([[first]]) => first === step);
    children.set(
      step,
      sentTree(
        below.map(([steps, values]) => [steps.slice(1), values]),
        isWhole,
      ),
    );
  }
  if (isWhole || here.length === 0 || children.size > 0) return { isWhole, children };
  const values = here.flatMap((listed) => (listed === true ? [] : listed));
  return values.length > 0 ? { isWhole, children, values } : NEVER_SENT;
}

/** Reads what a slice lists against the version that it is a slice of. */
export class Usages {
  private readonly readers: Record<Direction, SchemaReader>;

  constructor(private readonly document: OpenApiDocument) {
    this.readers = { request: new SchemaReader(document, 'request'), response: new SchemaReader(document, 'response') };
  }

  schemasOf(messages: readonly (Message | undefined)[], direction: Direction = 'response'): Schema[] {
    return messages
      .flatMap((message) => message?.media ?? [])
      .flatMap(({ schema }) => (schema.value === undefined ? [] : [this.readers[direction].read(schema)]));
  }

  /** A receiver tells webhooks apart by the properties that hold one fixed value, so those count as read. */
  private constantsOf(webhook: Operation): string[] {
    return this.schemasOf(webhook.received).flatMap((schema) =>
      propertyNamesIn([schema]).filter((name) => listedValues(NORMAL_FORM, schema, name)?.length === 1),
    );
  }

  of(operation: Operation, { fields, errorFields, sends }: ListedUsage): Usage {
    const read = fields && fieldTree(fields.map(parseFieldPath));
    const parts = Object.entries(sends ?? {});
    return {
      fields: read && operation.kind === 'webhook' ? withWhole(read, this.constantsOf(operation)) : read,
      errorFields: errorFields && fieldTree(errorFields.map(parseFieldPath)),
      sends: sends && sentTree(parts.map(([part, values]) => [sentSteps(part), values])),
    };
  }

  private schemasOfPart(operation: Operation, part: string): Schema[] {
    const steps = sentSteps(part);
    const [place, name] = steps;
    const owner = `the request of ${operation.label}`;
    if (place === 'body') {
      if (!operation.requestBody)
        throw new InputError('unknown-field', `${owner} has no body`, { remedy: `Remove "${part}".` });
      const roots = this.schemasOf([operation.requestBody], 'request');
      return roots.length > 0 ? schemasOfField(roots, steps, owner, 1) : [];
    }
    if (typeof name !== 'string') return [];
    const inPlace = operation.parameters.filter(({ value }) => value.in === place);
    const parameter = inPlace.find(({ value }) => keyOf(place, value.name) === name);
    if (parameter) {
      const schema = this.readers.request.read(schemaOf(mediaOf(this.document, parameter)[0] ?? parameter));
      return schemasOfField([schema], steps, owner, 2);
    }
    const names = inPlace.map(({ value }) => String(value.name));
    throw new InputError('unknown-field', `${owner} has no ${String(place)} parameter "${name}"`, {
      remedy: didYouMean(name, names).trim() || `It has: ${names.join(', ') || 'none'}.`,
    });
  }

  /** Throws for a path or a value that the operation lacks. A misspelt one would leave the real one unchecked. */
  check(operation: Operation, { fields = [], errorFields = [], sends = {} }: ListedUsage): void {
    const { label, received, failures } = operation;
    for (const path of fields) schemasOfField(this.schemasOf(received), parseFieldPath(path), label);
    for (const path of errorFields)
      schemasOfField(this.schemasOf(failures), parseFieldPath(path), `the errors of ${label}`);
    for (const [part, values] of Object.entries(sends)) {
      const schemas = this.schemasOfPart(operation, part);
      if (values === true || schemas.length === 0) continue;
      const refused = values.find((value) => !schemas.some((one) => accepts(one, value) || accepts(one, [value])));
      if (refused === undefined) continue;
      throw new InputError('unknown-field', `${part} of ${label} cannot be ${JSON.stringify(refused)}`, {
        remedy: 'Correct the value, or write true for any value.',
      });
    }
  }
}
