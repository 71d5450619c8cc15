import { type Bytes, fromBase64 } from '../bytes.js';
import { fault, isRecord, nativeOf, own } from '../validation/validation.js';
import {
  type Arguments,
  type Content,
  charsetOf,
  GROUPS,
  type OperationDescription,
  type Parameter,
  type SecurityScheme,
} from './operation.js';
import { parseJson, type ResponseBody } from './read-response.js';
import {
  coerce,
  formDecode,
  fromPairs,
  fromSegment,
  isList,
  memberShape,
  type Pair,
  splitPairs,
  takes,
} from './read-styles.js';
import { asIs, type Encode } from './styles.js';
import type { BasicCredential } from './write-request.js';

/** The places that a message holds parameters in. */
export interface Carriers {
  /** By name, still encoded. */
  path: Record<string, string>;
  query: Pair[];
  cookie: Pair[];
  headers: Headers;
}

/** Throws URIError on a malformed escape. */
export function carriersOf(headers: Headers, search = '', path: Record<string, string> = {}): Carriers {
  const cookie = splitPairs(headers.get('cookie') ?? '', /;\s*/, asIs);
  return { path, query: splitPairs(search.slice(1), '&', formDecode), cookie, headers };
}

/** The cookies of other programs come along, and their names need not be percent-encoded. */
function cookieName(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A cookie may hold a comma, as in its date, so the lines of Set-Cookie are read one by one. */
function readSetCookie(parameter: Parameter, headers: Headers): unknown {
  const { name, shape, explode } = parameter;
  const lines: string[] = [];
  headers.forEach((line, key) => {
    if (key === 'set-cookie') lines.push(line);
  });
  if (lines.length === 0) return undefined;
  if (parameter.lines) {
    const text = lines.join('\n');
    return parameter.validate?.(text) ? `${text}\n` : text;
  }
  if (isList(shape)) return coerce(lines, shape);
  if (!explode || !shape?.types.includes('object')) return fromSegment(parameter, headers.get(name) ?? '', asIs);
  return coerce(Object.fromEntries(splitPairs(lines.join('\n'), '\n', asIs)), shape);
}

function readParameter(parameter: Parameter, carriers: Carriers, claimed: string[]): unknown {
  const { name, style } = parameter;
  if (parameter.in === 'query') {
    const value = fromPairs(parameter, carriers.query, formDecode, claimed);
    // URLSearchParams encodes the commas of a list too. They part its items where that alone makes it valid.
    if (Array.isArray(value) && style === 'form' && !parameter.explode && parameter.validate?.(value)) {
      const query = carriers.query.map(([key, text]): Pair => [key, text.replace(/%2C/gi, ',')]);
      const parted = fromPairs(parameter, query, formDecode, claimed);
      if (!parameter.validate(parted)) return parted;
    }
    const isEmpty = carriers.query.find(([key]) => key === name)?.[1] === '' && String(value) === '';
    // Where the schema takes an empty value, it is one.
    return parameter.allowEmptyValue && isEmpty && parameter.validate?.(value) ? undefined : value;
  }
  if (parameter.in === 'cookie') {
    if (style === 'cookie') return fromPairs(parameter, carriers.cookie, asIs, claimed);
    const cookies = carriers.cookie.map(([key, text]): Pair => [cookieName(key), text]);
    return fromPairs(parameter, cookies, decodeURIComponent, claimed);
  }
  if (parameter.in === 'header' && !parameter.json && /^set-cookie$/i.test(name))
    return readSetCookie(parameter, carriers.headers);
  const text = parameter.in === 'path' ? own(carriers.path, name) : (carriers.headers.get(name) ?? undefined);
  return text === undefined ? text : fromSegment(parameter, text, parameter.in === 'path' ? decodeURIComponent : asIs);
}

/** Typed values for the parameters that came. Throws URIError on a malformed escape. */
export function readParameters(parameters: Parameter[], carriers: Carriers, security: SecurityScheme[][] = []) {
  const claimed = [...parameters, ...security.flat()];
  const groups = Object.entries(GROUPS).map(([place, group]) => {
    const values = parameters.flatMap((parameter) => {
      if (parameter.in !== place) return [];
      const others = claimed.filter((other) => other.in === place && other !== parameter).map(({ name }) => name);
      const value = readParameter(parameter, carriers, others);
      return value === undefined ? [] : [[parameter.name, value]];
    });
    return [group, Object.fromEntries(values)];
  });
  return Object.fromEntries(groups) as Arguments;
}

/** Valid arguments as a handler gets them. */
export function nativeArguments({ parameters = [], body }: OperationDescription, args: Arguments): Arguments {
  const native = { ...args };
  for (const { in: place, name, validate } of parameters) {
    const value = validate?.codec && own(args[GROUPS[place]], name);
    if (value !== undefined) native[GROUPS[place]] = { ...native[GROUPS[place]], [name]: nativeOf(validate, value) };
  }
  const content = body?.content.find(({ mediaType }) => mediaType === args.contentType);
  if (content) native.body = nativeOf(content.validate, args.body);
  return native;
}

function readBasic(encoded: string): BasicCredential | undefined {
  const [username = '', ...rest] = new TextDecoder().decode(fromBase64(encoded)).split(':');
  return rest.length === 0 ? undefined : { username, password: rest.join(':') };
}

export function readCredential(scheme: SecurityScheme, carriers: Carriers): string | BasicCredential | undefined {
  if (scheme.in !== 'header') {
    const text = carriers[scheme.in].find(([name]) => name === scheme.name)?.[1];
    return text && scheme.in === 'query' ? formDecode(text) : text;
  }
  const header = carriers.headers.get(scheme.name) ?? undefined;
  if (!scheme.prefix || !header) return header;
  if (!header.toLowerCase().startsWith(`${scheme.prefix.toLowerCase()} `)) return undefined;
  const secret = header.slice(scheme.prefix.length).trim();
  return scheme.prefix === 'Basic' ? readBasic(secret) : secret;
}

/** The inverse of how a form is written. Files stand apart from the pairs of text. */
function readForm(content: Content, parts: [string, string | Blob][], decode: Encode): Record<string, unknown> {
  const pairs = parts.filter((part): part is Pair => typeof part[1] === 'string');
  const { validate } = content;
  const declared = Object.keys(content.shape?.properties ?? {});
  const styled = Object.entries(content.encoding ?? {}).flatMap(([name, { style, ...rest }]) =>
    style ? [{ ...rest, name, style, validate, shape: memberShape(content.shape, name) }] : [],
  );
  const members = new Map(styled.map((reading) => [reading.name, fromPairs(reading, pairs, decode, declared)]));
  const spread = styled.flatMap(({ name, style, explode }) => {
    const value = members.get(name);
    return explode && style !== 'deepObject' && isRecord(value) ? Object.keys(value) : [];
  });
  const spreadNames = new Set(spread);
  const isTaken = (key: string) =>
    members.get(key.replace(/\[.*/, '')) !== undefined || (!declared.includes(key) && spreadNames.has(key));

  const plain = new Map<string, unknown[]>();
  for (const [name, part] of parts) {
    if (typeof part === 'string' && isTaken(name)) continue;
    const items = plain.get(name) ?? [];
    plain.set(name, items);
    if (typeof part !== 'string') items.push(part);
    else items.push(own(content.encoding, name)?.json ? parseJson(decode(part), validate?.codec).value : decode(part));
  }
  for (const [name, items] of plain) {
    const shape = memberShape(content.shape, name);
    const value = items.length > 1 || isList(shape) ? items : items[0];
    members.set(name, own(content.encoding, name)?.json ? value : coerce(value, shape, validate?.codec));
  }
  return Object.fromEntries([...members].filter(([, value]) => value !== undefined));
}

async function multipartParts(content: Content, bytes: Bytes, contentType: string): Promise<[string, string | Blob][]> {
  const parts: [string, string | Blob][] = [];
  const form = await new Response(bytes, { headers: { 'content-type': contentType } }).formData();
  form.forEach((value, name) => {
    parts.push([name, value]);
  });
  for (const part of parts) {
    const shape = memberShape(content.shape, part[0]);
    // With FormData, a client can label a part as JSON only by sending it as a file.
    if (typeof part[1] !== 'string' && takes(shape?.items ?? shape, 'object')) part[1] = await part[1].text();
  }
  return parts;
}

export async function readBody(content: Content, bytes: Bytes, contentType: string): Promise<ResponseBody> {
  const { kind } = content;
  if (kind === 'binary' || kind === 'stream') return { value: new Blob([bytes], { type: contentType }) };
  try {
    if (kind === 'multipart') {
      return { value: readForm(content, await multipartParts(content, bytes, contentType), asIs) };
    }
    const charset = kind === 'text' ? charsetOf(contentType) : 'utf-8';
    const raw = new TextDecoder(charset, { fatal: true }).decode(bytes);
    if (kind === 'json') return parseJson(raw, content.validate?.codec);
    return { value: kind === 'text' ? raw : readForm(content, splitPairs(raw, '&', formDecode), formDecode), raw };
  } catch {
    return { value: new TextDecoder().decode(bytes), issue: fault(`is not well-formed ${content.mediaType}`) };
  }
}
