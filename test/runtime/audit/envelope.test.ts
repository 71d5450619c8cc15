import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { run } from '../../harness/cli.js';
import { consumer, opened, READING, recordsIn, sdk } from '../../harness/validation-log.js';

describe('an envelope', () => {
  let key;
  let line;
  let external;
  let envelope;
  const signed = async (data, options = {}) =>
    (await sdk.createEnvelopeSigner({ contract: sdk.contract, key, ...options }))(data);
  const minuteLater = () => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
  beforeAll(async () => {
    await run('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-C', 'truck 7', '-f', 'truck'], { cwd: consumer.cwd });
    [key, line] = ['truck', 'truck.pub'].map((name) => readFileSync(join(consumer.cwd, name), 'utf8'));
    external = { publicKey: consumer.signer.publicKey, sign: consumer.signer.signBare };
    envelope = JSON.parse(JSON.stringify(await signed(READING)));
  });

  /** What the verifier says of an envelope, and the outcomes that it logs. */
  async function open(given) {
    const log = opened();
    const { contract, decodeReading: decode } = sdk;
    const verify = await sdk.createEnvelopeVerifier({
      contract,
      keys: [line],
      decode,
      maxAgeMs: 60_000,
      onDecision: log.record,
    });
    const result = await verify(given);
    log.close();
    return { result, outcomes: recordsIn(log.file).map(({ outcome }) => outcome) };
  }

  test('opens with a known key', async () => {
    expect(await open(envelope)).toMatchObject({
      result: { ok: true, key: line, contract: sdk.contract, data: READING },
      outcomes: ['valid'],
    });
  });

  test('may be signed by an external signer', async () => {
    const { contract, decodeReading: decode } = sdk;
    const verify = await sdk.createEnvelopeVerifier({ contract, keys: [external.publicKey], decode });
    const given = await signed(READING, { key: external });
    minuteLater();
    expect((await verify(given)).ok).toBe(true);
  });

  test.each([
    [
      'a changed payload',
      () => ({ ...envelope, payload: btoa(atob(envelope.payload).replace('"speed":3', '"speed":0')) }),
      'bad-signature',
      [],
    ],
    [
      'damaged signatures',
      () => ({ ...envelope, signatures: [{ ...envelope.signatures[0], sig: 'AAAA' }, null] }),
      'bad-signature',
      [],
    ],
    ['an unknown key', () => signed(READING, { key: external }), 'bad-signature', []],
    ['another payload type', () => ({ ...envelope, payloadType: 'text/plain' }), 'malformed', []],
    ['being null', () => null, 'malformed', []],
    ['another contract', () => signed(READING, { contract: { ...sdk.contract, name: 'other' } }), 'other-contract', []],
    ['an invalid message', () => signed({ ...READING, speed: -1 }), 'invalid', ['invalid']],
  ])('is refused for %s', async (_, given, reason, outcomes) => {
    expect(await open(await given())).toMatchObject({ result: { ok: false, reason }, outcomes });
  });

  test('is refused once it is too old', async () => {
    minuteLater();
    expect(await open(envelope)).toEqual({ result: { ok: false, reason: 'stale' }, outcomes: [] });
  });
});
