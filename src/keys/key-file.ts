// OpenSSH key files (PROTOCOL.key in OpenSSH).
//
//   armoured blob  "openssh-key-v1\0", string cipher, string kdf, string kdf options, uint32 1,
//                  string public key, string private part (encrypted unless the cipher is "none")
//   private part   uint32 check, the same again, string "ssh-ed25519", string public bytes,
//                  string seed and public bytes, string comment, padding 1, 2, 3… to a multiple of 8
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { blobOf, isPublicKey, KEY_TYPE, publicKeyOfBlob, publicKeyOfRaw } from '../registry/signatures/public-key.js';
import { armour, unarmour, WireReader, wireInteger, wireStrings } from '../registry/signatures/ssh-wire.js';
import { concatBytes, sameBytes, utf8 } from '../support/bytes.js';
import { InputError } from '../support/errors.js';

const LABEL = 'OPENSSH PRIVATE KEY';
const MAGIC = utf8('openssh-key-v1\0');
const MAKE_ONE = 'Make a key with "waybill key create <file>" or "ssh-keygen -t ed25519".';

export type KeyFile = { publicKey: string; comment: string } & (
  | { kind: 'plain'; seed: Uint8Array }
  /** `text` is the file as ssh-keygen wants it, whatever an editor did to it. */
  | { kind: 'encrypted' | 'public'; text: string }
);

const OTHER_FORMS: [form: RegExp, remedy: string][] = [
  [/^\s*LS0tLS1CRUdJTi/, 'It is in base64: decode it first.'],
  [/PuTTY-User-Key/, 'Export it from PuTTYgen as an OpenSSH key.'],
  [/BEGIN SSH2 PUBLIC KEY/, 'Convert it with: ssh-keygen -i -f <file>'],
];

export function damaged(name: string, problem: string): InputError {
  return new InputError('bad-key', `${name}: the key is damaged: ${problem}`, { remedy: 'Copy it again, whole.' });
}

function wrongType(name: string, type: string): InputError {
  return new InputError('bad-key', `${name}: this is a key of the type ${type}, and Waybill signs with Ed25519`, {
    remedy: MAKE_ONE,
  });
}

function parsePrivateKey(blob: Uint8Array, name: string): KeyFile {
  const reader = new WireReader(blob);
  if (!sameBytes(reader.take(MAGIC.length), MAGIC)) throw new RangeError('its header is wrong');
  const [cipher, , , count] = [reader.text(), reader.bytes(), reader.bytes(), reader.integer()];
  if (count !== 1) throw new RangeError('it does not hold exactly one key');
  const publicBlob = reader.bytes();
  const type = new WireReader(publicBlob).text();
  if (type !== KEY_TYPE) throw wrongType(name, type);
  const publicKey = publicKeyOfBlob(publicBlob);
  if (!isPublicKey(publicKey)) throw new RangeError('its public key has the wrong length');
  if (cipher !== 'none') return { kind: 'encrypted', publicKey, comment: '', text: armour(LABEL, blob) };

  const secret = new WireReader(reader.bytes());
  const check = secret.integer();
  if (secret.integer() !== check) throw new RangeError('its check numbers differ');
  const [, , pair, comment] = [secret.bytes(), secret.bytes(), secret.bytes(), secret.text()];
  if (pair.length !== 64) throw new RangeError('its private key has the wrong length');
  return { kind: 'plain', publicKey, comment, seed: pair.subarray(0, 32) };
}

function parsePublicKey(text: string, name: string): KeyFile {
  const lines = text.split(/[\r\n]/).flatMap((line) => line.trim() || []);
  const [line = '', another] = lines.filter((each) => /^(ssh|ecdsa|sk)-[\w@.-]{1,50}\s/.test(each));
  if (another !== undefined) {
    throw new InputError('bad-key', `${name}: it holds several keys`, {
      remedy: 'Keep the line of the one that you mean.',
    });
  }
  const [type = '', data, ...comment] = line.split(/\s+/);
  const publicKey = `${type} ${data}`;
  if (isPublicKey(publicKey)) return { kind: 'public', publicKey, comment: comment.join(' '), text: `${publicKey}\n` };
  if (type === KEY_TYPE) throw damaged(name, 'its line is cut short or changed');
  if (type !== '') throw wrongType(name, type);
  const [, remedy = MAKE_ONE] = OTHER_FORMS.find(([form]) => form.test(text)) ?? [];
  throw new InputError('bad-key', `${name}: this is not an OpenSSH Ed25519 key`, { remedy });
}

/** Reads a private key file, or a public key's line. Messages never quote the file. */
export function parseKeyFile(text: string, name: string): KeyFile {
  if (text.includes(`BEGIN ${LABEL}`)) {
    try {
      // Some secret stores keep line ends as escapes.
      const blob = unarmour(LABEL, text.replace(/\\[rn]/g, ''));
      if (!blob) throw new RangeError('it is cut short, or is not base64');
      return parsePrivateKey(blob, name);
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      throw damaged(name, cause.message);
    }
  }
  return parsePublicKey(text, name);
}

export function generateKeyFile(comment: string): { privateText: string; publicKey: string } {
  const { d = '', x = '' } = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' });
  const [seed, raw] = [Buffer.from(d, 'base64url'), Buffer.from(x, 'base64url')];
  const publicKey = publicKeyOfRaw(raw);
  const check = randomBytes(4);
  const secret = concatBytes([check, check, wireStrings(KEY_TYPE, raw, concatBytes([seed, raw]), comment)]);
  const padding = Uint8Array.from({ length: -secret.length & 7 }, (_, index) => index + 1);
  const keys = wireStrings(blobOf(publicKey), concatBytes([secret, padding]));
  return {
    publicKey,
    privateText: armour(LABEL, concatBytes([MAGIC, wireStrings('none', 'none', ''), wireInteger(1), keys])),
  };
}
