// The operations, and the listed fields and parameters, of a slice that a version marks as deprecated.
import { namesOfSlice } from '../consumer/config.js';
import type { Change } from '../diff/engine/change.js';
import type { OpenApiDocument } from '../json/value.js';
import { operationsOf, wireKey } from '../openapi/operations.js';
import { listedUsage, type Slice } from '../openapi/slices/slice.js';
import { sendingOf, Usages } from '../openapi/slices/usage.js';
import { isDeprecated } from '../schema/deprecation.js';
import { schemasBelow } from '../schema/field-lookup.js';
import { type FieldTree, fieldTree, parseFieldPath } from '../schema/field-paths.js';
import type { Schema } from '../schema/normal-form.js';
import { counted } from '../support/text.js';
import type { Reliance } from './breaks.js';

interface Deprecation {
  /** The start of a sentence: "GET /loads is". */
  what: string;
  labels: string[];
  field?: string;
}

/** On the way to each listed field, the first name that is deprecated. */
function deprecatedFields(schemas: Schema[], { children }: FieldTree): string[] {
  return [...children].flatMap(([step, inner]) => {
    const below = schemasBelow(schemas, step);
    return typeof step === 'string' && below.some(isDeprecated) ? step : deprecatedFields(below, inner);
  });
}

export function deprecationsIn(
  reliance: Reliance,
  slice: Slice & { expects?: string },
  target: OpenApiDocument,
): Deprecation[] {
  const theirs = new Map(operationsOf(target).map((operation) => [wireKey(operation.label), operation]));
  const used = operationsOf(reliance.source.document);
  const labels = used
    .map(({ label }) => label)
    .filter((label) => theirs.get(wireKey(label))?.value.deprecated === true);
  // A consumer of everything has not said which of them it calls.
  const isVague = labels.length > 1 && namesOfSlice(slice).length === 0 && slice.expects === undefined;
  const found: Deprecation[] = isVague
    ? [{ what: `${counted(labels.length, 'operation')} (${labels[0]} and others) are`, labels: [] }]
    : labels.map((label) => ({ what: `${label} is`, labels: [label] }));

  const usages = new Usages(target);
  for (const [{ label }, { fields = [], errorFields = [] }] of listedUsage(used, slice, { skipMissing: true })) {
    const operation = theirs.get(wireKey(label));
    if (!operation) continue;
    const usage = reliance.usage?.get(label) ?? {};
    const sent = usage.sends?.children.get('body');
    const names = [
      ...deprecatedFields(usages.schemasOf(operation.received), fieldTree(fields.map(parseFieldPath))),
      ...deprecatedFields(usages.schemasOf(operation.failures), fieldTree(errorFields.map(parseFieldPath))),
      ...(sent ? deprecatedFields(usages.schemasOf([operation.requestBody], 'request'), sent) : []),
    ];
    const parameters = operation.parameters.filter(
      (parameter) => parameter.value.deprecated === true && sendingOf(usage, parameter).isKnownToBeSent,
    );
    for (const field of names) found.push({ what: `the field ${field} of ${label} is`, labels: [label], field });
    for (const { value } of parameters) {
      const field = String(value.name);
      found.push({ what: `the ${value.in} parameter ${field} of ${label} is`, labels: [label], field });
    }
  }
  return found;
}

/** Whether a change only says of an operation, or of a listed part, that it is now deprecated. */
export function repeatsDeprecation({ rule, message, operations }: Change, found: Deprecation[]): boolean {
  if (rule !== 'deprecation-changed') return false;
  const subjects = [...operations, ...found.flatMap(({ field }) => (field ? [`.${field}`, ` "${field}"`] : []))];
  return subjects.some((subject) => message.endsWith(`${subject} is now deprecated`));
}
