// One request to one operation: validated by the provider router, then answered as the scenario says.
import { once } from 'node:events';
import type { Json } from '../../json/value.js';
import type { Described } from '../../openapi/wire/description.js';
import type { Bytes } from '../../runtime/bytes.js';
import { sleep } from '../../runtime/client/retry.js';
import { problemIn } from '../../runtime/server/http.js';
import { answerOnce, fingerprintOf } from '../../runtime/server/idempotency.js';
import { makeRouter } from '../../runtime/server/router.js';
import { memoryStore } from '../../runtime/server/store.js';
import { type Arguments, answerKeyOf, IDEMPOTENCY_KEY, idempotencyHeaderOf } from '../../runtime/wire/operation.js';
import { framingOf } from '../../runtime/wire/read-messages.js';
import { InputError } from '../../support/errors.js';
import type { Answerer, AnswerWish } from './answers.js';
import type { Exchange } from './callback-address.js';
import { mockProblem, problemFor, withNote } from './problems.js';
import type { Route } from './route.js';
import type { MockRule } from './scenario.js';
import { isTransient, type Script } from './script.js';

export interface MockContext {
  answerer: Answerer;
  script: Script;
  /** Whether a secured operation is served without credentials. */
  anonymous: boolean;
  closing: AbortSignal;
  /** Gets each rule whose request was accepted, with the body of the answer. */
  onAccepted(rule: MockRule, body: Json | undefined): void;
  /** Gets each request that was answered with a success. */
  onSuccess(subject: Described, exchange: Exchange): void;
}

export interface Exchanged {
  response: Response;
  /** Absent when the request was refused. */
  args?: Arguments;
  fault?: MockRule['fault'];
}

const UNNAMED = { name: 'mock', version: '', digest: '' };

/** Where a contract lacks the router's status, the next one means the same. */
const SYNONYMS: Record<number, number> = { 400: 422, 401: 403, 415: 400, 422: 409 };

/** RFC 7240: preferences are separated by commas, and a value may be quoted. */
function preferencesIn({ headers }: Request): AnswerWish {
  const pairs = (headers.get('prefer') ?? '').matchAll(/([\w-]+)\s*=\s*(?:"([^"]*)"|([^\s,;]*))/g);
  const preferred = new Map(Array.from(pairs, ([, name = '', quoted, bare]) => [name.toLowerCase(), quoted ?? bare]));
  const code = preferred.get('code');
  if (code !== undefined && !/^[2-5]\d\d$/.test(code)) {
    throw new InputError('usage', `Prefer: code=${code} is not a status from 200 to 599`);
  }
  const status = code === undefined ? undefined : Number(code);
  const [accept, lastEventId] = [headers.get('accept'), headers.get('last-event-id')];
  return { status, example: preferred.get('example'), seed: preferred.get('seed'), accept, lastEventId };
}

async function cutShort(response: Response): Promise<Response> {
  const bytes = await response.arrayBuffer();
  const headers = new Headers(response.headers);
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  // Half of a stream could be whole messages, so it ends with half of one more.
  const framing = framingOf(headers.get('content-type'));
  if (framing)
    return new Response(new Blob([bytes, framing === 'events' ? 'data: {"\n\n' : '{"']), {
      status: response.status,
      headers,
    });
  // Half of a bare number would still be JSON.
  const broken = /^[{["]/.test(new TextDecoder().decode(bytes.slice(0, 1)))
    ? bytes.slice(0, bytes.byteLength / 2)
    : '{"';
  return new Response(broken, { status: response.body ? response.status : 200, headers });
}

export class Exchanges {
  private readonly store = memoryStore();

  constructor(private readonly stage: MockContext) {}

  private answer(subject: Described, wish: AnswerWish, args?: Arguments) {
    const reply = this.stage.answerer.reply(subject, wish, args);
    return { response: this.stage.answerer.write(subject, reply), body: reply.body as Json | undefined };
  }

  /** The contract's own answer for a status, if it has one that can be built. */
  private documented(subject: Described, wish: AnswerWish): Response | undefined {
    try {
      return this.answer(subject, wish).response;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Rewrites the router's refusal as the contract's own error response, if the contract has one. */
  private asDocumentedError(subject: Described, original: Response): Response {
    const problem = problemIn(original);
    if (!problem) return original;
    const { description } = subject;
    const listed = [problem.status, SYNONYMS[problem.status] ?? 0].find((each) => each in description.responses);
    const status = listed ?? (answerKeyOf(description, problem.status) && problem.status);
    const response = (status && this.documented(subject, { status })) || original;
    for (const name of ['retry-after', 'www-authenticate']) {
      const value = original.headers.get(name);
      if (value !== null) response.headers.set(name, value);
    }
    return withNote(response, problem.detail);
  }

  private async play(subject: Described, request: Request, bytes: Bytes, args: Arguments, rule: MockRule = {}) {
    const { closing, onAccepted, onSuccess } = this.stage;
    const asked = preferencesIn(request);
    const { status = asked.status, example = asked.example, retryAfter } = rule;
    const key = request.headers.get(idempotencyHeaderOf(subject.description) ?? IDEMPOTENCY_KEY);
    const wish = { ...asked, key, status, example, retryAfter, with: rule.with };
    if (rule.delayMs) await sleep(rule.delayMs, closing);
    if (isTransient(rule.status)) {
      const wait = retryAfter ?? (rule.status === 429 ? 1 : undefined);
      const headers: Record<string, string> = wait === undefined ? {} : { 'retry-after': String(wait) };
      const documented = this.documented(subject, { ...wish, retryAfter: wait });
      onAccepted(rule, undefined);
      return documented ?? mockProblem(rule.status, 'The scenario injected this fault.', headers);
    }
    const work = async () => {
      const { response, body } = this.answer(subject, wish, args);
      if (response.status < 400 || rule.status !== undefined) onAccepted(rule, body);
      if (response.ok) onSuccess(subject, { request, args, response, body });
      return { response, final: !isTransient(response.status) };
    };
    if (!key || /^(GET|HEAD|OPTIONS)$/.test(request.method)) return (await work()).response;
    const scope = JSON.stringify([subject.operation.label, request.headers.get('authorization'), key]);
    return answerOnce({ store: this.store }, scope, await fingerprintOf(request, bytes), work);
  }

  async serve({ subject, basePath }: Route, request: Request, bytes: Bytes): Promise<Exchanged> {
    const { answerer, script, anonymous } = this.stage;
    const operation = { ...answerer.runnable(subject), ...(anonymous && { security: undefined }) };
    let args: Arguments | undefined;
    const admit = (given: Arguments): Response => {
      args = given;
      return new Response();
    };
    // The router only validates the request. A HEAD goes to it as a GET, so that a refusal has a body with the reason.
    const method = operation.method;
    const copy = new Request(request.url, { method, headers: request.headers, body: bytes.length > 0 ? bytes : null });
    const options = { basePath, handlers: { [operation.id]: admit }, authenticate: () => 'anyone' };
    const refusal = await makeRouter(UNNAMED, [operation], { ...options, idempotency: false })(copy);
    if (!args) return { response: this.asDocumentedError(subject, refusal) };

    const rule = script.next(subject.operation);
    try {
      const response = this.asDocumentedError(subject, await this.play(subject, request, bytes, args, rule));
      if (rule && !rule.fault && !rule.delayMs && response.headers.has('idempotent-replayed')) script.giveBack(rule);
      return { response: rule?.fault === 'malformed' ? await cutShort(response) : response, args, fault: rule?.fault };
    } catch (error) {
      if (error instanceof InputError) return { response: problemFor(error), args };
      throw error;
    }
  }
}

/** Resolves when the client closes the connection. */
export async function abandonment({ signal }: Request): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
