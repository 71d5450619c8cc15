// Webhook signatures: Standard Webhooks (https://www.standardwebhooks.com), and a plain `sha256=<hex>` of the body.
import { type Bytes, concat, fromBase64, toHex, utf8 } from './http.js';
import { randomId } from './write-body.js';
import { toBase64 } from './write-request.js';

/** `header` defaults to X-Hub-Signature-256. */
export type SignatureScheme = { scheme: 'standard' } | { scheme: 'sha256'; header?: string };

const PLAIN_HEADER = 'x-hub-signature-256';
const STANDARD: SignatureScheme = { scheme: 'standard' };

/** A Standard Webhooks secret is `whsec_` and base64. Any other secret is its own text. */
export function keyBytes(secret: string | undefined, { scheme }: SignatureScheme = STANDARD): Bytes {
  const bytes =
    scheme === 'standard' && secret?.startsWith('whsec_') ? fromBase64(secret.slice(6)) : utf8(secret ?? '');
  if (!bytes?.length) throw new TypeError('A webhook secret is empty, or what follows its "whsec_" is not base64');
  return bytes;
}

async function mac(secret: string, signature: SignatureScheme, signed: Bytes): Promise<string> {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = await crypto.subtle.importKey('raw', keyBytes(secret, signature), algorithm, false, ['sign']);
  const digest = await crypto.subtle.sign('HMAC', key, signed);
  return signature.scheme === 'standard' ? `v1,${toBase64(new Uint8Array(digest))}` : `sha256=${toHex(digest)}`;
}

/** Takes the same time wherever the two differ. */
function sameText(expected: string, given: string): boolean {
  let difference = expected.length ^ given.length;
  for (let index = 0; index < expected.length; index++) {
    difference |= expected.charCodeAt(index) ^ given.charCodeAt(index);
  }
  return difference === 0;
}

export interface SigningOptions {
  /** Give the old and the new secret while rotating. The plain scheme has room for the first alone. */
  secrets: string[];
  signature?: SignatureScheme | undefined;
  /** Keep it the same for each delivery of one event. Default: a new one. */
  id?: string | undefined;
  sentAt?: Date | undefined;
}

/** The headers to send with exactly this body. */
export async function signWebhook(body: string | Uint8Array, options: SigningOptions): Promise<Record<string, string>> {
  const { signature = STANDARD, id = randomId(), sentAt = new Date() } = options;
  const [first = '', ...others] = options.secrets;
  const bytes = typeof body === 'string' ? utf8(body) : concat([body]);
  if (signature.scheme === 'sha256') return { [signature.header ?? PLAIN_HEADER]: await mac(first, signature, bytes) };
  const timestamp = String(Math.floor(sentAt.getTime() / 1000));
  const signed = concat([utf8(`${id}.${timestamp}.`), bytes]);
  const signatures = await Promise.all([first, ...others].map((secret) => mac(secret, signature, signed)));
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}

/** What the signature vouches for beside the body, or undefined when no secret made it. */
export async function verifySignature(
  body: Bytes,
  headers: Headers,
  secrets: string[],
  signature: SignatureScheme = STANDARD,
): Promise<{ id?: string; sentAt?: number } | undefined> {
  async function matches(signed: Bytes, given: string[]): Promise<boolean> {
    const expected = await Promise.all(secrets.map((secret) => mac(secret, signature, signed)));
    return expected.some((one) => given.some((other) => sameText(one, other)));
  }

  if (signature.scheme === 'sha256') {
    const given = (headers.get(signature.header ?? PLAIN_HEADER) ?? '').toLowerCase().split(/[\s,]+/);
    return (await matches(body, given)) ? {} : undefined;
  }
  const id = headers.get('webhook-id');
  const timestamp = headers.get('webhook-timestamp') ?? '';
  if (!id || !/^\d+$/.test(timestamp)) return undefined;
  const given = (headers.get('webhook-signature') ?? '').split(' ');
  const valid = await matches(concat([utf8(`${id}.${timestamp}.`), body]), given);
  return valid ? { id, sentAt: Number(timestamp) * 1000 } : undefined;
}
