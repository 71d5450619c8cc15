// All webhooks arrive at one address, so a receiver has to tell them apart by the constants that they carry.

import type { OpenApiDocument } from '../../json/value.js';
import type { OperationDescription } from '../../runtime/wire/operation.js';
import type { WebhookRival, WebhookTag } from '../../runtime/wire/webhook-signs.js';
import { possibleSchemas } from '../../schema/composition.js';
import { listedValues, NORMAL_FORM } from '../../schema/listed-values.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { schemaOf } from '../messages.js';
import type { Operation } from '../operations.js';
import { type EventNames, eventNamesOf, shareName } from './event-header.js';

type Signs = Pick<OperationDescription, 'tags' | 'kinds' | 'eventHeader' | 'rivals' | 'ambiguous'>;

interface Profile {
  webhook: Operation;
  /** The likeliest tag first. */
  constants: WebhookTag[];
  /** Every header and top-level member that it describes. */
  places: Set<string>;
}

/** Names under which a constant says what kind of event it is. */
const KIND = /^(event_?)?type$|^(event|action|kind|topic)$/i;

function placeOf(tag: WebhookTag): string {
  return `${tag.in} ${tag.name}`;
}

function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

function profileOf(reader: SchemaReader, webhook: Operation): Profile {
  const payload = reader.read(webhook.requestBody?.media[0]?.schema ?? { value: undefined, pointer: webhook.pointer });
  const names = new Set(possibleSchemas([payload]).flatMap(({ keywords }) => [...(keywords.properties?.keys() ?? [])]));
  const inBody = [...names].map(
    (name): WebhookTag => ({ in: 'body', name, values: [...(listedValues(NORMAL_FORM, payload, name) ?? [])] }),
  );
  const inHeaders = webhook.parameters
    .filter(({ value }) => value.in === 'header')
    .map((header): WebhookTag => {
      const values = (listedValues(NORMAL_FORM, reader.read(schemaOf(header))) ?? []).map(String);
      return { in: 'header', name: String(header.value.name).toLowerCase(), values };
    });
  const isUsual = (tag: WebhookTag) => Number(/^(event_?)?type$|^event$/i.test(tag.name));
  // The body comes first, because the signature covers it.
  const constants = [...inBody, ...inHeaders]
    .filter(({ values }) => values.length > 0 && values.every((value) => typeof value !== 'object'))
    .sort((left, right) => isUsual(right) - isUsual(left) || left.values.length - right.values.length);
  return { webhook, constants, places: new Set([...inBody, ...inHeaders].map(placeOf)) };
}

/**
 * Gives a webhook's tags, and the others that they fail to rule out. It takes as few as will do: a delivery with a
 * strange tag is ignored as another event, where a strange value anywhere else is refused.
 */
function tagsOf(profile: Profile, all: Profile[]): { tags: WebhookTag[]; lookalikes: Profile[] } {
  let lookalikes = all.filter((other) => other !== profile);
  const tags = profile.constants.filter((tag) => {
    const excludes = (theirs: WebhookTag) =>
      theirs.in === tag.in && theirs.name === tag.name && !theirs.values.some((value) => tag.values.includes(value));
    const before = lookalikes.length;
    lookalikes = lookalikes.filter(({ constants }) => !constants.some(excludes));
    return lookalikes.length < before;
  });
  return { tags, lookalikes };
}

/**
 * The constant by which a delivery shows that it is `owner` and not `other`, which has no constant there. A list of
 * states, or a currency that `other` describes too, is no such sign: either webhook may come to carry it.
 */
function markOf(owner: Profile, other: Profile): WebhookTag | undefined {
  const isKind = (tag: WebhookTag) => tag.in === 'header' || KIND.test(tag.name);
  const marks = owner.constants.filter((tag) => {
    if (!other.places.has(placeOf(tag))) return isKind(tag) || tag.values.length === 1;
    return isKind(tag) && !other.constants.some((theirs) => placeOf(theirs) === placeOf(tag));
  });
  return marks.find(isKind) ?? marks[0];
}

/** The signs of each of a document's webhooks. It reads no schema until it is asked. */
export class WebhookSigns {
  private profiles: Profile[] | undefined;
  private events: EventNames | undefined;
  private readonly tagged = new Map<Profile, ReturnType<typeof tagsOf>>();

  /** `kept` has the labels of those that the slice holds. */
  constructor(
    private readonly document: OpenApiDocument,
    private readonly operations: Operation[],
    private readonly kept: Set<string>,
  ) {}

  private all(): Profile[] {
    if (this.profiles) return this.profiles;
    const reader = new SchemaReader(this.document, 'response');
    const webhooks = this.operations.filter(({ kind }) => kind === 'webhook');
    this.events = eventNamesOf(this.document, webhooks);
    this.profiles = webhooks.map((webhook) => profileOf(reader, webhook));
    return this.profiles;
  }

  private tagsOf(profile: Profile): ReturnType<typeof tagsOf> {
    const tagged = this.tagged.get(profile) ?? tagsOf(profile, this.all());
    this.tagged.set(profile, tagged);
    return tagged;
  }

  private namesOf({ webhook }: Profile): string[] {
    return this.events?.names.get(webhook) ?? [];
  }

  private isNamedApart(left: Profile, right: Profile): boolean {
    return this.events !== undefined && !shareName(this.namesOf(left), this.namesOf(right));
  }

  /** Rivals that differ only in the values of their tag become one, since a contract may have hundreds. */
  private rivalsOf(profile: Profile, lookalikes: Profile[]): WebhookRival[] {
    const rivals = new Map<string, WebhookRival>();
    for (const other of lookalikes) {
      const tag = markOf(other, profile);
      if (!tag) continue;
      const rest = {
        also: unlessEmpty(this.tagsOf(other).tags.filter((each) => each !== tag)),
        unless: markOf(profile, other),
        isNamedApart: this.isNamedApart(profile, other) || undefined,
      };
      const key = JSON.stringify([placeOf(tag), rest]);
      const values = [...new Set([...(rivals.get(key)?.tag.values ?? []), ...tag.values])];
      rivals.set(key, { tag: { ...tag, values }, ...rest });
    }
    return [...rivals.values()];
  }

  /** `isDistinct` says whether tags or the event header tell it from every other webhook. */
  of(webhook: Operation): { signs: Signs; isDistinct: boolean } {
    const profile = this.all().find((each) => each.webhook === webhook);
    if (!profile) return { signs: {}, isDistinct: true };
    const { tags, lookalikes } = this.tagsOf(profile);
    const leftOut = lookalikes.filter((other) => !this.kept.has(other.webhook.label));
    const isNamedAlike = (other: Profile) => !this.isNamedApart(profile, other);
    const { events } = this;
    const eventHeader = events && {
      name: events.header,
      values: this.namesOf(profile),
      others: events.isEvident ? undefined : [...new Set(leftOut.flatMap((other) => this.namesOf(other)))],
      ambiguous: leftOut.some(isNamedAlike) || undefined,
    };
    const kinds = profile.constants.filter(
      (tag) => !tags.includes(tag) && tag.values.length === 1 && KIND.test(tag.name),
    );
    const signs = {
      tags: unlessEmpty(tags),
      kinds: unlessEmpty(kinds),
      eventHeader,
      rivals: unlessEmpty(this.rivalsOf(profile, lookalikes)),
      ambiguous: leftOut.length > 0 || undefined,
    };
    return { signs, isDistinct: !lookalikes.some(events?.isEvident ? isNamedAlike : () => true) };
  }
}
