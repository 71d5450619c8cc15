// A sequential media type, such as JSON Lines, is read as an array, and `itemSchema` describes each of its items.
// https://spec.openapis.org/oas/v3.2.0#sequential-media-types

import { conjunctsOf, intersectionOf, possibleSchemas, unionOf } from '../schema/composition.js';
import { ANYTHING, Schema } from '../schema/normal-form.js';
import type { SchemaReader } from '../schema/reading/reader.js';
import { kindsMeant } from '../schema/types.js';
import { isStream, parseMediaRange } from './media-types.js';
import { type Media, schemaOf } from './messages.js';

export type SchemaRole = 'nothing' | 'sequence' | 'item' | 'other';

/** What a media type's `schema` speaks of. Before `itemSchema` existed, authors wrote the schema of one item there. */
export function roleOf(media: Media, schema: Schema): SchemaRole {
  const kinds = kindsMeant([schema]);
  if (kinds.length === 0) return 'nothing';
  if (kinds.includes('array')) return 'sequence';
  const isItem = kinds.includes('object') && isStream(parseMediaRange(media.mediaType));
  return isItem && media.value.itemSchema === undefined ? 'item' : 'other';
}

/** One schema for what meets all of these. A single one stays itself, and so keeps its name. */
export function allOfThese(schemas: Schema[]): Schema {
  const [first = ANYTHING, ...rest] = schemas;
  return rest.length === 0 ? first : first.derive(intersectionOf(schemas));
}

export function anyOfThese(schemas: Schema[]): Schema {
  const [only] = schemas;
  return only && schemas.length === 1 ? only : new Schema(unionOf(schemas), only?.view);
}

/** What the schema of a whole sequence asks of an item, wherever it stands. */
function itemsOf(sequence: Schema): Schema[] {
  const common = conjunctsOf([sequence]).flatMap(({ keywords }) =>
    keywords.prefixItems ? [] : (keywords.items ?? []),
  );
  if (common.length > 0) return common;
  const lists = possibleSchemas([sequence]).filter(({ keywords }) => keywords.items ?? keywords.prefixItems);
  const choices = lists.flatMap(({ keywords }) => [...(keywords.prefixItems ?? []), keywords.items ?? ANYTHING]);
  return choices.length > 0 ? [anyOfThese(choices)] : [];
}

/** The schema of each item, if the contract gives one. */
export function itemSchemaOf(
  reader: SchemaReader,
  media: Media,
  role = roleOf(media, reader.read(media.schema)),
): Schema | undefined {
  const whole = reader.read(media.schema);
  const own = media.value.itemSchema === undefined ? [] : [reader.read(schemaOf(media, 'itemSchema'))];
  const schemas = [...own, ...(role === 'item' ? [whole] : role === 'sequence' ? itemsOf(whole) : [])];
  return schemas.length > 0 ? allOfThese(schemas) : undefined;
}
