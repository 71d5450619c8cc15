// SSH signatures, as `ssh-keygen -Y sign` makes them (PROTOCOL.sshsig in OpenSSH).
//
//   armoured blob   "SSHSIG", uint32 1, string public key, string namespace, string reserved (empty),
//                   string hash name, string (string "ssh-ed25519", string 64 signature bytes)
//   what is signed  "SSHSIG", string namespace, string reserved, string hash name, string hash(message)
import { concatBytes, hash, unshared, utf8 } from '../support/bytes.js';
import { blobOf, isPublicKey, KEY_TYPE, publicKeyOfBlob } from './public-key.js';
import { armour, unarmour, WireReader, wireInteger, wireStrings } from './ssh-wire.js';

export const NAMESPACE = 'waybill';
export const SIGNATURE_START = '-----BEGIN SSH SIGNATURE-----\n';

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

/** Undefined unless `text` is exactly what ssh-keygen writes for an Ed25519 key in Waybill's namespace. */
export function parseSignature(text: string): SshSignature | undefined {
  const blob = unarmour(LABEL, text);
  if (!blob) return undefined;
  try {
    const reader = new WireReader(blob);
    reader.take(MAGIC.length + 4);
    const [key, , , hashName] = [reader.bytes(), reader.bytes(), reader.bytes(), reader.text()];
    const publicKey = publicKeyOfBlob(key);
    if (!isPublicKey(publicKey) || (hashName !== 'sha256' && hashName !== 'sha512')) return undefined;
    const signature: SshSignature = { publicKey, hashName, bytes: blob.subarray(-64) };
    // Writing it again checks every fixed field and the layout at once, so no byte is free to change.
    return formatSignature(signature) === text ? signature : undefined;
  } catch {
    return undefined;
  }
}

/** The bytes that the Ed25519 key signs for `message`. */
export async function signedData(
  message: Uint8Array,
  hashName: SshSignature['hashName'],
): Promise<Uint8Array<ArrayBuffer>> {
  return concatBytes([MAGIC, wireStrings(NAMESPACE, '', hashName, await hash(HASHES[hashName], message))]);
}

const importedKeys = new Map<string, Promise<CryptoKey>>();

export async function signatureHolds(signature: SshSignature, message: Uint8Array): Promise<boolean> {
  let key = importedKeys.get(signature.publicKey);
  if (!key) {
    key = crypto.subtle.importKey('raw', blobOf(signature.publicKey).slice(-32), 'Ed25519', false, ['verify']);
    importedKeys.set(signature.publicKey, key);
  }
  const [publicKey, data] = await Promise.all([key, signedData(message, signature.hashName)]);
  return crypto.subtle.verify('Ed25519', publicKey, unshared(signature.bytes), data);
}
