// Signed telemetry: one message, the contract that it follows and its time, in a DSSE envelope. Runs on Web Crypto.
import { type Bytes, concat, fromBase64, toBase64, utf8 } from '../bytes.js';
import { readPrivateKey, readPublicKey } from '../ed25519-key.js';
import { stringifyJson } from '../json-text.js';
import type { AbsentWhenLoose } from '../loose-narrowing.js';
import type { Decode } from '../validation/decode.js';
import {
  type Codec,
  type ContractIdentity,
  type DecisionOptions,
  isRecord,
  type ValidationError,
} from '../validation/validation.js';
import { type Envelope, preAuthenticationEncoding } from './dsse.js';

const PAYLOAD_TYPE = 'application/vnd.waybill.message.v1+json';

/** A key that is held elsewhere, as in a truck's signing unit. */
export interface ExternalKey {
  /** The line of a .pub file. */
  publicKey: string;
  /** Gives the 64 bytes of an Ed25519 signature. */
  sign(message: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

export interface Sealed<Data> {
  /** The version that the sender was generated from. */
  contract: ContractIdentity;
  /** By the sender's clock. */
  signedAt: string;
  data: Data;
}

export type OpenedEnvelope<Data> =
  | ({
      ok: true;
      /** The line in `keys` that signed. */
      key: string;
    } & Sealed<Data> &
      AbsentWhenLoose<'reason' | 'error'>)
  | { ok: false; reason: 'malformed' | 'bad-signature' | 'other-contract' | 'stale' }
  | { ok: false; reason: 'invalid'; error: ValidationError };

export interface VerifierOptions<Data> extends DecisionOptions {
  contract: ContractIdentity;
  /** The senders' public keys, as lines of .pub files. */
  keys: readonly string[];
  decode: Decode<Data>;
  /** Refuses a message signed further from now than this. Default: any time. */
  maxAgeMs?: number | undefined;
}

async function fingerprintOf(publicKey: string): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', readPublicKey(publicKey));
  return `SHA256:${toBase64(new Uint8Array(digest)).replace(/=+$/, '')}`;
}

async function importPrivateKey(text: string): Promise<ExternalKey> {
  const { pkcs8, publicKey } = readPrivateKey(text);
  const key = await crypto.subtle.importKey('pkcs8', pkcs8, 'Ed25519', false, ['sign']);
  return {
    publicKey,
    sign: async (message) => new Uint8Array(await crypto.subtle.sign('Ed25519', key, concat([message]))),
  };
}

/** `key` is the text of a private key file, or a key held elsewhere. */
export async function createEnvelopeSigner(options: {
  contract: ContractIdentity;
  key: string | ExternalKey;
}): Promise<(data: unknown) => Promise<Envelope>> {
  const key = typeof options.key === 'string' ? await importPrivateKey(options.key) : options.key;
  const keyid = await fingerprintOf(key.publicKey);
  const { name, version, digest } = options.contract;
  return async (data) => {
    const sealed: Sealed<unknown> = { contract: { name, version, digest }, signedAt: new Date().toISOString(), data };
    const payload = utf8(stringifyJson(sealed));
    const sig = toBase64(await key.sign(preAuthenticationEncoding(PAYLOAD_TYPE, payload)));
    return { payloadType: PAYLOAD_TYPE, payload: toBase64(payload), signatures: [{ keyid, sig }] };
  };
}

/** DSSE allows both alphabets. */
function bytesOf(text: unknown): Bytes | undefined {
  return typeof text === 'string' ? fromBase64(text.replace(/-/g, '+').replace(/_/g, '/')) : undefined;
}

function sealedIn(payload: Bytes, codec: Codec | undefined): Sealed<unknown> | undefined {
  try {
    const { contract, signedAt, data } = (codec ?? JSON).parse(new TextDecoder().decode(payload)) as Sealed<unknown>;
    const isWhole = [contract.name, contract.version, contract.digest, signedAt].every(
      (text) => typeof text === 'string',
    );
    return isWhole && !Number.isNaN(Date.parse(signedAt)) ? { contract, signedAt, data } : undefined;
  } catch {
    return undefined;
  }
}

/** The verifier takes a parsed envelope, and reads its message only once the signature holds. */
export async function createEnvelopeVerifier<Data>(
  options: VerifierOptions<Data>,
): Promise<(envelope: unknown) => Promise<OpenedEnvelope<Data>>> {
  const { contract, decode, maxAgeMs = Infinity } = options;
  const trusted = new Map<unknown, { line: string; key: Parameters<typeof crypto.subtle.verify>[1] }>();
  for (const line of options.keys) {
    const key = await crypto.subtle.importKey('raw', readPublicKey(line).slice(-32), 'Ed25519', false, ['verify']);
    trusted.set(await fingerprintOf(line), { line, key });
  }

  async function signerOf(signatures: unknown[], signed: Bytes): Promise<string | undefined> {
    // One try for each key, however many signatures a sender piles up.
    const byKey = new Map(signatures.filter(isRecord).map((each) => [each['keyid'], each['sig']]));
    for (const [keyid, sig] of byKey) {
      const [known, bytes] = [trusted.get(keyid), bytesOf(sig)];
      if (known && bytes && (await crypto.subtle.verify('Ed25519', known.key, bytes, signed))) return known.line;
    }
    return undefined;
  }

  return async (envelope) => {
    const { payloadType, payload: encoded, signatures } = (isRecord(envelope) ? envelope : {}) as Partial<Envelope>;
    const payload = bytesOf(encoded);
    if (payloadType !== PAYLOAD_TYPE || !payload || !Array.isArray(signatures))
      return { ok: false, reason: 'malformed' };
    const key = await signerOf(signatures, preAuthenticationEncoding(PAYLOAD_TYPE, payload));
    if (key === undefined) return { ok: false, reason: 'bad-signature' };
    const sealed = sealedIn(payload, (decode as { codec?: Codec }).codec);
    if (!sealed) return { ok: false, reason: 'malformed' };
    if (sealed.contract.name !== contract.name) return { ok: false, reason: 'other-contract' };
    if (Math.abs(Date.now() - Date.parse(sealed.signedAt)) > maxAgeMs) return { ok: false, reason: 'stale' };
    const decoded = decode(sealed.data, options);
    return decoded.ok === true ? { ok: true, key, ...sealed, data: decoded.data } : { ...decoded, reason: 'invalid' };
  };
}
