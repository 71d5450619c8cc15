// The text of a whole stream of messages: an example of the document where that is valid, or else a few sampled messages.

import { isObject, type Json, type JsonObject } from '../json/value.js';
import { describeIssue, fault, type ValidationIssue } from '../runtime/validation/validation.js';
import type { MessageFormat } from '../runtime/wire/operation.js';
import { decodeMessage, type Framing, isEndMark, messagesIn } from '../runtime/wire/read-messages.js';
import { writeMessage } from '../runtime/wire/write-messages.js';
import { conjunctsOf, possibleSchemas } from '../schema/composition.js';
import { ANYTHING, Schema } from '../schema/normal-form.js';
import { isExact, type Sampler } from '../schema/samples/sampler.js';
import { type Answer, found, unknown } from '../schema/solver/answer.js';
import { allOfThese } from './sequences.js';

const USUAL_COUNT = 3;
const ONE_LINE = new Schema({ pattern: '^[!-~]+$' });
const WRITABLE_EVENT = new Schema({
  properties: new Map([
    ['event', ONE_LINE],
    ['id', ONE_LINE],
  ]),
});

export class StreamSampler {
  private readonly message: Schema;

  /** `sequence` is the schema of all the messages as a list, if the contract has one. */
  constructor(
    private readonly sampler: Sampler,
    private readonly framing: Framing,
    private readonly format: MessageFormat<Schema>,
    private readonly sequence: Schema = ANYTHING,
  ) {
    this.message = format.validate ?? ANYTHING;
  }

  private write(messages: Json[], format = this.format): string {
    return messages.map((message) => writeMessage(this.framing, format, message)).join('');
  }

  /** The first fault that a client would find in this text. */
  private issueIn(text: string): ValidationIssue | undefined {
    const messages = messagesIn(this.framing, text).filter((message) => !isEndMark(this.format, message));
    if (messages.length === 0) return fault('holds no message');
    return messages
      .map((message) => decodeMessage(this.format, message))
      .map(({ value, issue }) => issue ?? this.sampler.issueWith(this.message, value as Json))
      .find(Boolean);
  }

  /** An example is the stream's text, a list of its items, or one item. An item may be an event, or only its data. */
  private textsOf(example: Json): string[] {
    // YAML's block text drops the blank line that ends the last event.
    if (typeof example === 'string')
      return [this.framing === 'events' ? example.replace(/\n?$(?<!\n\r?\n)/, '\n\n') : example];
    if (!isExact(example)) return [];
    const items = Array.isArray(example) ? example : [example];
    if (this.framing !== 'events') return [this.write(items)];
    const asData = this.write(items.map((data, index) => ({ id: String(index + 1), data })));
    const areEvents = items.every((item) => !this.sampler.issueWith(WRITABLE_EVENT, item));
    return areEvents ? [this.write(items, {}), asData] : [asData];
  }

  fromExamples(examples: Json[]): Answer {
    const texts = examples.flatMap((example) => this.textsOf(example));
    const valid = texts.find((text) => !this.issueIn(text));
    if (valid !== undefined) return found(valid);
    return unknown(describeIssue(this.issueIn(texts[0] ?? '') ?? fault('cannot be written')));
  }

  /** An event with an id that a client can resume from, and without the fields that were only made up. */
  private tidied(event: JsonObject, index: number): Json {
    const { event: type, id: _id, retry: _retry, ...rest } = event;
    const types = possibleSchemas([this.message]).flatMap(({ keywords }) => keywords.properties?.get('event') ?? []);
    const isListed = possibleSchemas(types).some(({ keywords }) => keywords.enum);
    const id = String(index + 1);
    const bare = { ...rest, ...(isListed && type !== undefined && { event: type }), id };
    return [bare, { ...event, id }].find((each) => !this.sampler.issueWith(this.message, each)) ?? event;
  }

  /** `draw` gives a value of a schema. */
  sample(draw: (schema: Schema) => Answer): Answer {
    const bounds = conjunctsOf([this.sequence]).map(({ keywords }) => keywords);
    const atLeast = Math.max(USUAL_COUNT, ...bounds.map(({ minItems = 0 }) => minItems));
    const count = Math.min(atLeast, ...bounds.map(({ maxItems = atLeast }) => maxItems));
    const isEvents = this.framing === 'events';
    const messages: Json[] = [];
    for (let index = 0; index < count; index++) {
      const answer = draw(isEvents ? allOfThese([this.message, WRITABLE_EVENT]) : this.message);
      if (answer.is !== 'found') return answer;
      messages.push(isEvents && isObject(answer.value) ? this.tidied(answer.value, index) : answer.value);
    }
    // A list may also ask for an order, or for items that differ.
    if (!isEvents && this.sampler.issueWith(this.sequence, messages)) {
      const list = this.sampler.sample(
        [this.sequence, new Schema({ type: ['array'], items: this.message })],
        'example',
      );
      return list.is === 'found' ? found(this.write(list.value as Json[])) : list;
    }
    const text = this.write(messages);
    const issue = count > 0 && this.issueIn(text);
    return issue ? unknown(`a message is not valid once it is written: ${describeIssue(issue)}`) : found(text);
  }
}

/** What a server sends to a client that has seen the event with this id. */
export function eventsAfter(text: string, lastEventId: string): string {
  const events = messagesIn('events', text);
  const seen = events.findIndex((event) => typeof event !== 'string' && event.id === lastEventId);
  if (seen < 0) return text;
  return events
    .slice(seen + 1)
    .map((event) => writeMessage('events', {}, event))
    .join('');
}
