import { childPointer, valueAt } from '../../json/pointer.js';
import { isObject, member, membersOf, type OpenApiDocument } from '../../json/value.js';
import { type Operation, operationsOf } from '../../openapi/operations.js';
import { operationsNamed } from '../../openapi/slices/slice.js';
import { ANY_SUCCESS, keyNamed } from '../../openapi/statuses.js';
import type { Direction } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { TolerantReader } from '../../schema/tolerant-reader.js';
import { compileValidator, type Validator } from '../../schema/validation/ajv.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';

export interface SchemaChoice {
  /** A name in `components.schemas`, or a JSON Pointer. */
  schema?: string;
  /** An operation or webhook, by operationId or as `POST /tenders`. */
  operation?: string;
  /** The status of the response. Without it: the request's body, or the success response where there is none. */
  response?: string;
}

export interface ChosenSchema {
  /** Such as `Telemetry`, or `the 200 response of GET /loads`. */
  label: string;
  pointer: string;
  direction: Direction;
}

function unknown(what: string, name: string, names: string[]): InputError {
  return new InputError(`unknown-${what}`, `there is no ${what} "${name}"`, {
    remedy: didYouMean(name, names).trim() || `Choose from: ${names.slice(0, 20).join(', ') || 'none'}`,
  });
}

function namedSchema(document: OpenApiDocument, wanted: string | undefined): ChosenSchema {
  const schemas = membersOf(member(document.components, 'schemas'));
  const names = schemas.map(([name]) => name);
  const messages = schemas.filter(([, schema]) => member(schema, 'x-waybill-message') !== undefined);
  const [only, another] = messages.length > 0 ? messages.map(([name]) => name) : names;
  const isPlain = another === undefined && (messages.length > 0 || operationsOf(document).length === 0);
  const label = wanted ?? (isPlain ? only : undefined);
  if (label === undefined) {
    throw new InputError('usage', 'say what the payload is meant to be', {
      remedy: `Give --operation <id>, or --schema with one of: ${names.slice(0, 20).join(', ') || 'none'}`,
    });
  }
  const pointer = /^#?\//.test(label) ? label.replace(/^#/, '') : childPointer('/components/schemas', label);
  const schema = valueAt(document, pointer);
  // Anything else in a document would read as a schema that accepts everything.
  const isSchemaPlace =
    /\/schemas\/[^/]|\/schema(\/|$)/.test(pointer) &&
    !/\/properties$/.test(pointer.replace(/\/properties\/[^/]+/g, ''));
  if (!isSchemaPlace || !(isObject(schema) || typeof schema === 'boolean')) throw unknown('schema', label, names);
  return { label, pointer, direction: 'response' };
}

function responseOf({ label, responses, successes }: Operation, status: string | undefined) {
  const keys = [...responses.keys()];
  const message = status === undefined ? successes[0] : responses.get(keyNamed(keys, status) ?? '');
  if (!message) throw unknown('response', status ?? ANY_SUCCESS, keys);
  return { message, label: `the ${message.key} response of ${label}` };
}

function bodySchema(document: OpenApiDocument, name: string, status: string | undefined): ChosenSchema {
  const operations = operationsOf(document);
  const [operation] = operationsNamed(operations, name);
  if (!operation)
    throw unknown(
      'operation',
      name,
      operations.map(({ operationId, label }) => operationId ?? label),
    );
  const request = status === undefined ? operation.requestBody : undefined;
  const { message, label } = request
    ? { message: request, label: `the request of ${operation.label}` }
    : responseOf(operation, status);
  const [json] = [/^application\/json\b/i, /json|\*/i].flatMap((form) =>
    message.media.filter(({ mediaType, schema }) => schema.value !== undefined && form.test(mediaType)),
  );
  if (!json) {
    throw new InputError('no-schema', `${label} has no schema for JSON`, { remedy: 'Choose another with --response.' });
  }
  const isFromClient = (request !== undefined) === (operation.requestDirection === 'request');
  return { label, pointer: json.schema.pointer, direction: isFromClient ? 'request' : 'response' };
}

export function chooseSchema(document: OpenApiDocument, { schema, operation, response }: SchemaChoice): ChosenSchema {
  if (operation === undefined ? response !== undefined : schema !== undefined) {
    throw new InputError('usage', 'give --schema alone, or --operation with or without --response');
  }
  return operation === undefined ? namedSchema(document, schema) : bodySchema(document, operation, response);
}

/** Undefined when the document holds nothing there. */
export function validatorAt(
  document: OpenApiDocument,
  pointer: string,
  direction: Direction,
  readers?: 'tolerant',
  formats?: 'unchecked',
): Validator | undefined {
  const value = valueAt(document, pointer);
  if (value === undefined) return undefined;
  const schema = new SchemaReader(document, direction).read({ value, pointer });
  return compileValidator(readers ? new TolerantReader().of(schema) : schema, formats);
}
