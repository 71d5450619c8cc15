// A public key is held as OpenSSH writes it, without the comment: "ssh-ed25519 AAAA…".
import { fromBase64, hash, toBase64 } from '../../support/bytes.js';
import { wireStrings } from './ssh-wire.js';

export const KEY_TYPE = 'ssh-ed25519';

// 51 bytes in base64. The first 19 are fixed: the type's name, and the key's length of 32.
const PUBLIC_KEY = /^ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI[A-P][A-Za-z0-9+/]{42}$/;

export function isPublicKey(text: string): boolean {
  return PUBLIC_KEY.test(text);
}

export function isFingerprint(text: string): boolean {
  return /^SHA256:[A-Za-z0-9+/]{43}$/.test(text);
}

export function publicKeyOfBlob(blob: Uint8Array): string {
  return `${KEY_TYPE} ${toBase64(blob)}`;
}

export function publicKeyOfRaw(raw: Uint8Array): string {
  return publicKeyOfBlob(wireStrings(KEY_TYPE, raw));
}

export function blobOf(publicKey: string): Uint8Array<ArrayBuffer> {
  const blob = fromBase64(publicKey.slice(KEY_TYPE.length + 1));
  if (!blob) throw new TypeError(`not a public key: ${publicKey}`);
  return blob;
}

/** As `ssh-keygen -l` prints it. */
export async function fingerprintOf(publicKey: string): Promise<string> {
  return `SHA256:${toBase64(await hash('SHA-256', blobOf(publicKey))).replace(/=+$/, '')}`;
}

/** In the form that Node's `createPublicKey` takes. */
export function jwkOf(publicKey: string): { key: { kty: string; crv: string; x: string }; format: 'jwk' } {
  const x = Buffer.from(blobOf(publicKey).subarray(-32)).toString('base64url');
  return { key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' };
}
