// Cuts what a consumer receives down to the fields that it uses. The cut schema is a copy in the operation, so a shared
// component stays whole for everyone else.
import { type Json, type JsonObject, member, type OpenApiDocument } from '../../json/value.js';
import { fieldTree, parseFieldPath } from '../../schema/field-paths.js';
import { Narrower, withWhole } from '../../schema/narrowing.js';
import type { Message } from '../messages.js';
import type { Operation } from '../operations.js';

/** On a Media Type Object: the paths that its schema was cut down to. */
export const USED_FIELDS = 'x-waybill-fields';
/** The operation with its success responses, or the webhook with its payload, cut down to `paths`. */
export function withFields(
  document: OpenApiDocument,
  operation: Operation,
  paths: string[],
  skipMissing = false,
): Operation {
  const narrower = new Narrower(document);
  const steps = paths.map(parseFieldPath);
  const tree = fieldTree(steps);
  const roots: Json[] = [];

  function narrowed({ value, media }: Message): Json {
    const content = media.map(({ mediaType, value: entry, schema }) => {
      if (schema.value === undefined) return [mediaType, member(value.content, mediaType)];
      const { example: _example, examples: _examples, ...rest } = entry;
      roots.push(schema.value);
      const wanted = operation.kind === 'webhook' ? withWhole(tree, narrower.constantsOf(schema.value)) : tree;
      return [mediaType, { ...rest, schema: narrower.narrow(schema.value, wanted), [USED_FIELDS]: paths }];
    });
    return { ...value, content: Object.fromEntries(content) };
  }

  if (tree.isWhole) return operation;
  const value = { ...operation.value };
  for (const message of operation.received.filter(({ media }) => media.length > 0)) {
    if ('key' in message) value.responses = { ...(value.responses as JsonObject), [message.key]: narrowed(message) };
    else value.requestBody = narrowed(message);
  }
  if (!skipMissing) for (const path of steps) narrower.assertKnown(roots, path, operation.label);
  return operation.withValue(value);
}
