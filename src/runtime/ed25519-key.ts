// Ed25519 keys as `waybill key create` and `ssh-keygen -t ed25519` write them (PROTOCOL.key in OpenSSH).
import { type Bytes, concat, fromBase64, toBase64 } from './bytes.js';

// What PKCS #8 puts before an Ed25519 seed (RFC 8410).
const PKCS8_PREFIX = [48, 46, 2, 1, 0, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32];

// In a file with no passphrase and one Ed25519 key, every field before the comment has a fixed length.
const PLAIN_START = 'b3BlbnNzaC1rZXktdjEAAAAABG5vbmUAAAAEbm9uZQAAAAAAAAABAAAAMwAAAAtzc2gtZWQyNTUxOQ';
const PUBLIC_BLOB = [43, 94] as const;
const SEED = [161, 193] as const;

export function pkcs8Of(seed: Uint8Array): Bytes {
  return concat([Uint8Array.from(PKCS8_PREFIX), seed]);
}

/** Takes the text of a private key file. `publicKey` is as in its .pub file, without the comment. */
export function readPrivateKey(text: string): { pkcs8: Bytes; publicKey: string } {
  const armoured = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]+)-----END/.exec(text)?.[1]?.replace(/\s/g, '');
  const blob = armoured?.startsWith(PLAIN_START) ? fromBase64(armoured) : undefined;
  if (!blob || blob.length < SEED[1]) {
    throw new TypeError(
      'The key must be the text of an OpenSSH Ed25519 private key with no passphrase. Make one with: waybill key create <file>',
    );
  }
  return {
    pkcs8: pkcs8Of(blob.subarray(...SEED)),
    publicKey: `ssh-ed25519 ${toBase64(blob.subarray(...PUBLIC_BLOB))}`,
  };
}

/** Takes the line of a .pub file, and gives its bytes. The last 32 are the key itself. */
export function readPublicKey(line: string): Bytes {
  const encoded = /^\s*ssh-ed25519\s+(AAAAC3NzaC1lZDI1NTE5AAAAI[\w+/]{43})(?:\s|$)/.exec(line)?.[1];
  const blob = encoded && fromBase64(encoded);
  if (!blob) throw new TypeError('A public key must be the line of a .pub file: "ssh-ed25519 AAAA…"');
  return blob;
}
