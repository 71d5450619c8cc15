// SSH signatures, as `ssh-keygen -Y sign` makes them (PROTOCOL.sshsig in OpenSSH).
//
//   armoured blob   "SSHSIG", uint32 1, string public key, string namespace, string reserved (empty),
//                   string hash name, string (string "ssh-ed25519", string 64 signature bytes)
//   what is signed  "SSHSIG", string namespace, string reserved, string hash name, string hash(message)
import { concatBytes, fromBase64, hash, nodeCrypto, unshared, utf8 } from '../../support/bytes.js';
import { blobOf, isPublicKey, jwkOf, KEY_TYPE, publicKeyOfBlob } from './public-key.js';
import { armour, unarmour, WireReader, wireInteger, wireStrings } from './ssh-wire.js';

export const NAMESPACE = 'waybill';
export const SIGNATURE_START = '-----BEGIN SSH SIGNATURE-----\n';
/** The length in bytes of every signature that `parseSignature` accepts. */
export const SIGNATURE_LENGTH = 298;

const LABEL = 'SSH SIGNATURE';
const MAGIC = utf8('SSHSIG');
const HASHES = { sha256: 'SHA-256', sha512: 'SHA-512' } as const;

export interface SshSignature {
  publicKey: string;
  hashName: keyof typeof HASHES;
  bytes: Uint8Array;
}

export function formatSignature({ publicKey, hashName, bytes }: SshSignature): string {
  const fields = wireStrings(blobOf(publicKey), NAMESPACE, '', hashName, wireStrings(KEY_TYPE, bytes));
  return armour(LABEL, concatBytes([MAGIC, wireInteger(1), fields]));
}

function parseWhole(text: string): SshSignature | undefined {
  const blob = unarmour(LABEL, text);
  if (!blob) return undefined;
  try {
    const reader = new WireReader(blob);
    reader.take(MAGIC.length + 4);
    const [key, , , hashName] = [reader.bytes(), reader.bytes(), reader.bytes(), reader.text()];
    const publicKey = publicKeyOfBlob(key);
    if (!isPublicKey(publicKey) || (hashName !== 'sha256' && hashName !== 'sha512')) return undefined;
    const signature: SshSignature = { publicKey, hashName, bytes: blob.subarray(-64) };
    // Formatting it again and comparing checks every fixed field and the layout, so no byte can change unnoticed.
    return formatSignature(signature) === text ? signature : undefined;
  } catch {
    return undefined;
  }
}

// The blob is always 177 bytes. One key's signatures differ in the last 66 alone: the length 64, and the signature.
const SIGNATURE_TAIL = /^(AE[A-D][A-Za-z0-9+/]{59})\n([A-Za-z0-9+/]{26})\n-----END SSH SIGNATURE-----\n$/;
const TAIL_START = SIGNATURE_START.length + 150;
const knownStarts = new Map<string, SshSignature>();

/** Undefined unless `text` is exactly what ssh-keygen writes for an Ed25519 key in Waybill's namespace. */
export function parseSignature(text: string): SshSignature | undefined {
  const start = text.slice(0, TAIL_START);
  const known = knownStarts.get(start);
  if (!known) {
    const signature = parseWhole(text);
    if (signature) knownStarts.set(start, signature);
    return signature;
  }
  const tail = SIGNATURE_TAIL.exec(text.slice(TAIL_START));
  const bytes = tail ? fromBase64(`${tail[1]}${tail[2]}`)?.slice(2) : undefined;
  return bytes && { publicKey: known.publicKey, hashName: known.hashName, bytes };
}

const SIGNED_PREFIXES = {
  sha256: concatBytes([MAGIC, wireStrings(NAMESPACE, '', 'sha256'), wireInteger(32)]),
  sha512: concatBytes([MAGIC, wireStrings(NAMESPACE, '', 'sha512'), wireInteger(64)]),
};

/** The bytes that the Ed25519 key signs for `message`. */
export async function signedData(
  message: Uint8Array,
  hashName: SshSignature['hashName'],
): Promise<Uint8Array<ArrayBuffer>> {
  return concatBytes([SIGNED_PREFIXES[hashName], await hash(HASHES[hashName], message)]);
}

type Verifier = (signature: Uint8Array, data: Uint8Array<ArrayBuffer>) => Promise<boolean>;

function verifierOf(publicKey: string): Verifier {
  const node = nodeCrypto;
  if (node) {
    const key = node.createPublicKey(jwkOf(publicKey));
    return (signature, data) =>
      new Promise((done) => node.verify(null, data, key, signature, (error, holds) => done(!error && holds)));
  }
  const key = crypto.subtle.importKey('raw', blobOf(publicKey).slice(-32), 'Ed25519', false, ['verify']);
  return async (signature, data) => crypto.subtle.verify('Ed25519', await key, unshared(signature), data);
}

const verifiers = new Map<string, Verifier>();

export async function signatureHolds(
  { publicKey, hashName, bytes }: SshSignature,
  message: Uint8Array,
): Promise<boolean> {
  const verifier = verifiers.get(publicKey) ?? verifierOf(publicKey);
  verifiers.set(publicKey, verifier);
  return verifier(bytes, await signedData(message, hashName));
}
