import { randomId } from '../bytes.js';
import { definedEntries, isRecord, own, type ValidationIssue } from '../validation/validation.js';
import type { Content } from './operation.js';
import { asIs, isAbsent, joinPairs, percentEncode, toPairs, toText } from './styles.js';

export type WireBody = NonNullable<RequestInit['body']>;

type Part = [name: string, value: string | Blob, type?: string];

/** The parts of a form. Without a style, a list gives one part for each item and an object is JSON. */
function partsOf(content: Content<unknown>, body: unknown, encode = asIs): Part[] {
  return definedEntries(isRecord(body) ? body : {}).flatMap(([name, value]): Part[] => {
    const { style, contentType, ...rest } = own(content.encoding, name) ?? {};
    const items = (Array.isArray(value) ? value : [value]).filter((item) => !isAbsent(item));
    if (style && !(items[0] instanceof Blob)) return toPairs({ name, style, ...rest }, value, encode);
    return items.map((item): Part => {
      if (item instanceof Blob) return [name, item, item.type || contentType || 'application/octet-stream'];
      const text = rest.json ? JSON.stringify(item) : toText(item);
      return [encode(name), encode(text), contentType ?? (typeof item === 'object' ? 'application/json' : '')];
    });
  });
}

/** Written here because FormData can give a part a media type only by making it a file. */
function multipart(content: Content<unknown>, body: unknown, boundary: string): Blob {
  const quoted = (text: string) => `"${text.replace(/["\r\n]/g, percentEncode)}"`;
  const pieces = partsOf(content, body).flatMap(([name, value, type]) => {
    const file = value instanceof Blob ? `; filename=${quoted((value as { name?: string }).name ?? name)}` : '';
    const head = `Content-Disposition: form-data; name=${quoted(name)}${file}${type ? `\r\nContent-Type: ${type}` : ''}`;
    return [`--${boundary}\r\n${head}\r\n\r\n`, value, '\r\n'];
  });
  return new Blob([...pieces, `--${boundary}--\r\n`]);
}

/** A body as it goes on the wire, and its Content-Type. */
export function writeBody(
  content: Content<unknown>,
  body: unknown,
  contentType = content.mediaType,
): [WireBody, string] {
  const concrete = (fallback: string) => (contentType.includes('*') ? fallback : contentType);
  switch (content.kind) {
    case 'json':
      return [JSON.stringify(body), concrete('application/json')];
    case 'text':
      // fetch writes text as UTF-8, whatever the contract names.
      return [String(body), concrete('text/plain').replace(/(charset=)(?!"?utf-8)"?[\w-]+"?/i, '$1utf-8')];
    case 'form':
      return [joinPairs(partsOf(content, body, percentEncode) as [string, string][], '&'), contentType];
    case 'multipart': {
      const boundary = randomId();
      return [multipart(content, body, boundary), `multipart/form-data; boundary=${boundary}`];
    }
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
