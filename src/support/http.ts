// One HTTP exchange with bounds on time and size, through the user's proxy.
import { once } from 'node:events';
import { type ClientRequest, request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { unescape as percentDecode } from 'node:querystring';
import type { PeerCertificate } from 'node:tls';
import { gunzipSync } from 'node:zlib';
import { getProxyForUrl } from 'proxy-from-env';
import { messageOf, systemCodeOf } from './errors.js';

export interface Request {
  /** A login in it is sent as Basic authorization. */
  url: URL;
  method?: 'GET' | 'PUT' | 'POST' | 'PATCH';
  headers: Record<string, string>;
  body?: Uint8Array;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const REDIRECTS = [301, 302, 303, 307, 308];

/** How long a server may stay silent. A whole exchange may take twenty times that. */
function idleTimeoutSeconds(): number {
  return Number(process.env.WAYBILL_TIMEOUT) > 0 ? Number(process.env.WAYBILL_TIMEOUT) : 30;
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`;
}

/** Where an answer sends its reader, if it does. */
export function redirectOf({ status, headers: { location } }: Answer, from: URL): URL | undefined {
  return REDIRECTS.includes(status) && location && URL.canParse(location, from.href)
    ? new URL(location, from)
    : undefined;
}

async function start({ url: given, method = 'GET', headers: own }: Request): Promise<ClientRequest> {
  const url = new URL(`${given.origin}${given.pathname}${given.search}`);
  const authorization = basicAuthorization(given);
  const headers = { 'user-agent': 'waybill', ...(authorization && { authorization }), ...own };
  // Credentials for this machine must not leave it unencrypted.
  const staysHere = url.protocol === 'http:' && isLoopback(url) && headers.authorization !== undefined;
  const address = staysHere ? '' : getProxyForUrl(url.href);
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

export class TooLarge extends Error {
  constructor(maxBytes: number) {
    super(`the answer is larger than ${maxBytes / 2 ** 20} MiB`);
  }
}

function explained(cause: unknown, maxBytes: number): Error {
  if (cause instanceof TooLarge || systemCodeOf(cause) === 'ERR_BUFFER_TOO_LARGE') return new TooLarge(maxBytes);
  const reason = messageOf(cause) === 'aborted' ? 'the answer was cut off' : messageOf(cause) || systemCodeOf(cause);
  return new Error(reason, { cause });
}

/** Follows no redirect. The message of what it throws is a reason, for the caller to put after the address. */
export async function exchange(request: Request, maxBytes: number): Promise<Answer> {
  const outgoing = await start(request);
  const seconds = idleTimeoutSeconds();
  let fault: Error | undefined;
  const giveUp = (reason: string) => (): void => {
    fault = new Error(reason);
    // A request that still waits for its proxy has no socket yet, and would not report its end.
    outgoing.destroy().emit('error', fault);
  };
  const silence = setTimeout(giveUp(`no answer in ${seconds} s`), seconds * 1000);
  const deadline = setTimeout(giveUp(`the answer took over ${seconds * 20} s`), seconds * 20_000);
  // The agent would pass a proxy's refusal on as the server's own answer, and a 404 means that a log ends.
  outgoing.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
    if (statusCode !== 200) giveUp(`the proxy answered ${statusCode}`)();
  });
  try {
    outgoing.on('error', () => {}).end(request.body, () => silence.refresh());
    const [incoming] = (await once(outgoing, 'response')) as [IncomingMessage];
    const { statusCode: status = 0, headers } = incoming;
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(headers['content-length']) > maxBytes) throw new TooLarge(maxBytes);
    for await (const chunk of incoming as AsyncIterable<Buffer>) {
      silence.refresh();
      size += chunk.length;
      if (size > maxBytes) throw new TooLarge(maxBytes);
      chunks.push(chunk);
    }
    const body = Buffer.concat(chunks);
    const isZipped = headers['content-encoding'] === 'gzip' && body.length > 0;
    return { status, headers, body: isZipped ? gunzipSync(body, { maxOutputLength: maxBytes }) : body };
  } catch (error) {
    outgoing.destroy();
    throw explained(fault ?? error, maxBytes);
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
  }
}
