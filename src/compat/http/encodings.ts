// How the fields of a form or a multipart body are written. https://spec.openapis.org/oas/v3.1.1#encoding-object
import { isObject, type JsonObject, member, membersOf, textOf } from '../../document/json.js';
import { sameJson } from '../../document/json-equal.js';
import { Schema } from '../../document/normal-form.js';
import { childPointer } from '../../document/pointer.js';
import type { Located } from '../../document/references.js';
import type { Place } from '../change.js';
import { type Both, both } from '../schemas/pair.js';
import { shown } from '../schemas/words.js';
import { atomsOf, mentionedBy } from '../values/conjunction.js';
import type { Exchange } from './exchange.js';
import { covers, parseMediaRange } from './media-types.js';
import { compareHeaders } from './parameters.js';
import { possibleKinds, wireChange } from './serialization.js';

/** A file with no stated type may have any. */
function defaultContentType(field: Schema): string {
  const items = atomsOf([field]).find(({ keywords }) => keywords.items)?.keywords.items;
  const schema = items ?? field;
  const sources = atomsOf([schema]).map(({ source }) => source);
  const stated = sources.map((source) => textOf(member(source, 'contentMediaType'))).find(Boolean);
  const kinds = possibleKinds(schema).filter((kind) => kind !== 'null');
  if (stated ?? (kinds.length > 3 || sources.some((source) => member(source, 'format') === 'binary')))
    return stated ?? '*/*';
  return kinds.includes('object') ? 'application/json' : 'text/plain';
}

function contentTypes(encoding: JsonObject, field: Schema): string {
  return (textOf(encoding.contentType) ?? defaultContentType(field)).replace('application/octet-stream', '*/*');
}

export function compareEncodings(exchange: Exchange, media: Both<Located>, isMultipart: boolean, place: Place): void {
  const bodies = both((side) => mentionedBy([exchange.schemaOf(side, media[side])]));
  const names = Object.values(bodies).flatMap((schemas) =>
    schemas.flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]),
  );
  const encoded = Object.values(media).flatMap(({ value }) => membersOf(value.encoding).map(([name]) => name));
  for (const name of new Set(isMultipart ? names : encoded)) {
    const listed = both((side) => bodies[side].flatMap(({ keywords }) => keywords.properties?.get(name) ?? []));
    if (listed.older.length === 0 || listed.newer.length === 0) continue;
    const fields = both((side) => {
      const value = member(media[side].value.encoding, name);
      const [only, ...more] = listed[side];
      return {
        value: isObject(value) ? value : {},
        pointer: value === undefined ? media[side].pointer : childPointer(media[side].pointer, 'encoding', name),
        place: 'query',
        schema: only && more.length === 0 ? only : new Schema({ anyOf: listed[side] }),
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
    const change = wireChange(fields, exchange.sender);
    if (change) exchange.report('serialization-changed', true, `${what} ${change}`, 'newer', fields.newer.pointer);
    const headers = both((side) => ({
      value: fields[side].value.headers,
      pointer: childPointer(fields[side].pointer, 'headers'),
    }));
    if (isMultipart) compareHeaders(exchange, headers, { ...place, in: 'header' });
  }
  for (const keyword of ['prefixEncoding', 'itemEncoding']) {
    if (sameJson(media.older.value[keyword], media.newer.value[keyword])) continue;
    const message = `${keyword} changed`;
    const finding = exchange.workspace.findings.add(
      { rule: 'serialization-changed', message, side: 'newer', pointer: media.newer.pointer },
      'unproven',
      [exchange.operation],
    );
    finding.reason = 'Waybill does not compare the encodings of parts by position';
  }
}
