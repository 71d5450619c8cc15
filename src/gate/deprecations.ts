// The operations and listed fields of a slice that a version marks as deprecated.
import { namesOfSlice } from '../consumer/config.js';
import { type FieldStep, ITEMS, parseFieldPath } from '../document/field-paths.js';
import { member, membersOf, type OpenApiDocument } from '../document/json.js';
import { inPlaceSchemas, propertySchemas, type Schema } from '../document/normal-form.js';
import { SchemaReader } from '../document/normal-form-reader.js';
import { type Operation, operationsOf } from '../document/operations.js';
import { childPointer } from '../document/pointer.js';
import { follow } from '../document/references.js';
import { operationsNamed, type Slice } from '../document/slice.js';
import { counted } from '../support/text.js';
import { type Reliance, wireKey } from './breaks.js';

interface Deprecation {
  /** The start of a sentence: "GET /loads is". */
  what: string;
  labels: string[];
  field?: string;
}

function receivedSchemas(document: OpenApiDocument, { kind, value, pointer }: Operation): Schema[] {
  const reader = new SchemaReader(document, 'response');
  const successes = membersOf(value.responses).filter(([status]) => status.startsWith('2'));
  const bodies =
    kind === 'webhook'
      ? [follow(document, value.requestBody, childPointer(pointer, 'requestBody'))]
      : successes.map(([status, response]) => follow(document, response, childPointer(pointer, 'responses', status)));
  return bodies.flatMap((body) =>
    membersOf(body?.value.content).flatMap(([type, media]) => {
      const schema = member(media, 'schema');
      const at = childPointer(body?.pointer ?? '', 'content', type, 'schema');
      return schema === undefined ? [] : [reader.read({ value: schema, pointer: at })];
    }),
  );
}

function withParts(schemas: Schema[]): Schema[] {
  const parts = new Set(schemas);
  for (const part of parts) for (const inner of inPlaceSchemas(part)) parts.add(inner);
  return [...parts];
}

/** The first name on the way to a field that is deprecated. */
function deprecatedStep(roots: Schema[], steps: FieldStep[]): string | undefined {
  let schemas = withParts(roots);
  for (const step of steps) {
    const below = (schema: Schema): Schema[] | Schema =>
      typeof step === 'string'
        ? propertySchemas(schema, step)
        : ((step === ITEMS ? schema.keywords.items : schema.keywords.additionalProperties) ?? []);
    const own = schemas.flatMap(below);
    if (typeof step === 'string' && own.some(({ keywords }) => keywords.deprecated)) return step;
    schemas = withParts(own);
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
