// Pairs the media types of a request's or a response's body, and hands each pair's schemas to the comparison.

import {
  closestCover,
  covers,
  isForm,
  isStructured,
  type MediaRange,
  parseMediaRange,
} from '../../../openapi/media-types.js';
import type { Media, Message } from '../../../openapi/messages.js';
import type { Operation } from '../../../openapi/operations.js';
import { acceptsEverything } from '../../../schema/composition.js';
import { NEVER_SENT, sentAt } from '../../../schema/sent-part.js';
import type { Place } from '../change.js';
import type { Used } from '../schemas/audience.js';
import { type Both, both, otherSide, type Side } from '../schemas/pair.js';
import { compareEncodings } from './encodings.js';
import type { Exchange } from './exchange.js';
import { compareHeaders } from './parameters.js';
import { sequenceSchemas } from './sequences.js';
import { compareXml } from './xml.js';

type RangedMedia = Media & { range: MediaRange };

/** Some documents give two spellings of one media type different schemas. */
function partnerOf(own: RangedMedia, others: RangedMedia[]): RangedMedia | undefined {
  return others.find(({ mediaType }) => mediaType === own.mediaType) ?? closestCover(others, own.range);
}

function compareMedia(exchange: Exchange, media: Both<RangedMedia>, where: Omit<Place, 'operation'>, used: Used): void {
  const { range, mediaType } = covers(media.older.range, media.newer.range) ? media.newer : media.older;
  const place = { operation: exchange.operation, ...where, mediaType };
  const sequences = sequenceSchemas(exchange, media);
  if (sequences) exchange.schemas.add(sequences, place, isForm(range));
  for (const keyword of sequences ? [] : ['schema', 'itemSchema']) {
    if (media.older.value[keyword] === undefined && media.newer.value[keyword] === undefined) continue;
    const schemas = both((side) => exchange.schemaOf(side, media[side], keyword));
    // Text or bytes are a string, whether or not a schema says so.
    const isBare = ({ keywords }: (typeof schemas)[Side]) =>
      Object.keys(keywords).join() === 'type' && keywords.type?.join() === 'string';
    const isRaw = keyword === 'schema' && !isStructured(range);
    if (isRaw && Object.values(schemas).every((schema) => acceptsEverything(schema) || isBare(schema))) continue;
    exchange.schemas.add(schemas, place, isForm(range) || isRaw, keyword === 'schema' ? used : undefined);
  }
  if (range.type === 'multipart') {
    compareEncodings(exchange, media, (headers) => compareHeaders(exchange, headers, { ...place, in: 'header' }));
  } else if (isForm(range)) compareEncodings(exchange, media);
  if (/(^|\+)xml$/.test(range.subtype))
    compareXml(exchange, media, exchange.direction === 'response' ? used : undefined);
}

/**
 * Every media type that may be sent must be read. A client chooses the type of a response, so there the old ones must
 * stay and new ones do no harm. With `schemasOnly`, only the types that both have are looked at.
 */
export function compareContent(
  exchange: Exchange,
  messages: Both<Message>,
  where: Omit<Place, 'operation'>,
  used: Used,
  schemasOnly = false,
): void {
  const media = both((side) =>
    messages[side].media.map((each) => ({ ...each, range: parseMediaRange(each.mediaType) })),
  );
  const { sender, receiver } = exchange;
  const partners = new Map<RangedMedia, RangedMedia | undefined>();
  for (const sent of media[sender]) partners.set(sent, partnerOf(sent, media[receiver]));
  const taken = new Set(partners.values());
  for (const received of media[receiver]) {
    if (!taken.has(received)) partners.set(received, partnerOf(received, media[sender]));
  }
  for (const [own, partner] of partners) {
    const isOlder = media.older.includes(own);
    if (partner)
      compareMedia(exchange, isOlder ? { older: own, newer: partner } : { older: partner, newer: own }, where, used);
  }
  if (schemasOnly) return;

  const isChosen = where.in === 'response-body' && exchange.direction === 'response';
  for (const side of ['older', 'newer'] as const) {
    for (const own of media[side]) {
      if (media[otherSide(side)].some(({ range }) => covers(range, own.range) && covers(own.range, range))) continue;
      const isUnread = side === sender && !partners.get(own) && media[receiver].length > 0;
      const isBreaking = isChosen
        ? side === 'older' && !taken.has(own)
        : isUnread || (side === 'older' && media.newer.length === 0 && sender === 'newer');
      const message = `the media type ${own.mediaType} was ${side === 'older' ? 'removed from' : 'added to'} the ${[where.status, where.in.replace('-', ' ')].filter(Boolean).join(' ')}`;
      exchange.report(
        side === 'older' ? 'media-type-removed' : 'media-type-added',
        isBreaking,
        message,
        side,
        own.pointer,
      );
    }
  }
}

export function compareRequestBodies(exchange: Exchange, operations: Both<Operation>): void {
  if (exchange.isUnchanged(operations.older.value.requestBody, operations.newer.value.requestBody)) return;
  const bodies = both((side) => {
    const body = operations[side].requestBody;
    return body?.media.length ? body : undefined;
  });
  const { older, newer } = bodies;
  const isRequired = both((side) => bodies[side]?.value.required === true);
  const isMissed = isRequired[exchange.receiver] && !isRequired[exchange.sender];
  const { fields, sends } = exchange.usage;
  const used = exchange.direction === 'response' ? fields : sentAt(sends, 'body', isRequired.older);
  if (used === NEVER_SENT && !isMissed) return;
  if (older && newer) {
    const state = isRequired.newer ? 'required' : 'optional';
    if (isRequired.older !== isRequired.newer) {
      exchange.report(
        `request-body-became-${state}`,
        isMissed,
        `the request body is now ${state}`,
        'newer',
        newer.pointer,
      );
    }
    compareContent(exchange, { older, newer }, { in: 'request-body' }, used);
  } else if (older)
    exchange.report('request-body-removed', true, 'the request body was removed', 'older', older.pointer);
  else if (newer) {
    const message = `${isRequired.newer ? 'a required' : 'an optional'} request body was added`;
    exchange.report('request-body-added', isMissed, message, 'newer', newer.pointer);
  }
}
