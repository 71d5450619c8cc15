// The client credentials grant of OAuth 2: https://www.rfc-editor.org/rfc/rfc6749#section-4.4
// A token endpoint may echo what it was sent, so no text of its answer goes into an error.
import { toBase64, utf8 } from '../bytes.js';
import { isRecord, own } from '../validation/validation.js';
import type { TokenSource } from './client.js';
import { type RetryOptions, retryDelay, sleep } from './retry.js';

export interface ClientCredentialsOptions {
  tokenUrl: string;
  clientId: string;
  /** A function is asked at each request for a token. */
  clientSecret: string | (() => string | Promise<string>);
  /** Default: none is named, and the server chooses. */
  scopes?: readonly string[] | undefined;
  /** Where the id and the secret go. Default `basic`, the Authorization header, which every server must take. */
  authentication?: 'basic' | 'body' | undefined;
  /** More fields of the request, such as `audience`. */
  parameters?: Record<string, string> | undefined;
  /** For each try. Default 10,000; 0 for none. */
  timeoutMs?: number | undefined;
  retry?: RetryOptions | false | undefined;
  fetch?: ((request: Request) => Promise<Response>) | undefined;
}

/** No access token could be had, so the call was not sent. */
export class OAuthError extends Error {
  override readonly name = 'OAuthError';
  /** The token endpoint's status, if it answered. */
  readonly status: number | undefined;
  /** Such as `invalid_client`, if it gave one of the standard codes. */
  readonly code: string | undefined;

  constructor(detail: string, status?: number, code?: string) {
    super(`No access token: the token endpoint ${detail}`);
    this.status = status;
    this.code = code;
  }
}

const ERROR_CODE =
  /^(invalid_(request|client|grant|scope|target)|unauthorized_client|unsupported_grant_type|access_denied|server_error|temporarily_unavailable)$/;

/** A token is renewed this long before it expires, or halfway through a shorter life. */
const MARGIN_MS = 30_000;

interface Token {
  value: string;
  renewAt: number;
}

/** Section 2.3.1: the id and the secret are form-encoded before they are joined for Basic. */
function formEncoded(text: string): string {
  return new URLSearchParams({ '': text }).toString().slice(1);
}

async function tokenRequest(options: ClientCredentialsOptions): Promise<RequestInit> {
  const { clientId, clientSecret, scopes = [] } = options;
  const secret = typeof clientSecret === 'function' ? await clientSecret() : clientSecret;
  const headers = new Headers({ accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' });
  const form = new URLSearchParams({ ...options.parameters, grant_type: 'client_credentials' });
  if (scopes.length > 0) form.set('scope', scopes.join(' '));
  if (options.authentication === 'body') {
    form.set('client_id', clientId);
    form.set('client_secret', secret);
  } else headers.set('authorization', `Basic ${toBase64(utf8(`${formEncoded(clientId)}:${formEncoded(secret)}`))}`);
  // A redirect would carry the secret to an address that the user did not give.
  return { method: 'POST', headers, body: form.toString(), redirect: 'manual' };
}

interface Answer {
  response: Response;
  text: string;
}

/** One try. It has a time-out of its own, because it serves every call that waits for the token. */
async function ask(options: ClientCredentialsOptions, init: RequestInit): Promise<Answer | OAuthError> {
  const { tokenUrl, timeoutMs = 10_000, fetch: transport = fetch } = options;
  const controller = new AbortController();
  const timer = timeoutMs > 0 && timeoutMs < 2 ** 31 ? setTimeout(() => controller.abort(), timeoutMs) : undefined;
  const exchange = async () => {
    const response = await transport(new Request(tokenUrl, { ...init, signal: controller.signal }));
    return { response, text: await response.text() };
  };
  try {
    // A race, because an injected fetch may ignore the signal.
    return await new Promise<Answer>((resolve, reject) => {
      controller.signal.addEventListener('abort', reject);
      exchange().then(resolve, reject);
    });
  } catch (error) {
    if (controller.signal.aborted) return new OAuthError(`gave no answer in ${timeoutMs} ms`);
    const systemCode = String(Object(Object(error).cause).code);
    return new OAuthError(`could not be reached${/^[A-Z][A-Z_]+$/.test(systemCode) ? ` (${systemCode})` : ''}`);
  } finally {
    clearTimeout(timer);
  }
}

function membersIn(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

/** Sections 5.1 and 5.2. */
function tokenIn({ response: { ok, status }, text }: Answer, askedAt: number): Token {
  const members = membersIn(text);
  const value = own(members, 'access_token');
  // Headers would refuse other characters, with the token in its message.
  if (!ok || typeof value !== 'string' || !/^[ -~]+$/.test(value)) {
    const code = ERROR_CODE.exec(String(own(members, 'error')))?.[0];
    throw new OAuthError(`answered ${status}${code ? ` ${code}` : ok ? ' with no usable token' : ''}`, status, code);
  }
  // Some servers have a word of their own for a bearer token, so only the registered other types are refused.
  if (/^(mac|d?pop|n_a)$/i.test(String(own(members, 'token_type')))) {
    throw new OAuthError('gave a token that is not of the type Bearer', status);
  }
  const lifeMs = Number(own(members, 'expires_in')) * 1000;
  return { value, renewAt: lifeMs > 0 ? askedAt + Math.max(lifeMs - MARGIN_MS, lifeMs / 2) : Number.POSITIVE_INFINITY };
}

async function fetchToken(options: ClientCredentialsOptions): Promise<Token> {
  const { retry = {} } = options;
  const init = await tokenRequest(options);
  for (let attempt = 1; ; attempt++) {
    const askedAt = Date.now();
    const answer = await ask(options, init);
    const response = answer instanceof OAuthError ? undefined : answer.response;
    const delayMs = retry ? retryDelay(retry, attempt, response) : undefined;
    if (delayMs !== undefined) await sleep(delayMs);
    else if (answer instanceof OAuthError) throw answer;
    else return tokenIn(answer, askedAt);
  }
}

/** A secret for `auth` that fetches an access token, and keeps it until it expires or is refused. */
export function clientCredentials(options: ClientCredentialsOptions): TokenSource {
  for (const name of ['tokenUrl', 'clientId', 'clientSecret'] as const) {
    if (!options[name]) throw new TypeError(`clientCredentials needs a ${name}`);
  }
  let token: Token | undefined;
  let pending: Promise<Token> | undefined;

  async function renew(): Promise<Token> {
    try {
      token = await fetchToken(options);
      return token;
    } finally {
      pending = undefined;
    }
  }

  async function current(): Promise<string> {
    if (token && Date.now() < token.renewAt) return token.value;
    pending ??= renew();
    return (await pending).value;
  }

  return Object.assign(current, {
    // A slow call may be refused after the token was renewed, and must not discard the new one.
    discardToken(refused: unknown) {
      if (token?.value === refused) token = undefined;
    },
  });
}
