// The parts of a slice that a version marks as deprecated.
import { namesOfSlice } from '../consumer/config.js';
import type { OpenApiDocument } from '../json/value.js';
import { entriesOf } from '../openapi/messages.js';
import { type Operation, operationsOf, wireKey } from '../openapi/operations.js';
import type { Slice } from '../openapi/slices/slice.js';
import { readOf, sendingOf, type Usage, Usages } from '../openapi/slices/usage.js';
import { ITEMS, VALUES } from '../runtime/validation/field-paths.js';
import { applicableSchemas } from '../schema/composition.js';
import { isDeprecated } from '../schema/deprecation.js';
import { schemasBelow } from '../schema/field-lookup.js';
import type { FieldTree } from '../schema/field-paths.js';
import type { Schema } from '../schema/normal-form.js';
import { NEVER_SENT, sentAt } from '../schema/sent-part.js';
import { counted } from '../support/text.js';
import type { Reliance } from './breaks.js';

interface Deprecation {
  /** The start of a sentence: "GET /loads is". */
  what: string;
  labels: string[];
  field?: string;
}

class DeprecatedParts {
  private readonly usages: Usages;
  /** A shared schema is told of once, with the first operation that has it. */
  private readonly seen = new Set<Schema>();

  /** With `isWide`, what the consumer may use counts too, and not only what it has listed. */
  constructor(
    private readonly document: OpenApiDocument,
    private readonly isWide: boolean,
  ) {
    this.usages = new Usages(document);
  }

  private anywhereIn(start: Schema[]): string[] {
    const names: string[] = [];
    const pending = [start];
    for (const schemas of pending) {
      const fresh = applicableSchemas(schemas).filter((schema) => !this.seen.has(schema));
      for (const schema of fresh) {
        this.seen.add(schema);
        const { properties = [], withheld = [] } = schema.keywords;
        for (const [name, property] of properties)
          if (isDeprecated(property) && !withheld.includes(name)) names.push(name);
      }
      if (fresh.length > 0) pending.push(schemasBelow(fresh, VALUES), schemasBelow(fresh, ITEMS));
    }
    return names;
  }

  /** On the way to each listed field, the first name that is deprecated. */
  private fieldsIn(schemas: Schema[], tree: FieldTree | undefined): string[] {
    const listed = [...(tree?.children ?? [])].flatMap(([step, inner]) => {
      const below = schemasBelow(schemas, step);
      return typeof step === 'string' && below.some(isDeprecated) ? step : this.fieldsIn(below, inner);
    });
    return this.isWide && (!tree || tree.isWhole) ? [...listed, ...this.anywhereIn(schemas)] : listed;
  }

  /** Each as its kind and its name. */
  of(operation: Operation, usage: Usage): [kind: string, name: string][] {
    const { requestBody, requestDirection, parameters } = operation;
    const responses = operation.kind === 'path' ? [...operation.responses.values()] : [];
    const ofBody = requestDirection === 'request' ? sentAt(usage.sends, 'body') : usage.fields;
    const fields = [
      ...this.fieldsIn(this.usages.schemasOf([requestBody], requestDirection), ofBody),
      ...responses.flatMap((response) => {
        const read = readOf(usage, operation, response);
        return read === 'nothing' ? [] : this.fieldsIn(this.usages.schemasOf([response]), read);
      }),
    ];
    const sent = parameters.filter((parameter) => {
      const { sent: values, isKnownToBeSent } = sendingOf(usage, parameter);
      return parameter.value.deprecated === true && (isKnownToBeSent || (this.isWide && values !== NEVER_SENT));
    });
    const headers = (this.isWide ? responses : []).flatMap((response) => entriesOf(this.document, response, 'headers'));
    return [
      ...fields.map((name): [string, string] => ['field', name]),
      ...sent.map(({ value }): [string, string] => [`${value.in} parameter`, String(value.name)]),
      ...headers
        .filter(([, { value }]) => value.deprecated === true)
        .map(([name]): [string, string] => ['header', name]),
    ];
  }
}

/** `mayGoInMinor` is for a policy that lets deprecated parts go after a wait. Every consumer that may use one then hears of it. */
export function deprecationsIn(
  reliance: Reliance,
  slice: Slice & { expects?: string },
  target: OpenApiDocument,
  mayGoInMinor: boolean,
): Deprecation[] {
  const theirs = new Map(operationsOf(target).map((operation) => [wireKey(operation.label), operation]));
  const used = operationsOf(reliance.source.document).map(({ label }) => label);
  const labels = used.filter((label) => theirs.get(wireKey(label))?.value.deprecated === true);
  // A consumer of everything has not said which of them it calls.
  const isVague = labels.length > 1 && namesOfSlice(slice).length === 0 && slice.expects === undefined;
  const found: Deprecation[] = isVague
    ? [{ what: `${counted(labels.length, 'operation')} (${labels[0]} and others) are`, labels: [] }]
    : labels.map((label) => ({ what: `${label} is`, labels: [label] }));

  const parts = new DeprecatedParts(target, mayGoInMinor);
  for (const label of used) {
    const [operation, usage] = [theirs.get(wireKey(label)), reliance.usage?.get(label)];
    for (const [kind, field] of operation && (usage || mayGoInMinor) ? parts.of(operation, usage ?? {}) : []) {
      found.push({ what: `the ${kind} ${field} of ${label} is`, labels: [label], field });
    }
  }
  return found;
}
