// The SSH wire encoding (RFC 4251, section 5): big-endian uint32, and strings that start with their length.
import { concatBytes, fromBase64, toBase64, utf8 } from '../../support/bytes.js';

export function wireInteger(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

export function wireStrings(...values: (string | Uint8Array)[]): Uint8Array<ArrayBuffer> {
  return concatBytes(
    values.flatMap((value) => {
      const bytes = typeof value === 'string' ? utf8(value) : value;
      return [wireInteger(bytes.length), bytes];
    }),
  );
}

/** Reads fields in order. Throws RangeError past the end. */
export class WireReader {
  #rest: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#rest = bytes;
  }

  take(length: number): Uint8Array {
    if (length > this.#rest.length) throw new RangeError('it is cut short');
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(length);
    return taken;
  }

  integer(): number {
    return this.take(4).reduce((value, byte) => value * 256 + byte, 0);
  }

  bytes(): Uint8Array {
    return this.take(this.integer());
  }

  text(): string {
    return new TextDecoder().decode(this.bytes());
  }
}

/** Base64 between BEGIN and END lines, wrapped at 70 columns as OpenSSH writes it. */
export function armour(label: string, bytes: Uint8Array): string {
  return `-----BEGIN ${label}-----\n${toBase64(bytes).replace(/.{1,70}/g, '$&\n')}-----END ${label}-----\n`;
}

/** The bytes of the first armoured block with this label, however its lines are wrapped. */
export function unarmour(label: string, text: string): Uint8Array | undefined {
  const begin = `-----BEGIN ${label}-----`;
  const start = text.indexOf(begin);
  const end = text.indexOf(`-----END ${label}-----`, start);
  if (start === -1 || end === -1) return undefined;
  return fromBase64(text.slice(start + begin.length, end).replace(/\s/g, ''));
}
