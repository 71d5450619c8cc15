// One HTTP exchange with bounds on time and size, through the user's proxy, and retries around it.
import { once } from 'node:events';
import { type ClientRequest, request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { unescape as percentDecode } from 'node:querystring';
import type { PeerCertificate } from 'node:tls';
import { gunzipSync } from 'node:zlib';
import { getProxyForUrl } from 'proxy-from-env';
import { InputError, messageOf, systemCodeOf } from '../support/errors.js';

export interface Request {
  url: URL;
  method?: 'GET' | 'PUT';
  headers: Record<string, string>;
  body?: Uint8Array;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const ATTEMPTS = 4;
const MAX_BYTES = 512 * 2 ** 20;
const PASSING_STATUSES = [408, 409, 429, 500, 502, 503, 504];

/** How long a server may stay silent. A whole exchange may take twenty times that. */
function patienceSeconds(): number {
  return Number(process.env.WAYBILL_TIMEOUT) > 0 ? Number(process.env.WAYBILL_TIMEOUT) : 30;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`;
}

async function start({ url, method = 'GET', headers }: Request): Promise<ClientRequest> {
  const address = getProxyForUrl(url.href);
  if (url.protocol === 'https:') {
    const agent = address ? new (await import('https-proxy-agent')).HttpsProxyAgent(address) : undefined;
    const tls = await import('node:tls');
    // Through a tunnel, the agent would check the certificate of an IP address against "localhost".
    const checkServerIdentity = (_: string, certificate: PeerCertificate): Error | undefined =>
      tls.checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate);
    return (await import('node:https')).request(url, { method, headers, agent, checkServerIdentity });
  }
  if (!address) return httpRequest(url, { method, headers });
  const proxy = new URL(address);
  const login = basicAuthorization(proxy);
  const send = proxy.protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  const proxied = { ...headers, host: url.host, ...(login && { 'proxy-authorization': login }) };
  return send(proxy.origin, { method, path: url.href, headers: proxied });
}

class TooLarge extends Error {}

async function exchange(request: Request): Promise<Answer> {
  const outgoing = await start(request);
  const seconds = patienceSeconds();
  let fault: Error | undefined;
  const giveUp = (reason: string) => (): void => {
    fault = new Error(reason);
    // A request that still waits for its proxy has no socket yet, and would not report its end.
    outgoing.destroy().emit('error', fault);
  };
  const silence = setTimeout(giveUp(`no answer in ${seconds} s`), seconds * 1000);
  const deadline = setTimeout(giveUp(`the answer took over ${seconds * 20} s`), seconds * 20_000);
  try {
    outgoing.on('error', () => {}).end(request.body, () => silence.refresh());
    const [incoming] = (await once(outgoing, 'response')) as [IncomingMessage];
    const { statusCode: status = 0, headers } = incoming;
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(headers['content-length']) > MAX_BYTES) throw new TooLarge();
    for await (const chunk of incoming as AsyncIterable<Buffer>) {
      silence.refresh();
      size += chunk.length;
      if (size > MAX_BYTES) throw new TooLarge();
      chunks.push(chunk);
    }
    const body = Buffer.concat(chunks);
    const isZipped = headers['content-encoding'] === 'gzip' && body.length > 0;
    return { status, headers, body: isZipped ? gunzipSync(body, { maxOutputLength: MAX_BYTES }) : body };
  } catch (error) {
    outgoing.destroy();
    throw fault ?? error;
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
  }
}

export function unreachable(name: string, reason: string, cause?: unknown): InputError {
  return new InputError('unreachable', `${name}: ${reason}`, {
    remedy: 'Check the address and the network, and try again. --offline reads from the cache.',
    cause,
  });
}

/**
 * Repeats a request through passing faults, and throws when they last. `retried` means that an earlier attempt may
 * have taken effect unseen.
 */
export async function send(name: string, prepare: () => Promise<Request>): Promise<Answer & { retried: boolean }> {
  for (let attempt = 1; ; attempt++) {
    const request = await prepare();
    const outcome = await exchange(request).catch((cause: unknown) => ({ cause }));
    let wait = (0.5 + Math.random()) * 100 * 2 ** attempt;
    if ('cause' in outcome) {
      const { cause } = outcome;
      if (cause instanceof TooLarge || systemCodeOf(cause) === 'ERR_BUFFER_TOO_LARGE') {
        throw unreachable(name, `the answer is larger than ${MAX_BYTES / 2 ** 20} MiB`);
      }
      const reason =
        messageOf(cause) === 'aborted' ? 'the answer was cut off' : messageOf(cause) || systemCodeOf(cause);
      if (attempt === ATTEMPTS) throw unreachable(name, `${reason}, after ${ATTEMPTS} attempts`, cause);
    } else {
      if (!PASSING_STATUSES.includes(outcome.status)) return { ...outcome, retried: attempt > 1 };
      if (attempt === ATTEMPTS)
        throw unreachable(name, `the server answered ${outcome.status}, after ${ATTEMPTS} attempts`);
      wait = Math.max(wait, Math.min(Number(outcome.headers['retry-after']) || 0, 10) * 1000);
    }
    await new Promise((resume) => setTimeout(resume, wait));
  }
}
