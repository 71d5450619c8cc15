import { type Bytes, sha256, utf8 } from '../bytes.js';
import { notify } from '../notify.js';
import {
  type ContractIdentity,
  type DecisionOptions,
  decide,
  describeIssue,
  missing,
  type ValidationIssue,
  within,
} from '../validation/validation.js';
import {
  type Arguments,
  contentFor,
  IDEMPOTENCY_KEY,
  idempotencyHeaderOf,
  labelOf,
  type OperationDescription,
  subjectOf,
} from '../wire/operation.js';
import { framingOf } from '../wire/read-messages.js';
import {
  type Carriers,
  carriersOf,
  nativeArguments,
  readBody,
  readCredential,
  readParameters,
} from '../wire/read-request.js';
import { bodyIssue } from '../wire/write-body.js';
import { isMessages, readBack, streamOf, writeMessage } from '../wire/write-messages.js';
import { type BasicCredential, parameterIssues } from '../wire/write-request.js';
import { contentOfReply, type Reply, writeResponse } from '../wire/write-response.js';
import { type FetchHandler, type Problem, problem, problemIn, readLimited, tooLarge } from './http.js';
import { answerOnce, fingerprintOf, type IdempotencyOptions, type Outcome } from './idempotency.js';
import { type RouteMatch, routeTable } from './routes.js';
import { memoryStore } from './store.js';

export interface HandlerContext {
  /** Its body is already read. */
  request: Request;
  /** What `authenticate` answered. Undefined where the operation lets anyone in. */
  caller: string | undefined;
}

export interface AuthAttempt<Credentials = Record<string, string | BasicCredential>> {
  /** By the name of the security scheme: all those of one alternative. */
  credentials: Credentials;
  /** The scopes that this alternative demands. */
  scopes: string[];
  operation: string;
  request: Request;
}

/** Gives the caller's id, undefined to refuse with 401, or a Response of your own such as a 403. */
export type Authenticate<Credentials = AuthAttempt['credentials']> = (
  attempt: AuthAttempt<Credentials>,
) => string | Response | undefined | Promise<string | Response | undefined>;

export interface RouterSettings extends DecisionOptions {
  /** What precedes the contract's paths, such as `/v1`. */
  basePath?: string;
  /** Default true: an answer that breaks the contract becomes a 500. */
  validateResponses?: boolean;
  /** Default 10 MiB. */
  maxBodyBytes?: number;
  idempotency?: IdempotencyOptions | false;
  /** Puts one of the router's own problems in the contract's words. Undefined keeps the problem document. */
  refusal?: (problem: Problem, operationId: string) => Reply | undefined;
  /** Gets what a handler threw, and each answer that broke the contract. Default console.error. */
  onError?: (error: unknown) => void;
}

/** A Response is sent as it is, unchecked. Generated handler types do not allow one. */
export type Handler = (args: Arguments, context: HandlerContext) => Reply | Response | Promise<Reply | Response>;

export interface RouterOptions extends RouterSettings {
  handlers: Record<string, Handler>;
  authenticate?: Authenticate;
}

/** A handler that serves these operations. */
export function makeRouter(
  contract: ContractIdentity,
  operations: OperationDescription[],
  options: RouterOptions,
): FetchHandler {
  const { handlers, authenticate, maxBodyBytes = 10 << 20, onError = console.error } = options;
  const basePath = (options.basePath ?? '').replace(/\/+$/, '');
  const idempotency = options.idempotency !== false && {
    ...options.idempotency,
    store: options.idempotency?.store ?? memoryStore(),
  };
  for (const { id, security } of operations) {
    if (typeof handlers[id] !== 'function') throw new TypeError(`The operation ${id} has no handler`);
    if (security && !authenticate) throw new TypeError(`The operation ${id} takes credentials: set \`authenticate\``);
  }
  const routesFor = routeTable(operations);

  function fail(error: unknown): Response {
    notify(onError, error);
    return problem(500, 'The server could not answer.');
  }

  function translated(operation: OperationDescription, original: Response): Response {
    const given = problemIn(original);
    try {
      const reply = given && options.refusal?.(given, operation.id);
      if (!reply) return original;
      const kept = ['retry-after', 'www-authenticate'].map((name) => [name, original.headers.get(name) ?? undefined]);
      const headers = { ...Object.fromEntries(kept), ...reply.headers };
      return checked(operation, { ...reply, headers });
    } catch (error) {
      notify(onError, error);
      return original;
    }
  }

  /** The reply with its messages, if it has any, as a stream that checks each before it is sent. */
  function withStream(operation: OperationDescription, reply: Reply): Reply {
    const content = contentOfReply(operation, reply);
    const format = content?.kind !== 'json' && content?.messages;
    const framing = content && framingOf(content.mediaType);
    if (!format || !framing || !isMessages(reply.body)) return reply;
    const subject = { ...subjectOf(contract, operation, 'response', content), schema: format.schema };
    const write = (message: unknown) => {
      const text = writeMessage(framing, format, message);
      const read = options.validateResponses !== false && readBack(framing, format, text);
      const error = read && (read.issue || format.validate) && decide(options, subject, read.issue, read.value);
      if (error) throw error;
      return text;
    };
    return { ...reply, body: streamOf(reply.body, write, (error) => notify(onError, error)) };
  }

  /** Throws when the reply breaks the contract. */
  function checked(operation: OperationDescription, reply: Reply): Response {
    const { response, content, payload, issue } = writeResponse(operation, withStream(operation, reply));
    const isJudged = options.validateResponses !== false && (issue || content?.validate);
    const error = isJudged && decide(options, subjectOf(contract, operation, 'response', content), issue, payload);
    if (error) throw error;
    return response;
  }

  async function identify(operation: OperationDescription, carriers: Carriers, request: Request) {
    const { security = [[]] } = operation;
    let refused = false;
    for (const schemes of security) {
      const given = schemes.map((scheme) => [scheme.scheme, readCredential(scheme, carriers)] as const);
      if (given.length === 0 || given.some(([, secret]) => !secret)) continue;
      const credentials = Object.fromEntries(given) as AuthAttempt['credentials'];
      const scopes = schemes.flatMap((scheme) => scheme.scopes ?? []);
      const caller = await authenticate?.({ credentials, scopes, operation: labelOf(operation), request });
      if (caller) return caller;
      refused = true;
    }
    if (!refused && security.some((schemes) => schemes.length === 0)) return undefined;
    const challenge = [...new Set(security.flat().flatMap(({ prefix }) => prefix ?? []))].join(', ');
    const headers: Record<string, string> = challenge ? { 'www-authenticate': challenge } : {};
    return problem(401, refused ? 'The credentials were refused.' : 'Credentials are missing.', { headers });
  }

  async function readArguments(operation: OperationDescription, carriers: Carriers, bytes: Bytes) {
    const args = readParameters(operation.parameters ?? [], carriers, operation.security);
    const errors: ValidationIssue[] = parameterIssues(operation, args);
    const { required, content: contents = [] } = operation.body ?? {};
    const contentType = carriers.headers.get('content-type');
    const content = contentFor(contents, contentType);
    // An empty text, form or file is still a body.
    const present = bytes.length > 0 || (contentType !== null && content !== undefined && content.kind !== 'json');
    if (required && !present) errors.push(missing('body'));
    if (errors[0]) decide(options, subjectOf(contract, operation, 'request'), errors[0], args);

    if (present && contents.length > 0) {
      if (!content) return problem(415, `The body must be ${contents.map(({ mediaType }) => mediaType).join(' or ')}.`);
      const { value, issue = bodyIssue(content, value) } = await readBody(content, bytes, contentType ?? '');
      if (issue || content.validate) decide(options, subjectOf(contract, operation, 'request', content), issue, value);
      if (issue) errors.push(within('body', issue));
      Object.assign(args, { body: value, contentType: content.mediaType });
    }
    return errors.length === 0 ? args : problem(400, errors.map(describeIssue).join('; '), { errors });
  }

  async function run(operation: OperationDescription, args: Arguments, context: HandlerContext): Promise<Outcome> {
    const reply = await (handlers[operation.id] as Handler)(nativeArguments(operation, args), context);
    // These say "try again", so the next try must reach the handler.
    const final = !(reply?.status >= 500 || reply?.status === 429 || reply?.status === 408);
    if (reply instanceof Response) return { response: reply, final };
    try {
      return { response: checked(operation, reply), final };
    } catch (error) {
      // The handler has acted, so a repeat must not run it again.
      return { response: translated(operation, fail(error)), final };
    }
  }

  async function serve({ operation, path }: RouteMatch, request: Request, search: string): Promise<Response> {
    const malformed = (error: unknown) => {
      if (error instanceof URIError) return problem(400, 'The request holds a malformed percent-escape.');
      throw error;
    };
    const admitted = await (async () => {
      const carriers = carriersOf(request.headers, search, path);
      const caller = await identify(operation, carriers, request);
      if (caller instanceof Response) return caller;
      const bytes = await readLimited(request, maxBodyBytes);
      if (!bytes) return tooLarge(maxBodyBytes);
      const args = await readArguments(operation, carriers, bytes);
      return args instanceof Response ? args : { caller, bytes, args };
    })().catch(malformed);
    if (admitted instanceof Response) return admitted;

    const { caller, bytes, args } = admitted;
    const work = () => run(operation, args, { request, caller });
    const key = request.headers.get(idempotencyHeaderOf(operation) ?? IDEMPOTENCY_KEY);
    if (!idempotency || !key || /^(GET|HEAD|OPTIONS)$/.test(request.method)) return (await work()).response;
    // Scoped to the caller, so that no one can fetch another's answer by guessing a key.
    const scope = [contract.name, labelOf(operation), caller ?? request.headers.get('authorization'), key];
    const storeKey = `answer:${await sha256(utf8(JSON.stringify(scope)))}`;
    return answerOnce(idempotency, storeKey, await fingerprintOf(request, bytes), work);
  }

  return async (request) => {
    const { pathname, search } = new URL(request.url);
    const matches = `${pathname}/`.startsWith(`${basePath}/`) ? routesFor(pathname.slice(basePath.length) || '/') : [];
    const withMethod = (method: string) => matches.find(({ operation }) => operation.method === method);
    const match = withMethod(request.method) ?? (request.method === 'HEAD' ? withMethod('GET') : undefined);
    if (matches.length === 0) return problem(404, 'The contract has no operation at this path.');
    if (!match) {
      const methods = matches.flatMap(({ operation: { method } }) => (method === 'GET' ? [method, 'HEAD'] : method));
      const allow = [...new Set(methods)].join(', ');
      return problem(405, `This path takes ${allow}.`, { headers: { allow } });
    }
    const response = translated(match.operation, await serve(match, request, search).catch(fail));
    return request.method === 'HEAD' ? new Response(null, response) : response;
  };
}
