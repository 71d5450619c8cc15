import { afterEach, expect, test, vi } from 'vitest';
import { generateKeyFile } from '../../src/keys/key-file.js';
import { loadKey } from '../../src/keys/load-key.js';
import { formatSignature, parseSignature, SIGNATURE_LENGTH } from '../../src/registry/signatures/ssh-signature.js';
import { digestOf, utf8 } from '../../src/support/bytes.js';

const MESSAGE = utf8('an entry\n');
const signed = async () => (await loadKey(generateKeyFile('test').privateText)).sign(MESSAGE);

afterEach(() => vi.restoreAllMocks());

test('a signature has one spelling, also once its key has been seen', async () => {
  const text = formatSignature(await signed());
  expect(text).toHaveLength(SIGNATURE_LENGTH);
  expect(parseSignature(text)).toEqual(parseSignature(text));
  for (let at = 0; at <= text.length; at++) {
    for (const character of ['', 'A', 'E', 'z', '=', ' ', '\n', `\n${text[at]}`]) {
      const edited = text.slice(0, at) + character + text.slice(at + 1);
      const parsed = parseSignature(edited);
      if (parsed) expect(formatSignature(parsed)).toBe(edited);
    }
  }
});

test('Web Crypto alone gives the same digests and verdicts', async () => {
  const [signature, digest] = [await signed(), await digestOf(MESSAGE)];
  vi.resetModules();
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  const [bytes, { signatureHolds }] = [
    await import('../../src/support/bytes.js'),
    await import('../../src/registry/signatures/ssh-signature.js'),
  ];
  expect([bytes.nodeCrypto, await bytes.digestOf(MESSAGE)]).toEqual([undefined, digest]);
  expect([await signatureHolds(signature, MESSAGE), await signatureHolds(signature, utf8('other'))]).toEqual([
    true,
    false,
  ]);
});
