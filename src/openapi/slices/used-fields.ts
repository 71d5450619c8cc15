// Cuts what a consumer receives down to the fields that it uses, for its generated code. The cut schema is a copy in
// the operation, so a shared component stays whole for everyone else.
import { type Json, type JsonObject, member, type OpenApiDocument } from '../../json/value.js';
import { Narrower } from '../../schema/narrowing.js';
import type { Message } from '../messages.js';
import type { Operation } from '../operations.js';
import { type ListedUsage, type Read, readOf, type Usage } from './usage.js';

/** On a Media Type Object: the paths that its schema was cut down to. */
export const USED_FIELDS = 'x-waybill-fields';

/** The operation with its responses, or the webhook with its payload, cut down to what is read. */
export function withFields(
  document: OpenApiDocument,
  operation: Operation,
  usage: Usage,
  listed: ListedUsage,
): Operation {
  const narrower = new Narrower(document);

  function narrowed({ value, media }: Message, read: NonNullable<Read>, paths: string[] | undefined): Json {
    const content = media.map(({ mediaType, value: entry, schema }) => {
      if (schema.value === undefined) return [mediaType, member(value.content, mediaType)];
      const { example: _example, examples: _examples, ...rest } = entry;
      const cut = read === 'nothing' ? {} : narrower.narrow(schema.value, read);
      return [mediaType, { ...rest, schema: cut, [USED_FIELDS]: paths }];
    });
    return { ...value, content: Object.fromEntries(content) };
  }

  const isCut = ({ media }: Message, read: Read): read is NonNullable<Read> =>
    media.length > 0 && read !== undefined && (read === 'nothing' || !read.isWhole);
  const value = { ...operation.value };
  const payload = operation.kind === 'webhook' ? operation.requestBody : undefined;
  if (payload && isCut(payload, usage.fields)) value.requestBody = narrowed(payload, usage.fields, listed.fields);
  for (const response of operation.responses.values()) {
    const read = readOf(usage, operation, response);
    if (!isCut(response, read)) continue;
    const cut = narrowed(response, read, operation.received.includes(response) ? listed.fields : listed.errorFields);
    value.responses = { ...(value.responses as JsonObject), [response.key]: cut };
  }
  return operation.withValue(value);
}
