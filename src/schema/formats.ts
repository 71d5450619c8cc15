import type { Keywords } from './normal-form.js';

function integers(bits: bigint, signed: boolean): Keywords {
  const exact = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
  const span = 2n ** (signed ? bits - 1n : bits);
  return { minimum: exact(signed ? -span : 0n), maximum: exact(span - 1n), multipleOf: 1 };
}

const LARGEST_FLOAT = 3.4028235e38;

/** The formats that limit numbers, as the keywords that they stand for. https://spec.openapis.org/registry/format/ */
export const NUMBER_FORMATS: ReadonlyMap<string, Keywords> = new Map([
  ...[8n, 16n, 32n, 64n].flatMap((bits): [string, Keywords][] => [
    [`int${bits}`, integers(bits, true)],
    [`uint${bits}`, integers(bits, false)],
  ]),
  ['float', { minimum: -LARGEST_FLOAT, maximum: LARGEST_FLOAT }],
]);

/** The formats that ajv-formats checks on strings. */
export const STRING_FORMATS: ReadonlySet<string> = new Set(
  `date time date-time iso-time iso-date-time duration uri uri-reference uri-template url email hostname ipv4 ipv6
  regex uuid json-pointer json-pointer-uri-fragment relative-json-pointer byte`.split(/\s+/),
);

/** Hints to a user interface or a code generator, which every value meets. */
export const IDLE_FORMATS: ReadonlySet<string> = new Set(['', 'password', 'binary', 'double', 'commonmark', 'html']);

/** The format that 3.0 has for each `contentEncoding` that changes how bytes are written. */
export const ENCODING_FORMATS: ReadonlyMap<unknown, string> = new Map([
  ['base64', 'byte'],
  ...['base64url', 'base32', 'base16', 'quoted-printable'].map((name) => [name, name] as const),
]);
