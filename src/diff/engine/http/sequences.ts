import { type Media, schemaOf } from '../../../openapi/messages.js';
import { roleOf } from '../../../openapi/sequences.js';
import { intersectionOf } from '../../../schema/composition.js';
import { Schema } from '../../../schema/normal-form.js';
import { type Both, both } from '../schemas/pair.js';
import type { Exchange } from './exchange.js';

/** One schema for each version's whole sequence, where `schema` and `itemSchema` cannot be compared one by one. */
export function sequenceSchemas(exchange: Exchange, media: Both<Media>): Both<Schema> | undefined {
  if (Object.values(media).every(({ value }) => value.itemSchema === undefined)) return undefined;
  const roles = both((side) => roleOf(media[side], exchange.schemaOf(side, media[side])));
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
