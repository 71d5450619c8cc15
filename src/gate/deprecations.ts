// The operations and listed fields of a slice that a version marks as deprecated.
import { namesOfSlice } from '../consumer/config.js';
import type { OpenApiDocument } from '../json/value.js';
import { operationsOf, wireKey } from '../openapi/operations.js';
import { operationsNamed, type Slice } from '../openapi/slices/slice.js';
import type { FieldStep } from '../runtime/validation/field-paths.js';
import { isDeprecated } from '../schema/deprecation.js';
import { parseFieldPath, schemasBelow } from '../schema/field-paths.js';
import type { Schema } from '../schema/normal-form.js';
import { counted } from '../support/text.js';
import type { Reliance } from './breaks.js';
import { receivedSchemas } from './received.js';

interface Deprecation {
  /** The start of a sentence: "GET /loads is". */
  what: string;
  labels: string[];
  field?: string;
}

/** The first name on the way to a field that is deprecated. */
function deprecatedStep(roots: Schema[], steps: FieldStep[]): string | undefined {
  let schemas = roots;
  for (const step of steps) {
    schemas = schemasBelow(schemas, step);
    if (typeof step === 'string' && schemas.some(isDeprecated)) return step;
  }
  return undefined;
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

  for (const [name, paths] of Object.entries(slice.fields ?? {})) {
    for (const { label } of operationsNamed(used, name)) {
      const operation = theirs.get(wireKey(label));
      const roots = operation ? receivedSchemas(target, operation) : [];
      for (const path of paths) {
        const field = deprecatedStep(roots, parseFieldPath(path));
        if (field !== undefined) found.push({ what: `the field ${field} of ${label} is`, labels: [label], field });
      }
    }
  }
  return found;
}
