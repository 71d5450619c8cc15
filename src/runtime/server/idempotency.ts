// https://datatracker.ietf.org/doc/draft-ietf-httpapi-idempotency-key-header/
import { type Bytes, fromBase64, sha256, toBase64, utf8 } from '../bytes.js';
import { busy, problem } from './http.js';
import { exclusively, type KeyStore } from './store.js';

export interface IdempotencyOptions {
  /** Default: this process's memory. */
  store?: KeyStore;
  /** How long an answer is kept. Default 24 hours. */
  rememberMs?: number;
  /** How long a duplicate waits for the first request's answer. Default 10,000. */
  waitMs?: number;
}

interface StoredAnswer {
  fingerprint: string;
  status: number;
  headers: [string, string][];
  body: string;
}

/** An answer, and whether a repeat of the request must get it too. */
export interface Outcome {
  response: Response;
  final: boolean;
}

/** The same for a request and its repeat, although each multipart body has a boundary of its own. */
export function fingerprintOf(request: Request, body: Bytes): Promise<string> {
  const { pathname, search } = new URL(request.url);
  const boundary = /boundary="?([^";]+)/i.exec(request.headers.get('content-type') ?? '')?.[1];
  const content = boundary ? utf8(new TextDecoder('latin1').decode(body).split(boundary).join('')) : body;
  return sha256(utf8(`${request.method} ${pathname}${search}\n`), content);
}

function replay({ status, headers, body }: StoredAnswer, extra: [string, string][]): Response {
  return new Response(body === '' ? null : (fromBase64(body) ?? null), { status, headers: [...headers, ...extra] });
}

/** Runs `work` at most once for a key, and gives every duplicate its answer. */
export async function answerOnce(
  { store, rememberMs = 86_400_000, waitMs = 10_000 }: IdempotencyOptions & { store: KeyStore },
  key: string,
  fingerprint: string,
  work: () => Promise<Outcome>,
): Promise<Response> {
  async function recall(): Promise<Response | undefined> {
    const text = await store.get(key);
    if (text === undefined) return undefined;
    const stored = JSON.parse(text) as StoredAnswer;
    if (stored.fingerprint === fingerprint) return replay(stored, [['idempotent-replayed', 'true']]);
    return problem(422, 'This Idempotency-Key was used for another request.');
  }

  async function run(): Promise<Response> {
    const { response, final } = await work();
    if (!final) return response;
    const body = toBase64(new Uint8Array(await response.arrayBuffer()));
    const stored: StoredAnswer = { fingerprint, status: response.status, headers: [], body };
    response.headers.forEach((value, name) => {
      stored.headers.push([name, value]);
    });
    await store.set(key, JSON.stringify(stored), rememberMs);
    return replay(stored, []);
  }

  return (
    (await recall()) ??
    (await exclusively(store, key, waitMs, async () => (await recall()) ?? run())) ??
    busy('A request with this Idempotency-Key is still running.')
  );
}
