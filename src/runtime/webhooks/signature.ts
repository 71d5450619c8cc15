// Webhook signatures: Standard Webhooks (https://www.standardwebhooks.com), and a plain `sha256=<hex>` of the body.
import { type Bytes, concat, fromBase64, randomId, toBase64, toHex, utf8 } from '../bytes.js';
import { pkcs8Of } from '../ed25519-key.js';

/** `header` defaults to X-Hub-Signature-256. */
export type SignatureScheme = { scheme: 'standard' } | { scheme: 'sha256'; header?: string };

const PLAIN_HEADER = 'x-hub-signature-256';
const STANDARD: SignatureScheme = { scheme: 'standard' };
/** Each Ed25519 signature costs a pass over the body, and anyone can send them. */
const MAX_ED25519_SIGNATURES = 8;

interface Key {
  isShared: boolean;
  bytes: Bytes;
}

/** `whsec_` is a shared key in base64, `whsk_` and `whpk_` the halves of an Ed25519 pair. Other text is its own key. */
export function readKey(secret: string | undefined, use: 'sign' | 'verify', { scheme } = STANDARD): Key {
  const [prefix = '', kind = 'text'] = /^wh(sec|sk|pk)_/.exec(secret ?? '') ?? [];
  if (kind === 'sk' || kind === 'pk') {
    const bytes = fromBase64(secret?.slice(prefix.length) ?? '');
    // Some libraries put the public key after the private one.
    const isWhole = bytes?.length === 32 || (kind === 'sk' && bytes?.length === 64);
    const wanted = use === 'sign' ? 'sk' : 'pk';
    if (scheme !== 'standard') throw new TypeError(`A "${prefix}" secret needs the standard signature scheme`);
    if (bytes && isWhole && kind === wanted) return { isShared: false, bytes: bytes.slice(0, 32) };
    throw new TypeError(`To ${use} with Ed25519, the secret must be "wh${wanted}_" and 32 bytes in base64`);
  }
  const isEncoded = scheme === 'standard' && kind === 'sec';
  const bytes = isEncoded ? fromBase64(secret?.slice(prefix.length) ?? '') : utf8(secret ?? '');
  if (!bytes?.length) throw new TypeError('A webhook secret is empty, or what follows its "whsec_" is not base64');
  return { isShared: true, bytes };
}

async function sign({ isShared, bytes }: Key, { scheme }: SignatureScheme, signed: Bytes): Promise<string> {
  const key = await (isShared
    ? crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])
    : crypto.subtle.importKey('pkcs8', pkcs8Of(bytes), 'Ed25519', false, ['sign']));
  const signature = new Uint8Array(await crypto.subtle.sign(key.algorithm.name, key, signed));
  return scheme === 'sha256' ? `sha256=${toHex(signature)}` : `${isShared ? 'v1' : 'v1a'},${toBase64(signature)}`;
}

/** Takes the same time wherever the two differ. */
function sameText(expected: string, given: string): boolean {
  let difference = expected.length ^ given.length;
  for (let index = 0; index < expected.length; index++) {
    difference |= expected.charCodeAt(index) ^ given.charCodeAt(index);
  }
  return difference === 0;
}

async function madeOneOf(given: string[], key: Key, scheme: SignatureScheme, signed: Bytes): Promise<boolean> {
  if (key.isShared) {
    const expected = await sign(key, scheme, signed);
    return given.some((signature) => sameText(expected, signature));
  }
  const publicKey = await crypto.subtle.importKey('raw', key.bytes, 'Ed25519', false, ['verify']);
  for (const text of given.filter((each) => each.startsWith('v1a,')).slice(0, MAX_ED25519_SIGNATURES)) {
    const signature = fromBase64(text.slice(4));
    if (signature?.length === 64 && (await crypto.subtle.verify('Ed25519', publicKey, signature, signed))) return true;
  }
  return false;
}

export interface SigningOptions {
  /** Give the old and the new secret while rotating. The plain scheme has room for the first alone. */
  secrets: string[];
  signature?: SignatureScheme | undefined;
  /** Keep it the same for each delivery of one event. It may hold no full stop. Default: a new one. */
  id?: string | undefined;
  sentAt?: Date | undefined;
}

/** The headers to send with exactly this body. */
export async function signWebhook(body: string | Uint8Array, options: SigningOptions): Promise<Record<string, string>> {
  const { signature = STANDARD, id = randomId(), sentAt = new Date() } = options;
  const [first, ...others] = options.secrets;
  const bytes = typeof body === 'string' ? utf8(body) : concat([body]);
  const signWith = (secret: string | undefined, signed: Bytes) =>
    sign(readKey(secret, 'sign', signature), signature, signed);
  if (signature.scheme === 'sha256') return { [signature.header ?? PLAIN_HEADER]: await signWith(first, bytes) };
  // Full stops part the id, the time and the body, so one in the id would let a signature serve two deliveries.
  if (!/^[^.]+$/.test(id)) throw new TypeError(`The webhook id "${id}" is empty or holds a full stop`);
  const timestamp = String(Math.floor(sentAt.getTime() / 1000));
  const signed = concat([utf8(`${id}.${timestamp}.`), bytes]);
  const signatures = await Promise.all([first, ...others].map((secret) => signWith(secret, signed)));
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
    const keys = secrets.map((secret) => readKey(secret, 'verify', signature));
    return (await Promise.all(keys.map((key) => madeOneOf(given, key, signature, signed)))).includes(true);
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
