// https://spec.openapis.org/oas/v3.1.1#style-examples
import { type Json, type JsonObject, membersOf, textOf } from '../../../json/value.js';
import { parseMediaRange } from '../../../openapi/media-types.js';
import { allowsReserved, isRawCookie, listFormatsOf } from '../../../openapi/serialization.js';
import { conjunctsOf } from '../../../schema/composition.js';
import type { Schema } from '../../../schema/normal-form.js';
import { type Kind, possibleKinds } from '../../../schema/types.js';
import { type Both, both } from '../schemas/pair.js';
import type { Exchange } from './exchange.js';

/** A parameter, a header or a form field's encoding, with the schema of its value. */
export interface Serialized {
  value: JsonObject;
  place: string;
  schema: Schema;
}

export function styleOf({ value, place }: Omit<Serialized, 'schema'>): { style: string; explode: boolean } {
  const style = textOf(value.style) ?? (place === 'query' || place === 'cookie' ? 'form' : 'simple');
  return {
    style,
    explode: typeof value.explode === 'boolean' ? value.explode : style === 'form' || style === 'cookie',
  };
}

function contentTypeOf({ value }: Serialized): string | undefined {
  const [name] = membersOf(value.content)[0] ?? [];
  const range = name === undefined ? undefined : parseMediaRange(name);
  return range && `${range.type}/${range.subtype}`;
}

/** The formats of a Swagger 2.0 list, if its style does not say as much. */
function listFormatOf({ value, place }: Serialized): string | undefined {
  const formats = listFormatsOf(value).join(' ');
  const isStyle = place === 'query' && value.style !== undefined && /^(csv|ssv|pipes)$/.test(formats);
  return formats && !isStyle ? `collectionFormat ${formats}` : undefined;
}

/** Two spellings write a kind of value alike exactly when this is equal. */
function wireForm(serialized: Serialized, kind: Kind): string {
  const { style, explode } = styleOf(serialized);
  const content = contentTypeOf(serialized);
  const isPrefixed = style === 'label' || style === 'matrix';
  if (kind !== 'array' && kind !== 'object') {
    if (content === undefined) return isPrefixed ? style : 'plain';
    return content === 'text/plain' || (kind !== 'string' && content.endsWith('json')) ? 'plain' : content;
  }
  if (listFormatOf(serialized)) return spelling(serialized);
  if (content !== undefined || style === 'deepObject') return content ?? style;
  if (style === 'simple' && kind === 'array') return style;
  return explode && !isPrefixed && style !== 'simple' ? 'repeated' : `${style} ${explode}`;
}

function spelling(serialized: Serialized): string {
  const { style, explode } = styleOf(serialized);
  return contentTypeOf(serialized) ?? listFormatOf(serialized) ?? `style ${style} with explode ${explode}`;
}

/** Whether percent-encoding can change a value. */
function mayNeedEscapes(schema: Schema): boolean {
  if (possibleKinds(schema).every((kind) => kind !== 'string' && kind !== 'array' && kind !== 'object')) return false;
  const isPlain = (value: Json) => typeof value !== 'object' && /^[\w.~-]*$/.test(String(value));
  return !conjunctsOf([schema]).some(({ keywords }) => keywords.format === 'uuid' || keywords.enum?.every(isPlain));
}

/** How the sender's values come out differently from what the receiver expects, if they do. */
export function wireChange(sides: Both<Serialized>, { sender, receiver, documents }: Exchange): string | undefined {
  const { older, newer, [sender]: sent } = sides;
  const flags = both((side) => {
    const { value, place } = sides[side];
    return {
      allowReserved: allowsReserved(value, place, documents[side].openapi),
      allowEmptyValue: place === 'query' && value.allowEmptyValue === true,
    };
  });
  const lost = (['allowReserved', 'allowEmptyValue'] as const).find(
    (flag) => flags[sender][flag] && !flags[receiver][flag],
  );
  if (lost) return `${sender === 'older' ? 'no longer' : 'now'} has ${lost}`;
  if (isRawCookie(older.value) !== isRawCookie(newer.value) && mayNeedEscapes(sent.schema)) {
    return `is ${isRawCookie(newer.value) ? 'no longer' : 'now'} percent-encoded`;
  }
  if (spelling(older) === spelling(newer)) return undefined;
  const differs = possibleKinds(sent.schema).some(
    (kind) => kind !== 'null' && wireForm(older, kind) !== wireForm(newer, kind),
  );
  return differs ? `changed from ${spelling(older)} to ${spelling(newer)}` : undefined;
}
