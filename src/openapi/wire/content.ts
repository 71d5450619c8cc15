// How bodies and parameters travel, worked out from their media types and schemas.
import { type Json, member, membersOf, textOf } from '../../json/value.js';
import { type Content, essenceOf, type Shape, type Style } from '../../runtime/wire/operation.js';
import { possibleSchemas } from '../../schema/composition.js';
import type { Schema } from '../../schema/normal-form.js';
import { kindsMeant } from '../../schema/types.js';
import { allowsReserved, isRawCookie, isStyled, isStyledPart, listFormatsOf } from '../serialization.js';

export const STYLES: Record<'path' | 'query' | 'header' | 'cookie', [Style, ...Style[]]> = {
  path: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  header: ['simple'],
  cookie: ['form', 'cookie'],
};

/** In text, null is a value that is left out. */
function typesOf(schemas: Schema[]): Shape['types'] {
  const kinds = kindsMeant(schemas);
  return (['string', 'number', 'boolean', 'array', 'object'] as const).filter((type) => kinds.includes(type));
}

/** Bounds the shape of a form whose schemas refer to each other. Deeper values stay text. */
const SHAPE_BUDGET = 2000;

export function shapeOf(root: Schema): Shape {
  const whole: Shape = { types: [] };
  const queue: [Shape, Schema[], depth: number][] = [[whole, [root], 0]];
  for (const [shape, schemas, depth] of queue) {
    const parts = possibleSchemas(schemas);
    shape.types = typesOf(schemas);
    if (depth >= 8 || queue.length > SHAPE_BUDGET) continue;
    const child = (inner: Schema[]): Shape => {
      const next: Shape = { types: [] };
      queue.push([next, inner, depth + 1]);
      return next;
    };
    const items = parts.flatMap(({ keywords }) => [keywords.items ?? [], keywords.prefixItems ?? []].flat());
    const others = parts.flatMap(({ keywords }) => keywords.additionalProperties ?? []);
    const names = new Set(parts.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
    const declared = (name: string) => parts.flatMap(({ keywords }) => keywords.properties?.get(name) ?? []);
    if (items.length > 0) shape.items = child(items);
    if (others.some(({ keywords }) => keywords.type?.length !== 0)) shape.others = child(others);
    if (names.size > 0) shape.properties = Object.fromEntries([...names].map((name) => [name, child(declared(name))]));
  }
  return whole;
}

/** Whether a schema stands for raw bytes, in the spelling of 3.0 or of 3.1. */
export function isFile({ source }: Schema): boolean {
  if (member(source, 'format') === 'binary' || member(source, 'type') === 'file') return true;
  const mediaType = textOf(member(source, 'contentMediaType'));
  return mediaType !== undefined && !isJsonType(mediaType) && member(source, 'contentEncoding') === undefined;
}

export function isJsonType(mediaType: string): boolean {
  return /[/+]json$/.test(essenceOf(mediaType));
}

export function isText(schema: Schema): boolean {
  return typesOf([schema]).join() === 'string';
}

export function contentKindOf(
  mediaType: string,
  schema: Schema | undefined,
  place: 'request' | 'response',
): Content['kind'] {
  const type = essenceOf(mediaType);
  if (/event-stream$|ndjson$|jsonl$|json-seq$/.test(type)) return place === 'response' ? 'stream' : 'binary';
  // A contentMediaType that contradicts the body's own is ignored.
  if (isJsonType(type) && member(schema?.source, 'contentMediaType') !== undefined) return 'json';
  if (schema && isFile(schema)) return 'binary';
  if (isJsonType(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded') return place === 'request' ? 'form' : 'text';
  if (type === 'multipart/form-data') return place === 'request' ? 'multipart' : 'binary';
  if (/^text\/|[/+](xml|yaml)$/.test(type)) return 'text';
  // Springdoc and Swagger 2.0 converters write */* where they mean JSON.
  if (schema && (type === '*/*' || type === 'application/*') && typesOf([schema]).length > 0) {
    return isText(schema) ? 'text' : 'json';
  }
  return 'binary';
}

/** Lower is preferred. */
export function preferenceOf({ mediaType, kind }: Content<Schema>): number {
  const order = ['json', 'form', 'multipart', 'text', 'binary', 'stream'].indexOf(kind);
  return mediaType === 'application/json' ? -1 : order + (mediaType.includes('*') ? 0.5 : 0);
}

const DELIMITERS = new Map([
  ['ssv', ' '],
  ['tsv', '\t'],
  ['pipes', '|'],
]);

/** The style of a parameter or of a form's member, with OpenAPI's defaults filled in. */
export function serialisationOf(holder: Json, place: keyof typeof STYLES, openapi: string) {
  const stated = isRawCookie(holder) ? 'cookie' : member(holder, 'style');
  const style = STYLES[place].find((known) => known === stated) ?? STYLES[place][0];
  const [format = 'multi'] = listFormatsOf(holder);
  const explode = format === 'multi' && (member(holder, 'explode') ?? (style === 'form' || style === 'cookie'));
  const allowReserved = allowsReserved(holder, place, openapi) || undefined;
  return { style, explode: explode === true || undefined, allowReserved, delimiter: DELIMITERS.get(format) };
}

/** Of the media types that an Encoding Object allows, the one that is sent: the first that is no range. */
export function partTypeOf(encoding: Json): string | undefined {
  const types = textOf(member(encoding, 'contentType'))
    ?.replace(/[\r\n]/g, '')
    .split(',');
  return types?.find((type) => !type.includes('*'))?.trim();
}

export function encodingOf(mediaType: string, media: Json, openapi: string): Content['encoding'] {
  const entries = membersOf(member(media, 'encoding')).map(([name, encoding]) => {
    const isIgnored = openapi.startsWith('3.0') && isStyledPart(mediaType, encoding);
    if (isStyled(encoding) && !isIgnored) return [name, serialisationOf(encoding, 'query', openapi)];
    const contentType = partTypeOf(encoding);
    return [name, { contentType, json: isJsonType(contentType ?? '') || undefined }];
  });
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
