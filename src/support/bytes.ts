// Byte helpers that need web APIs alone, because verification also runs in the browser.

/** Used where it exists: for a small input, Web Crypto's trip to another thread costs more than the work. */
export const nodeCrypto = globalThis.process?.getBuiltinModule?.('node:crypto');

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

/** Web Crypto's types exclude shared buffers, which Waybill never makes. */
export function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function sameBytes(left: Uint8Array, right: Uint8Array): boolean {
  return left.length === right.length && left.every((byte, index) => byte === right[index]);
}

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += HEX_PAIRS[byte];
  return hex;
}

export function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return btoa(binary);
}

/** Undefined unless `text` is the one canonical spelling of its bytes, so that no changed character goes unnoticed. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    return undefined;
  }
  if (btoa(binary) !== text) return undefined;
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

export async function hash(algorithm: 'SHA-256' | 'SHA-512', bytes: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  if (nodeCrypto) return unshared(nodeCrypto.hash(algorithm === 'SHA-256' ? 'sha256' : 'sha512', bytes, 'buffer'));
  return new Uint8Array(await crypto.subtle.digest(algorithm, unshared(bytes)));
}

/** `sha256:<hex>`, the form of every digest that Waybill stores or prints. */
export async function digestOf(bytes: Uint8Array): Promise<string> {
  return `sha256:${nodeCrypto?.hash('sha256', bytes) ?? toHex(await hash('SHA-256', bytes))}`;
}
