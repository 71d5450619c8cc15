import { stringifyJson } from '../json-text.js';
import { definedEntries, isRecord, type ValidationIssue } from '../validation/validation.js';
import type { Content } from './operation.js';
import { toText } from './styles.js';

export type WireBody = NonNullable<RequestInit['body']>;

/** A body as it goes on the wire, and its Content-Type. */
export function writeBody(
  content: Content<unknown>,
  body: unknown,
  contentType = content.mediaType,
): [WireBody, string] {
  if (content.write) return content.write(content, body, contentType);
  const concrete = (fallback: string) => (contentType.includes('*') ? fallback : contentType);
  switch (content.kind) {
    case 'json':
      return [stringifyJson(body), concrete('application/json')];
    case 'text':
      // fetch writes text as UTF-8, whatever the contract names.
      return [
        body instanceof Date ? toText(body) : String(body),
        concrete('text/plain').replace(/(charset=)(?!"?utf-8)"?[\w-]+"?/i, '$1utf-8'),
      ];
    default:
      return [body as WireBody, concrete((body instanceof Blob && body.type) || 'application/octet-stream')];
  }
}

/** A larger file counts as this long, so that its stand-in stays small. */
const MAX_MEASURED_BYTES = 2 ** 24;

/** Validates a body. A schema describes a file as a string, so each file is shown to it as one, a letter a byte. */
export function bodyIssue(content: Content, body: unknown): ValidationIssue | undefined {
  if (content.kind !== 'multipart' || !isRecord(body)) return content.validate?.(body);
  const shown = (value: unknown): unknown =>
    value instanceof Blob
      ? 'x'.repeat(Math.min(value.size, MAX_MEASURED_BYTES))
      : Array.isArray(value)
        ? value.map(shown)
        : value;
  return content.validate?.(Object.fromEntries(definedEntries(body).map(([name, value]) => [name, shown(value)])));
}
