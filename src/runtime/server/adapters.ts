// Runs a fetch-style handler on node:http, Express and Fastify. The types are structural, so nothing is imported.
import { framingOf } from '../wire/read-messages.js';
import { type FetchHandler, problem } from './http.js';

export interface NodeRequest extends AsyncIterable<unknown> {
  method?: string | undefined;
  url?: string | undefined;
  originalUrl?: string;
  rawHeaders: string[];
  readableEnded: boolean;
  body?: unknown;
  rawBody?: unknown;
}

export interface NodeResponse {
  statusCode: number;
  destroyed: boolean;
  writableEnded: boolean;
  setHeader(name: string, value: string | string[]): unknown;
  write(chunk: Uint8Array, done: () => void): boolean;
  flushHeaders?(): unknown;
  end(): unknown;
  destroy(): unknown;
  once(event: 'close', listener: () => void): unknown;
}

function bodyOf(incoming: NodeRequest, headers: Headers): unknown {
  if (incoming.method === 'GET' || incoming.method === 'HEAD') return null;
  if (incoming.readableEnded) {
    const kept = [incoming.rawBody, incoming.body].find((body) => body instanceof Uint8Array);
    if (kept || !(Number(headers.get('content-length')) > 0 || headers.has('transfer-encoding'))) return kept ?? null;
    throw new Error('A body parser has read this request. Mount the Waybill handler before express.json().');
  }
  const chunks = incoming[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}

function toRequest(incoming: NodeRequest, signal: AbortSignal): Request | undefined {
  const { rawHeaders, method = 'GET' } = incoming;
  const headers = new Headers();
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const [name = '', value = ''] = rawHeaders.slice(index, index + 2);
    if (name[0] !== ':') headers.append(name, value);
  }
  // A Host header must not be able to move the path.
  const host = /^[\w.:[\]-]+$/.exec(headers.get('host') ?? '')?.[0] ?? 'localhost';
  const target = incoming.originalUrl ?? incoming.url ?? '/';
  const init = { method, headers, signal, body: bodyOf(incoming, headers), duplex: 'half' };
  try {
    return new Request(target[0] === '/' ? `http://${host}${target}` : target, init as RequestInit);
  } catch {
    return undefined;
  }
}

async function send(response: Response, outgoing: NodeResponse, closed: Promise<void>): Promise<void> {
  outgoing.statusCode = response.status;
  const cookies: string[] = [];
  response.headers.forEach((value, name) => {
    if (name === 'set-cookie') cookies.push(value);
    else outgoing.setHeader(name, value);
  });
  if (cookies.length > 0) outgoing.setHeader('set-cookie', cookies);
  // The rest of an oversized body is never read, so the connection can serve no other request.
  if (response.status === 413) outgoing.setHeader('connection', 'close');
  // The first message of a stream may be long in coming, and the client waits for the status.
  if (framingOf(response.headers.get('content-type'))) outgoing.flushHeaders?.();
  const reader = response.body?.getReader();
  closed.then(() => reader?.cancel()).catch(() => {});
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const { value } = chunk;
    await new Promise<void>((resolve) => outgoing.write(value, resolve) && resolve());
  }
  outgoing.end();
}

/** For `http.createServer`. */
export function toNodeListener(handler: FetchHandler): (incoming: NodeRequest, outgoing: NodeResponse) => void {
  return (incoming, outgoing) => {
    const controller = new AbortController();
    const closed = new Promise<void>((resolve) => outgoing.once('close', resolve));
    closed.then(() => outgoing.writableEnded || controller.abort());
    const answer = async () => {
      const request = toRequest(incoming, controller.signal);
      return request ? handler(request) : problem(400, 'The method or the address of the request is malformed.');
    };
    answer()
      .catch((error: unknown) => {
        console.error(error);
        return problem(500, 'The server could not answer.');
      })
      .then((response) => send(response, outgoing, closed))
      .catch(() => outgoing.destroy());
  };
}

/** For `app.use` or `app.post`. Mount it before any body parser: signatures cover the raw bytes. */
export const toExpress = toNodeListener;

interface FastifyScope {
  removeAllContentTypeParsers(): unknown;
  addContentTypeParser(
    type: string,
    parser: (request: unknown, body: unknown, done: (error: null) => void) => void,
  ): void;
  all(path: string, route: (request: { raw: NodeRequest }, reply: FastifyReply) => void): unknown;
}

interface FastifyReply {
  raw: NodeResponse;
  hijack(): unknown;
  getHeaders(): Record<string, string | number | string[] | undefined>;
}

/** A plugin for `app.register`. It takes raw bodies on `path`, and leaves the app's other routes their parsers. */
export function toFastify(handler: FetchHandler, path = '/*'): (scope: unknown) => Promise<void> {
  const listener = toNodeListener(handler);
  return async (instance) => {
    const scope = instance as FastifyScope;
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _body, done) => done(null));
    scope.all(path, (request, reply) => {
      reply.hijack();
      // Those that hooks have set, as for CORS.
      for (const [name, value] of Object.entries(reply.getHeaders())) {
        if (value !== undefined) reply.raw.setHeader(name, Array.isArray(value) ? value : String(value));
      }
      listener(request.raw, reply.raw);
    });
  };
}
