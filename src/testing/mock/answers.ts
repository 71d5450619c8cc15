// What the mock says to a request. Each answer is held against the contract before it is given.

import { isObject, type Json, type JsonObject, membersOf } from '../../json/value.js';
import { closestCover, covers, parseMediaRange } from '../../openapi/media-types.js';
import type { MessageSampler } from '../../openapi/message-samples.js';
import { isSuccess, keyDescribing, usualAnswer } from '../../openapi/statuses.js';
import { eventsAfter } from '../../openapi/stream-samples.js';
import type { Described } from '../../openapi/wire/description.js';
import { describeIssue } from '../../runtime/validation/validation.js';
import type { Arguments, Content, OperationDescription } from '../../runtime/wire/operation.js';
import { framingOf } from '../../runtime/wire/read-messages.js';
import { type Reply, writeResponse } from '../../runtime/wire/write-response.js';
import type { Schema } from '../../schema/normal-form.js';
import { echoed, freshIds } from '../../schema/samples/echo.js';
import { Random } from '../../schema/samples/random.js';
import { whyNone } from '../../schema/samples/sampler.js';
import { InputError } from '../../support/errors.js';
import { runnableOf } from '../runnable-operation.js';

export interface AnswerWish {
  status?: number;
  example?: string;
  with?: JsonObject;
  retryAfter?: number;
  /** Asks for random values in place of examples. */
  seed?: string;
  /** The request's Accept header. */
  accept?: string | null;
  /** Its Last-Event-ID header. */
  lastEventId?: string | null;
  /** Its idempotency key. */
  key?: string | null;
}

const ID_NAME = /^(uu)?id$|[_-]id$|[a-z](Id|ID)$/;

/** Those that the client accepts come first, in its order. The others remain, since a mock should answer. */
function byAcceptance(contents: Content<Schema>[], accept: string | null | undefined): Content<Schema>[] {
  const entries = (accept ?? '').split(',').map((text) => {
    return { range: parseMediaRange(text), weight: Number(/;\s*q=([\d.]+)/i.exec(text)?.[1] ?? 1) };
  });
  // RFC 9110: the most specific range that covers a type gives its weight, and 0 refuses it.
  const ranked = contents.map((content) => {
    const range = parseMediaRange(content.mediaType);
    const isSameType = (entry: (typeof entries)[number]) => covers({ ...entry.range, parameters: [] }, range);
    const entry = closestCover(entries, range);
    const loose = entry ?? entries.find(isSameType);
    // A type that differs only in its parameters is the next best thing.
    const weight = entry ? entry.weight || -1 : loose ? Number.MIN_VALUE : 0;
    return { content, weight, position: loose ? entries.indexOf(loose) : 0 };
  });
  ranked.sort((left, right) => right.weight - left.weight || left.position - right.position);
  return ranked.map(({ content }) => content);
}

/** What a request says that its answer would repeat: its body's members, and the ids in its path. */
function factsIn({ path: given = {}, body }: Arguments, isNew: boolean): JsonObject {
  // A larger integer was rounded when it was read.
  const path = Object.entries(given).filter(
    ([, value]) => !(Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER && typeof value === 'number'),
  );
  const id = isNew ? undefined : path.at(-1)?.[1];
  const posted = isObject(body) ? membersOf(body).filter(([, value]) => !(value instanceof Blob)) : [];
  return Object.fromEntries([...(id === undefined ? [] : [['id', id]]), ...posted, ...path]) as JsonObject;
}

export class Answerer {
  private readonly checked = new Map<Described, OperationDescription>();

  constructor(
    private readonly messages: MessageSampler,
    private readonly seed: string | number,
  ) {}

  /** The operation with Ajv as its validators. */
  runnable(subject: Described): OperationDescription {
    const operation = this.checked.get(subject) ?? runnableOf(subject, this.messages.sampler);
    this.checked.set(subject, operation);
    return operation;
  }

  /** Throws InputError when the contract has no such answer, or no valid one can be built. */
  reply(subject: Described, wish: AnswerWish, args: Arguments = {}): Reply {
    const { operation, description } = subject;
    const keys = Object.keys(description.responses);
    const usual = usualAnswer(keys);
    const { status = usual.status, example, seed } = wish;
    const key = wish.status === undefined ? usual.key : keyDescribing(keys, status);
    if (key === undefined) {
      throw new InputError('undocumented-status', `${operation.label} does not document the status ${status}`, {
        remedy: `It documents: ${keys.join(', ') || 'none'}.`,
      });
    }
    // The same question gets the same answer, whatever was asked before.
    const random = new Random(seed ?? this.seed, operation.label, status, JSON.stringify([args.path, args.query]));
    const contents = byAcceptance(description.responses[key]?.content ?? [], wish.accept);
    const style = seed === undefined ? 'example' : 'random';
    const answer = this.messages.reply(subject, key, status, { random, style, example, with: wish.with }, contents);
    if (answer.is !== 'found') throw cannotBuild(subject, status, whyNone(answer));

    const reply = answer.value;
    const content = contents.find(({ mediaType }) => mediaType === reply.contentType);
    if (content?.validate && isSuccess(keys, status) && example === undefined) {
      const body = reply.body as Json;
      const isNew = operation.method === 'POST' && (status === 201 || status === 202 || !operation.path.includes('{'));
      const occasion = new Random(seed ?? this.seed, operation.label, JSON.stringify([wish.key, args.path, args.body]));
      const facts = { ...(isNew && freshIds(content.validate, body, ID_NAME, occasion)), ...factsIn(args, isNew) };
      reply.body = echoed(this.messages.sampler, content.validate, body, facts, wish.with);
    }
    if (wish.lastEventId && content && framingOf(content.mediaType) === 'events') {
      reply.body = eventsAfter(String(reply.body), wish.lastEventId);
    }
    if (wish.retryAfter !== undefined) reply.headers = { ...reply.headers, 'retry-after': wish.retryAfter };
    return reply;
  }

  /** The reply as it goes on the wire, judged as a client would read it. */
  write(subject: Described, reply: Reply): Response {
    if (Object.keys(subject.description.responses).length === 0) return new Response(null, { status: reply.status });
    const { response, issue } = writeResponse(this.runnable(subject), reply);
    if (issue) throw cannotBuild(subject, reply.status, describeIssue(issue));
    return response;
  }
}

function cannotBuild({ operation }: Described, status: number, reason: string): InputError {
  return new InputError('cannot-build', `cannot build a value for the ${status} of ${operation.label}: ${reason}`, {
    remedy: 'Give it a valid example in the contract, or correct its schema.',
  });
}
