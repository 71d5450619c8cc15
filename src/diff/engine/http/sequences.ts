// A sequential media type, such as JSON Lines, is read as an array, and `itemSchema` describes each of its items.
// https://spec.openapis.org/oas/v3.2.0#sequential-media-types

import { isStream, parseMediaRange } from '../../../openapi/media-types.js';
import { type Media, schemaOf } from '../../../openapi/messages.js';
import { intersectionOf } from '../../../schema/composition.js';
import { Schema } from '../../../schema/normal-form.js';
import { kindsMeant } from '../../../schema/types.js';
import { type Both, both, type Side } from '../schemas/pair.js';
import type { Exchange } from './exchange.js';

/** What a media type's `schema` speaks of. Before `itemSchema` existed, authors wrote the schema of one item there. */
function roleOf(exchange: Exchange, side: Side, media: Media): 'nothing' | 'sequence' | 'item' | 'other' {
  const kinds = kindsMeant([exchange.schemaOf(side, media)]);
  if (kinds.length === 0) return 'nothing';
  if (kinds.includes('array')) return 'sequence';
  const isItem = kinds.includes('object') && isStream(parseMediaRange(media.mediaType));
  return isItem && media.value.itemSchema === undefined ? 'item' : 'other';
}

/** One schema for each version's whole sequence, where `schema` and `itemSchema` cannot be compared one by one. */
export function sequenceSchemas(exchange: Exchange, media: Both<Media>): Both<Schema> | undefined {
  if (Object.values(media).every(({ value }) => value.itemSchema === undefined)) return undefined;
  const roles = both((side) => roleOf(exchange, side, media[side]));
  if (Object.values(roles).includes('other') || (roles.older === 'nothing' && roles.newer === 'nothing'))
    return undefined;
  return both((side) => {
    const keyword = roles[side] === 'item' ? 'schema' : 'itemSchema';
    const { value, pointer } = schemaOf(media[side], keyword);
    const keywords = {
      ...(value !== undefined && { items: exchange.schemaOf(side, media[side], keyword) }),
      ...(keyword === 'itemSchema' && intersectionOf([exchange.schemaOf(side, media[side])])),
    };
    const position = value === undefined ? media[side].schema.pointer : pointer;
    return new Schema({ type: ['array'], ...keywords }, exchange.schemas.readers[side], position);
  });
}
