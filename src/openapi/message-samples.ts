// Whole bodies and replies for an operation, from the document's examples where they are valid.

import type { Located } from '../json/references.js';
import { isObject, type Json, type JsonObject, member, membersOf, type OpenApiDocument } from '../json/value.js';
import { describeIssue } from '../runtime/validation/validation.js';
import { type Content, essenceOf, hasNoBody } from '../runtime/wire/operation.js';
import { type Framing, framingOf } from '../runtime/wire/read-messages.js';
import { asIs, toSegment } from '../runtime/wire/styles.js';
import { writeMessage } from '../runtime/wire/write-messages.js';
import type { Reply } from '../runtime/wire/write-response.js';
import { type Direction, Schema } from '../schema/normal-form.js';
import { SchemaReader } from '../schema/reading/reader.js';
import type { Random } from '../schema/samples/random.js';
import { isExact, Sampler, type SampleStyle, whyNone } from '../schema/samples/sampler.js';
import { toXml } from '../schema/samples/xml.js';
import { type Answer, found, unknown } from '../schema/solver/answer.js';
import { entriesOf, examplesOf, type Media, mediaOf, schemaOf } from './messages.js';
import { itemSchemaOf, roleOf } from './sequences.js';
import { StreamSampler } from './stream-samples.js';
import type { Described } from './wire/description.js';
import { describesEvent, messageFormatOf } from './wire/message-format.js';

export interface Wish {
  random: Random;
  /** By default `example`. */
  style?: SampleStyle;
  /** The name of one of the document's examples. */
  example?: string;
  /** Members that the value must have. Nested objects are merged. */
  with?: JsonObject;
}

const TRANSPORT_HEADER = /^(connection|content-(encoding|length|range)|keep-alive|trailer|transfer-encoding|upgrade)$/i;
const HEADER_TEXT = new Schema({ pattern: '^(?:[!-~](?:[ -~]*[!-~])?)?$' });
const HEADER_LINES = new Schema({ pattern: '^(?:[!-~][ -~]*\\n)*(?:[!-~][ -~]*)?$' });

function having(members: JsonObject): Schema {
  const properties = membersOf(members).map(
    ([name, value]) => [name, isObject(value) ? having(value) : new Schema({ enum: [value] })] as const,
  );
  return new Schema({ type: ['object'], properties: new Map(properties), required: Object.keys(members) });
}

function merged(base: Json | undefined, members: JsonObject): JsonObject {
  const given = membersOf(members).map(([name, value]) => [
    name,
    isObject(value) ? merged(member(base, name), value) : value,
  ]);
  return Object.fromEntries([...membersOf(base), ...given]);
}

export class MessageSampler {
  /** They refuse what does not travel in their direction, and read a base with a discriminator as its subtypes. */
  readonly readers: Record<Direction, SchemaReader>;

  readonly sampler = new Sampler();

  constructor(private readonly document: OpenApiDocument) {
    const reader = (direction: Direction) => new SchemaReader(document, direction, { rejectsWithheld: true });
    this.readers = { request: reader('request'), response: reader('response') };
  }

  examplesOf(holder: Located | undefined): Map<string, Json> {
    return examplesOf(this.document, holder);
  }

  /** One entry of the request body's content, or with `key` of that response's. */
  mediaOf({ operation }: Described, { mediaType }: Content<Schema>, key?: string): Media | undefined {
    const message = key === undefined ? operation.requestBody : operation.responses.get(key);
    return message?.media.find((each) => each.mediaType === mediaType);
  }

  /** The values of the headers that a webhook must carry. */
  webhookHeaders({ operation }: Described, random: Random): Record<string, string> {
    const required = operation.parameters.filter(({ value }) => value.in === 'header' && value.required === true);
    const headers = required.flatMap((at) => {
      const schema = this.readers.response.read(schemaOf(at));
      const answer = this.sampler.sample([schema, HEADER_TEXT], 'example', random, [...this.examplesOf(at).values()]);
      const name = String(at.value.name).toLowerCase();
      if (answer.is !== 'found' || isTransportHeader(name) || !/^[\w-]+$/.test(name)) return [];
      return [[name, toSegment({ name, style: 'simple' }, answer.value, asIs)]];
    });
    return Object.fromEntries(headers);
  }

  private value(schema: Schema, examples: Json[], wish: Wish): Answer {
    const { style = 'example', random, with: members } = wish;
    if (wish.example !== undefined) {
      const value = members ? merged(examples[0], members) : (examples[0] ?? null);
      const issue = this.sampler.issueWith(schema, value);
      if (issue) return unknown(`the example "${wish.example}" is not valid: ${describeIssue(issue)}`);
      return isExact(value) ? found(value) : unknown(`the example "${wish.example}" has a number past 2^53`);
    }
    const usable = style === 'example' ? examples : [];
    if (!members) return this.sampler.sample([schema], style, random, usable);
    const usual = this.sampler.sample([schema], style, random, usable);
    const patched = usual.is === 'found' ? [merged(usual.value, members)] : [];
    const answer = this.sampler.sample([schema, having(members)], style, random, patched);
    return answer.is === 'none' ? unknown(`no valid value has ${JSON.stringify(members)}`) : answer;
  }

  /** The text of a stream. Undefined where the contract does not describe its messages. */
  private stream(
    reader: SchemaReader,
    media: Media,
    framing: Framing,
    examples: Json[],
    wish: Wish,
  ): Answer | undefined {
    const [format, item] = [messageFormatOf(reader, media), itemSchemaOf(reader, media)];
    if (!format || !item) return undefined;
    const whole = reader.read(media.schema);
    const streams = new StreamSampler(
      this.sampler,
      framing,
      format,
      roleOf(media, whole) === 'sequence' ? whole : undefined,
    );
    const { example, with: members, style = 'example' } = wish;
    const usable = style === 'example' || example !== undefined ? examples : [];
    const given = streams.fromExamples(members ? usable.filter(isObject).map((each) => merged(each, members)) : usable);
    if (given.is === 'found') return given;
    if (example !== undefined) return unknown(`the example "${example}" is not valid: ${whyNone(given)}`);
    const isOfData = members && framing === 'events' && !describesEvent(item, media);
    return streams.sample((schema) => this.value(schema, [], isOfData ? { ...wish, with: { data: members } } : wish));
  }

  /** The request's body, or with `key` that response's, as `writeBody` takes it. */
  body(subject: Described, content: Content<Schema>, wish: Wish, key?: string): Answer {
    const media = this.mediaOf(subject, content, key);
    const byName = this.examplesOf(media);
    const named = wish.example === undefined ? undefined : byName.get(wish.example);
    if (wish.example !== undefined && named === undefined) {
      const others = byName.size > 0 ? `, only ${[...byName.keys()].join(', ')}` : '';
      return unknown(`it has no example "${wish.example}"${others}`);
    }
    const examples = named === undefined ? [...byName.values()] : [named];
    const direction = key === undefined ? subject.operation.requestDirection : 'response';
    const schema = this.readers[direction].read(media?.schema ?? { value: undefined, pointer: '' });
    const { kind, mediaType, validate } = content;
    const isStructured = kind === 'json' || kind === 'form' || kind === 'multipart';
    if (validate) return this.value(schema, examples, wish);
    // A stream that is read as one JSON value holds one message.
    if (isStructured)
      return this.value(content.messages?.validate ?? schema, [...examples, {}], { ...wish, style: 'example' });

    const framing = framingOf(mediaType);
    const stream = framing && media && this.stream(this.readers[direction], media, framing, examples, wish);
    if (stream) return stream;
    const text = examples.find((example) => typeof example === 'string');
    if (text !== undefined) return found(text);
    const answer = this.value(schema, examples, wish);
    if (answer.is !== 'found') return answer;
    const type = essenceOf(mediaType);
    if (/[/+]xml$/.test(type)) return found(toXml(schema, answer.value));
    const json = JSON.stringify(answer.value);
    if (framing) return found(writeMessage(framing, {}, framing === 'events' ? { data: json } : answer.value));
    if (typeof answer.value === 'string') return answer;
    // JSON is YAML too. A label such as "application/json5" or "text/plain" over a structure also means it.
    if (/json|yaml|javascript|^text\/plain$|\*$|octet-stream$/.test(type)) return found(json);
    return unknown(`a structure cannot be written as ${mediaType}`);
  }

  /** `key` is a member of `responses`, and `status` one that it covers. `contents` are in order of preference. */
  reply(subject: Described, key: string, status: number, wish: Wish, contents?: Content<Schema>[]): Answer<Reply> {
    const answer = subject.description.responses[key];
    const declared = new Map(entriesOf(this.document, subject.operation.responses.get(key), 'headers'));
    const headers: Record<string, Json> = Object.create(null);
    for (const { name, required, validate, lines } of answer?.headers ?? []) {
      // A made-up Link would send a client that pages off to another host.
      if (isTransportHeader(name) || (!required && /^link$/i.test(name))) continue;
      const header = declared.get(name);
      const holders = header ? [header, ...mediaOf(this.document, header)] : [];
      const given = holders.flatMap((holder) => [...this.examplesOf(holder).values()]);
      const examples = [...(/^retry-after$/i.test(name) ? [1, '1'] : []), ...given];
      const value = this.sampler.sample(
        [validate ?? [], lines ? HEADER_LINES : HEADER_TEXT].flat(),
        'example',
        wish.random,
        examples,
      );
      if (value.is === 'found') headers[name] = value.value;
      else if (required) return unknown(`the header ${name}: ${whyNone(value)}`);
    }
    let refusal: Answer<Reply> | undefined;
    for (const content of hasNoBody(subject.operation.method, status) ? [] : (contents ?? answer?.content ?? [])) {
      const body = this.body(subject, content, wish, key);
      if (body.is === 'found') return found({ status, headers, body: body.value, contentType: content.mediaType });
      refusal ??= body;
    }
    return refusal ?? found({ status, headers });
  }
}

/** Whether the server, and not the sample, provides a response header. */
export function isTransportHeader(name: string): boolean {
  return TRANSPORT_HEADER.test(name);
}
