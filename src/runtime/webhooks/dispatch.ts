// Narrows a contract's webhooks down to those that a delivery could be, before any schema is asked.
import { isRecord, own } from '../validation/validation.js';
import type { OperationDescription } from '../wire/operation.js';
import { plainName, type WebhookTag } from '../wire/webhook-signs.js';

/** A webhook, and the body as that webhook reads it. */
interface Candidate {
  webhook: OperationDescription;
  value: unknown;
}

export interface Narrowed<Kept> {
  candidates: Kept[];
  /** Whether the delivery could also be a webhook that the slice leaves out. */
  isAmbiguous(candidate: Candidate): boolean;
}

function valueAt({ in: place, name }: WebhookTag, headers: Headers, payload: unknown): unknown {
  return place === 'header' ? headers.get(name) : isRecord(payload) ? own(payload, name) : undefined;
}

function carries(tag: WebhookTag, headers: Headers, payload: unknown): boolean {
  return tag.values.includes(valueAt(tag, headers, payload));
}

/** A payload that lacks its tag is a broken event and not someone else's: validation is to refuse it. */
function fits(tags: WebhookTag[] = [], headers: Headers, payload: unknown): boolean {
  return tags.every((tag) => valueAt(tag, headers, payload) === undefined || carries(tag, headers, payload));
}

/** Whether the delivery itself says that it is this webhook, so that its handler may get even a broken payload. */
export function isMarkedAs({ webhook: { tags = [], kinds }, value }: Candidate, headers: Headers): boolean {
  return tags.every((tag) => carries(tag, headers, value)) && fits(kinds, headers, value);
}

function belongsToRival({ webhook, value }: Candidate, headers: Headers, isNamedByHeader: boolean): boolean {
  return (webhook.rivals ?? []).some(
    ({ tag, also, unless, isNamedApart }) =>
      !(isNamedApart && isNamedByHeader) &&
      carries(tag, headers, value) &&
      fits(also, headers, value) &&
      !(unless && carries(unless, headers, value)),
  );
}

/** The webhooks that the event header names. Undefined when there is no such header, or its value tells nothing. */
function namedByHeader<Kept extends Candidate>(all: Kept[], headers: Headers): Kept[] | undefined {
  let isForeign = false;
  const named = all.filter(({ webhook: { eventHeader } }) => {
    const given = eventHeader && headers.get(eventHeader.name);
    if (!eventHeader || !given) return false;
    const isAmong = (names: string[]) => names.some((name) => plainName(name) === plainName(given));
    isForeign ||= !eventHeader.others || isAmong(eventHeader.others);
    return isAmong(eventHeader.values);
  });
  // Where the names are only a guess, they give way to the payload's tags, which the signature covers.
  return isForeign || named.some(({ webhook, value }) => fits(webhook.tags, headers, value)) ? named : undefined;
}

export function narrow<Kept extends Candidate>(all: Kept[], { url, headers }: Request): Narrowed<Kept> {
  const byHeader = namedByHeader(all, headers);
  const tagged = (byHeader ?? all).filter(({ webhook, value }) => fits(webhook.tags, headers, value));
  const lastSegment = new URL(url).pathname.split('/').pop();
  const named = tagged.filter(({ webhook, value }) =>
    [lastSegment, isRecord(value) ? value['type'] : undefined].includes(webhook.id),
  );
  if (named.length === 1) return { candidates: named, isAmbiguous: () => false };
  return {
    candidates: tagged.filter((candidate) => !belongsToRival(candidate, headers, byHeader !== undefined)),
    isAmbiguous: ({ webhook }) => (byHeader ? webhook.eventHeader : webhook)?.ambiguous === true,
  };
}
