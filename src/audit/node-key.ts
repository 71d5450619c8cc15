import { createPublicKey, type KeyObject } from 'node:crypto';
import { blobOf } from '../registry/public-key.js';

export function nodePublicKey(publicKey: string): KeyObject {
  const x = Buffer.from(blobOf(publicKey).subarray(-32)).toString('base64url');
  return createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
}
