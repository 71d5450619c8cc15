// How the fields of a form or a multipart body are written. https://spec.openapis.org/oas/v3.1.1#encoding-object

import { sameJson } from '../../../json/equality.js';
import { childPointer } from '../../../json/pointer.js';
import type { Located } from '../../../json/references.js';
import { isObject, type Json, type JsonObject, member, membersOf, textOf } from '../../../json/value.js';
import { covers, parseMediaRange } from '../../../openapi/media-types.js';
import { isStyled, listFormatsOf, STYLE_FIELDS } from '../../../openapi/serialization.js';
import { applicableSchemas, conjunctsOf, unionOf } from '../../../schema/composition.js';
import { Schema } from '../../../schema/normal-form.js';
import { possibleKinds } from '../../../schema/types.js';
import { type Both, both, otherSide, type Side } from '../schemas/pair.js';
import { shown } from '../schemas/words.js';
import type { Exchange } from './exchange.js';
import { type Serialized, wireChange } from './serialization.js';

/** Compares the headers of one part. A form that is not multipart has none. */
type PartComparison = (headers: Both<Located<Json | undefined>>) => void;

/** A file with no stated type may have any. */
function defaultContentType(field: Schema): string {
  const items = conjunctsOf([field]).find(({ keywords }) => keywords.items)?.keywords.items;
  const schema = items ?? field;
  const sources = conjunctsOf([schema]).map(({ source }) => source);
  const stated = sources.map((source) => textOf(member(source, 'contentMediaType'))).find(Boolean);
  const kinds = possibleKinds(schema).filter((kind) => kind !== 'null');
  if (stated ?? (kinds.length > 3 || sources.some((source) => member(source, 'format') === 'binary')))
    return stated ?? '*/*';
  return kinds.includes('object') ? 'application/json' : 'text/plain';
}

function contentTypes(encoding: JsonObject, field: Schema): string {
  return (textOf(encoding.contentType) ?? defaultContentType(field)).replace('application/octet-stream', '*/*');
}

function withoutStyle(encoding: Json | undefined): JsonObject {
  return Object.fromEntries(membersOf(encoding).filter(([key]) => !STYLE_FIELDS.includes(key)));
}

function compareUnread(exchange: Exchange, { older, newer }: Both<Located>, keywords: string[]): void {
  for (const keyword of keywords) {
    if (sameJson(older.value[keyword], newer.value[keyword])) continue;
    const reason = 'Waybill does not compare the encodings of parts by position, or within a part';
    exchange.reportUnproven('serialization-changed', `${keyword} changed`, newer.pointer, reason);
  }
}

/** A field is written by its style if it states one, and else by its media type. Text comes out alike either way. */
function changeOfMethod(fields: Both<Serialized>, types: Both<string>): string | undefined {
  const isNowStyled = isStyled(fields.newer.value);
  if (isNowStyled === isStyled(fields.older.value)) return undefined;
  const side = isNowStyled ? 'older' : 'newer';
  if (!/json|xml/.test(types[side])) return undefined;
  return `is ${isNowStyled ? 'no longer' : 'now'} written as ${types[side]}`;
}

export function compareEncodings(exchange: Exchange, media: Both<Located>, compareParts?: PartComparison): void {
  const bodies = both((side) => applicableSchemas([exchange.schemaOf(side, media[side])]));
  // OpenAPI 3.0 ignores the style of a part. Some tools apply it, so within 3.0 an edit to it still counts.
  const is30 = both((side) => compareParts !== undefined && exchange.documents[side].openapi.startsWith('3.0'));
  const isIgnored = (side: Side, encoding: Json | undefined) =>
    is30[side] && !is30[otherSide(side)] && listFormatsOf(encoding).length === 0;
  const names = Object.values(bodies).flatMap((schemas) =>
    schemas.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]),
  );
  const encoded = Object.values(media).flatMap(({ value }) => membersOf(value.encoding).map(([name]) => name));
  for (const name of new Set(compareParts ? names : encoded)) {
    const listed = both((side) => bodies[side].flatMap(({ keywords }) => keywords.properties?.get(name) ?? []));
    if (listed.older.length === 0 || listed.newer.length === 0) continue;
    const fields = both((side) => {
      const value = member(media[side].value.encoding, name);
      const [only, ...more] = listed[side];
      return {
        value: isIgnored(side, value) ? withoutStyle(value) : isObject(value) ? value : {},
        pointer: value === undefined ? media[side].pointer : childPointer(media[side].pointer, 'encoding', name),
        place: 'query',
        schema: only && more.length === 0 ? only : new Schema(unionOf(listed[side])),
      };
    });
    const types = both((side) => contentTypes(fields[side].value, fields[side].schema));
    const ranges = both((side) => types[side].split(',').map(parseMediaRange));
    const isStated = Object.values(fields).some(({ value }) => value.contentType !== undefined);
    // Where only the schema's type changed, that edit is reported.
    const isSameKind = possibleKinds(fields.older.schema).join() === possibleKinds(fields.newer.schema).join();
    const isRead = ranges[exchange.sender].every((sent) =>
      ranges[exchange.receiver].some((range) => covers(range, sent)),
    );
    const what = `the form field ${shown(name)}`;
    if (types.older !== types.newer && (isStated || isSameKind)) {
      exchange.report(
        'serialization-changed',
        !isRead,
        `${what} changed from ${types.older} to ${types.newer}`,
        'newer',
        fields.newer.pointer,
      );
    }
    const change =
      wireChange(fields, exchange) ?? (is30.older && is30.newer ? undefined : changeOfMethod(fields, types));
    if (change) exchange.report('serialization-changed', true, `${what} ${change}`, 'newer', fields.newer.pointer);
    compareUnread(exchange, fields, ['encoding', 'prefixEncoding', 'itemEncoding']);
    const headers = both((side) => ({
      value: fields[side].value.headers,
      pointer: childPointer(fields[side].pointer, 'headers'),
    }));
    compareParts?.(headers);
  }
  compareUnread(exchange, media, ['prefixEncoding', 'itemEncoding']);
}
