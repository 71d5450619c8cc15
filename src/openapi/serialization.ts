// What a parameter, a header or an Encoding Object says of its wire form, beyond `style` and `explode`.
import type { Located } from '../json/references.js';
import { type Json, member, membersOf, textOf } from '../json/value.js';

/** Swagger 2.0's `collectionFormat`, where OpenAPI 3.0 has no style for it. Those of inner lists follow, after spaces. */
export const LIST_FORMAT = 'x-collectionFormat';

export const STYLE_FIELDS = ['style', 'explode', 'allowReserved'];

export function listFormatsOf(holder: Json | undefined): string[] {
  return textOf(member(holder, LIST_FORMAT))?.split(' ') ?? [];
}

/** Whether an Encoding Object is written by a style, and not by its `contentType`. */
export function isStyled(encoding: Json | undefined): boolean {
  return [...STYLE_FIELDS, LIST_FORMAT].some((key) => member(encoding, key) !== undefined);
}

/** Whether an Encoding Object has a style that counts only since OpenAPI 3.1. */
export function isStyledPart(mediaType: string, encoding: Json | undefined): boolean {
  return /^multipart\//i.test(mediaType) && isStyled(encoding) && listFormatsOf(encoding).length === 0;
}

/** Whether a cookie travels without percent-encoding. JSON cannot: a cookie may hold no quote or comma. */
export function isRawCookie(parameter: Json): boolean {
  const [mediaType = ''] = membersOf(member(parameter, 'content'))[0] ?? [];
  return (
    member(parameter, 'in') === 'cookie' && (member(parameter, 'style') === 'cookie' || /^text\//i.test(mediaType))
  );
}

/** Since 3.2 `allowReserved` applies to all that is percent-encoded, and before that to a query alone. */
export function allowsReserved(holder: Json, place: string, openapi: string): boolean {
  const applies = place === 'query' || (!/^3\.[01]\b/.test(openapi) && place !== 'header' && !isRawCookie(holder));
  return applies && member(holder, 'allowReserved') === true;
}

/** OpenAPI says to ignore header parameters of these names. */
export function isIgnoredHeader(name: string): boolean {
  return /^(accept|content-type|authorization)$/i.test(name);
}

/** Whether `x-multi-segment` lets a path parameter hold slashes. */
export function isMultiSegment({ value }: Located): boolean {
  return value.in === 'path' && value['x-multi-segment'] === true;
}
