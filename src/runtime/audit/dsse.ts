// Dead Simple Signing Envelope, version 1 (https://github.com/secure-systems-lab/dsse).
import { type Bytes, concat, utf8 } from '../bytes.js';

export interface Envelope {
  payloadType: string;
  /** In base64. */
  payload: string;
  /** `keyid` is the key's fingerprint, and `sig` a bare Ed25519 signature in base64. */
  signatures: { keyid: string; sig: string }[];
}

/** What is signed. It binds the payload to its type, so a signature made for one purpose serves no other. */
export function preAuthenticationEncoding(payloadType: string, payload: Uint8Array): Bytes {
  return concat([utf8(`DSSEv1 ${utf8(payloadType).length} ${payloadType} ${payload.length} `), payload]);
}
