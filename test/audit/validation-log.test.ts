import { createHash } from 'node:crypto';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { createKey, replayValidationLog, verifyValidationLog } from '../../src/index.js';
import { PROJECT, run, scratch, writeFiles } from '../harness/cli.js';
import { fleet, generatedFleet, serve } from './support.js';

const READING = { id: 'a', speed: 3, state: 'driving', driver: { name: 'Secret Name', licence: 7 } };
const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const linesIn = (file) => readFileSync(file, 'utf8').trimEnd().split('\n');
const recordsIn = (file) =>
  linesIn(file)
    .map((line) => JSON.parse(line))
    .filter(({ kind }) => kind === 'decision');
const writeLines = (file, lines) => writeFileSync(file, `${lines.join('\n')}\n`);

let team;
let consumer;
let sdk;
beforeAll(async () => {
  team = await fleet();
  consumer = await generatedFleet(team);
  sdk = consumer.sdk;
});
afterEach(() => vi.useRealTimers());

function opened(options = {}) {
  const file = options.file ?? join(scratch(), 'decisions.jsonl');
  const log = sdk.openValidationLog({ key: consumer.key, ...options, file });
  return { ...log, file, decode: (value) => sdk.decodeReading(value, { onDecision: log.record }) };
}

function logged(values, options = {}) {
  const log = opened(options);
  for (const value of values) log.decode(value);
  log.close();
  return log.file;
}

const readings = (count) => Array.from({ length: count }, (_, speed) => ({ ...READING, speed }));
const verified = (file, options = {}) =>
  verifyValidationLog(file, { signers: [consumer.signer.fingerprint], ...options });
const replayed = async (file, options = {}) => replayValidationLog(await team.open(), file, options);
const whileLive = () => vi.useFakeTimers({ toFake: ['Date'], now: new Date('2025-01-20T00:00Z') });

test("the generated folder compiles under strict options, without Node's types", async () => {
  const compilerOptions = {
    ...{ strict: true, noEmit: true, target: 'ES2022', module: 'NodeNext', types: [], erasableSyntaxOnly: true },
    ...{ exactOptionalPropertyTypes: true, noPropertyAccessFromIndexSignature: true, noUnusedLocals: true },
  };
  writeFiles(consumer.cwd, { 'tsconfig.json': { compilerOptions, include: ['generated'] } });
  const compiler = join(PROJECT, 'node_modules/typescript-latest/bin/tsc');
  expect(await run(process.execPath, [compiler], { cwd: consumer.cwd })).toMatchObject({ code: 0, stdout: '' });
});

test('a decoder, a client and a webhook receiver write to one log, which verifies and replays', async () => {
  whileLive();
  const { file, record: onDecision, decode, close } = opened({ environment: 'production' });
  decode(READING);
  const headers = { 'content-type': 'application/json' };
  const baseUrl = await serve(() => ({ headers, body: JSON.stringify({ ...READING, state: 'towed' }) }));
  await expect(sdk.getReading(sdk.createClient({ baseUrl, onDecision }))).rejects.toThrow('/state');
  const [secrets, body] = [['a secret'], JSON.stringify(READING)];
  const receive = sdk.createWebhookReceiver({ secrets, onDecision, handlers: { reading() {} } });
  const signed = { ...headers, ...(await sdk.signWebhook(body, { secrets })) };
  expect((await receive(new Request(baseUrl, { method: 'POST', headers: signed, body }))).status).toBe(204);
  close();

  const subject = {
    contract: 'fleet',
    version: '1.0.0',
    digest: team.releases[0].digest,
    time: '2025-01-20T00:00:00.000Z',
  };
  expect(recordsIn(file)).toMatchObject([
    { ...subject, source: 'decode', schema: '/components/schemas/Reading', outcome: 'valid', payload: READING },
    { ...subject, source: 'response', operation: 'GET /reading', outcome: 'invalid', errors: [{ path: '/state' }] },
    { ...subject, source: 'webhook', outcome: 'valid', payload: READING },
  ]);
  const { stdout } = await team.ok('audit', 'replay', file, '--signer', join(consumer.cwd, 'log.key.pub'));
  expect(stdout).toMatch(/^Verified: 3 records[\s\S]*after the fact[\s\S]*Replayed 3 of 3 records. Flagged: 0.\n$/);
  expect((await team.ok('audit', 'verify', file)).stdout).toContain('No signer is pinned');
});

describe('audit verify', () => {
  test('finds every changed byte, and every removed, repeated or swapped line', async () => {
    const file = logged(readings(2), { payload: 'hash' });
    const [original, lines] = [readFileSync(file), linesIn(file)];
    const since = join(scratch({ kept: lines.at(-1) }), 'kept');
    const damaged = [...original.keys()].map((at) => original.map((byte, index) => (index === at ? byte ^ 1 : byte)));
    for (const [at, line] of lines.entries()) {
      const edits = [lines.toSpliced(at, 1), lines.toSpliced(at, 0, line)];
      if (at > 0) edits.push(lines.toSpliced(at - 1, 2, line, lines[at - 1]));
      damaged.push(...edits.map((each) => Buffer.from(`${each.join('\n')}\n`)));
    }
    for (const [index, bytes] of damaged.entries()) {
      writeFileSync(file, bytes);
      await expect(verified(file), `damage ${index}`).rejects.toMatchObject({ exitCode: 3 });
    }
    writeFileSync(file, original);
    expect(await verified(file, { since })).toMatchObject({ records: 2, closed: true, knownCheckpoints: 1 });
  });

  test('names the line, and catches a forger who links the chain again or signs it anew', async () => {
    const file = logged(readings(3));
    const lines = linesIn(file);
    lines[3] = lines[3].replace('"speed":1', '"speed":9');
    writeLines(file, lines);
    expect(await team.cli('audit', 'verify', file)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`${file}:4: `),
    });
    for (let at = 4; at < lines.length; at++) lines[at] = lines[at].replace(/(?<="prev":")\w+/, sha256(lines[at - 1]));
    writeLines(file, lines);
    await expect(verified(file)).rejects.toMatchObject({ code: 'bad-signature' });
    writeLines(file, lines.slice(0, -1));
    await expect(verified(file)).rejects.toMatchObject({ code: 'unsigned-records' });
    expect(await verified(file, { allowUnsigned: true })).toMatchObject({ unsigned: 3 });
    await createKey(join(consumer.cwd, 'forger.key'));
    const key = readFileSync(join(consumer.cwd, 'forger.key'), 'utf8');
    await expect(verified(logged([], { file, key }))).rejects.toMatchObject({ code: 'unknown-signer' });
  });

  test('finds a cut, and a rewrite after it, against a checkpoint that was kept', async () => {
    const checkpoints = [];
    const file = logged(readings(4), { batchSize: 2, onCheckpoint: (line) => checkpoints.push(line) });
    const since = join(scratch(), 'kept');
    await team.ok('audit', 'verify', file, '--save', since);
    expect([checkpoints.length, linesIn(since)]).toEqual([4, checkpoints.slice(-1)]);
    expect((await team.cli('audit', 'verify', file, '--save', file)).code).toBe(2);
    writeLines(file, linesIn(file).slice(0, 5));
    expect(await verified(file)).toMatchObject({ records: 2, closed: false });
    await expect(verified(file, { since })).rejects.toMatchObject({ code: 'cut' });
    logged(readings(9), { file });
    await expect(verified(file, { since })).rejects.toMatchObject({ code: 'forked' });
  });

  test.each([
    ['an empty file', ''],
    ['other JSON', '{"a":1}\n'],
  ])('says that %s is no log', async (_, log) => {
    await expect(verified(join(scratch({ log }), 'log'))).rejects.toMatchObject({ code: 'not-a-log' });
  });

  test("says when a log's line ends were changed", async () => {
    const log = readFileSync(logged([]), 'utf8').replaceAll('\n', '\r\n');
    await expect(verified(join(scratch({ log }), 'log'))).rejects.toThrow('its line ends');
  });
});

describe('the writer', () => {
  const program = (body) => `import { readFileSync } from 'node:fs'; import * as sdk from './sdk.mjs';
    const log = sdk.openValidationLog({ file: process.argv[1], key: readFileSync('log.key', 'utf8'), batchSize: 10 });
    const decode = () => sdk.decodeReading(${JSON.stringify(READING)}, { onDecision: log.record }); ${body}`;
  const runProgram = (body, file, limit = 'unlimited') =>
    run(
      'sh',
      ['-c', `ulimit -f ${limit}; exec "$@"`, 'sh', process.execPath, '--input-type=module', '-e', program(body), file],
      { cwd: consumer.cwd },
    );

  test('goes on after a write that was torn anywhere, even twice, and only ever appends', async () => {
    const whole = readFileSync(logged(readings(2)));
    const ends = [...whole.keys()].filter((at) => at % 61 === 5 || whole[at] === 10 || whole[at - 1] === 10);
    for (const end of ends) {
      const file = join(scratch(), 'log');
      const torn = Buffer.concat([whole.subarray(0, end), Buffer.from(end % 2 ? '\n{"se' : '')]);
      writeFileSync(file, torn);
      logged([READING], { file });
      expect(readFileSync(file).subarray(0, torn.length)).toEqual(torn);
      expect(await verified(file), `cut at ${end}`).toMatchObject({ closed: true, unsigned: 0 });
    }
  });

  test('refuses a file that is no log', () => {
    expect(() => opened({ file: join(scratch({ other: '{"a":1}\n' }), 'other') })).toThrow(
      'it is not a validation log',
    );
  });

  test('writes what waits when the process exits, and shows where one was killed', async () => {
    const file = join(scratch(), 'log');
    await runProgram('for (let i = 0; i < 15; i++) decode(); process.kill(process.pid, "SIGKILL");', file);
    appendFileSync(file, '{"seq":14,"pr');
    expect((await team.ok('audit', 'verify', file)).stdout).toMatch(
      /10 records[\s\S]*last line is torn[\s\S]*not closed/,
    );
    await runProgram('decode(); process.exit();', file);
    expect(await verified(file)).toMatchObject({
      records: 11,
      closed: true,
      interruptions: [{ line: 15, tornLines: 1 }],
    });
  });

  test('on a full disk it hands on no more payloads, and the process ends loudly', async () => {
    const file = join(scratch(), 'log');
    const body = `process.on('SIGXFSZ', () => {}); let passed = 0;
      for (let i = 0; i < 100; i++) try { decode(); passed++; } catch {} console.log(passed);`;
    expect(await runProgram(body, file, 4)).toMatchObject({
      code: 1,
      stdout: '9\n',
      stderr: expect.stringContaining('Cannot write the validation log'),
    });
    expect((await verified(logged([], { file }))).interruptions[0].signedLate).toBeGreaterThan(0);
  });

  test('loses nothing when a write fails for a while', async () => {
    const errors = [];
    const log = opened({ flushMs: 1, onError: (error) => errors.push(error) });
    const failing = vi.spyOn(process.getBuiltinModule('node:fs'), 'writeSync').mockImplementation(() => {
      throw new Error('ENOSPC');
    });
    log.decode(READING);
    await vi.waitUntil(() => errors.length > 0, 60_000);
    expect(() => log.decode(READING)).toThrow('ENOSPC');
    failing.mockRestore();
    log.decode(READING);
    log.close();
    expect(await verified(log.file)).toMatchObject({ records: 2, interrupted: 0 });
  });

  test('refuses a second writer, a closed log and a key that is not one', async () => {
    const log = opened();
    expect(() => opened({ file: log.file })).toThrow('another writer');
    expect((await runProgram('', log.file)).stderr).toContain('another writer');
    log.close();
    expect(() => log.decode(READING)).toThrow('is closed');
    expect(() => opened({ key: 'log.key' })).toThrow('the text of an OpenSSH Ed25519 private key');
    expect(() => opened({ redact: ['/driver/name'] })).toThrow('Cannot redact');
  });

  test('redacts wherever the field stands, before hashing, and leaves the payload alone', () => {
    const secret = { name: 'Secret Name' };
    const values = [
      { ...READING, crew: [secret] },
      { ...READING, driver: [[secret]] },
      [READING],
      JSON.stringify(READING),
    ];
    const redact = ['driver.name', 'crew[].*'];
    const file = logged(values, { redact });
    expect(readFileSync(file, 'utf8')).not.toContain('Secret');
    expect(recordsIn(file)[0]).toMatchObject({
      redacted: ['/driver/name', '/crew/0'],
      payload: { driver: { licence: 7 } },
    });
    expect(READING.driver.name).toBe('Secret Name');
    const [hashed] = recordsIn(logged(values, { redact, payload: 'hash' }));
    expect([hashed.payload, hashed.payloadHash]).toEqual([
      undefined,
      sha256(JSON.stringify(recordsIn(file)[0].payload)),
    ]);
  });
});

describe('audit replay', () => {
  test('flags records made under a version that was not live, from the very instant', async () => {
    whileLive();
    const log = opened({ environment: 'production' });
    for (const time of ['2025-02-01T11:59:59.999Z', '2025-02-01T12:00Z', '2025-03-01T00:00Z']) {
      vi.setSystemTime(new Date(time));
      log.decode(READING);
    }
    log.close();
    expect(await team.cli('audit', 'replay', log.file)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(':4: fleet@1.0.0 was not live in production (2 records up to line 5'),
    });
    expect((await replayed(log.file, { environment: 'yard' })).flagged).toBe(3);
  });

  test('flags a wrong outcome, and a release or schema that the registry does not hold', async () => {
    whileLive();
    const log = opened({ redact: ['licence'] });
    const decision = {
      contract: sdk.contract,
      source: 'decode',
      schema: '/components/schemas/Reading',
      outcome: 'valid',
      errors: [],
      payload: READING,
    };
    log.record({ ...decision, payload: { ...READING, speed: -1 } });
    log.record({ ...decision, outcome: 'invalid', payload: { ...READING, driver: {} } });
    log.record({ ...decision, contract: { ...sdk.contract, digest: team.releases[1].digest } });
    log.record({ ...decision, schema: '/components/schemas/Gone' });
    log.close();
    expect((await replayed(log.file)).findings.map(({ kind }) => kind)).toEqual([
      'different-outcome',
      'different-outcome',
      'unknown-release',
      'unknown-schema',
    ]);
  });

  test('counts what it could not judge, and flags none of it', async () => {
    whileLive();
    const log = opened({ redact: ['licence'] });
    const cyclic = { ...READING, self: {} };
    cyclic.self = cyclic;
    for (const value of [READING, { ...READING, driver: { licence: 'x' } }, { ...READING, id: new Date() }, cyclic])
      log.decode(value);
    sdk.decodeReading.only('speed')({ speed: 1, state: 'flying' }, { onDecision: log.record });
    sdk.decodeReading.only('speed')({ state: 'parked' }, { onDecision: log.record });
    log.close();
    expect(await replayed(log.file)).toMatchObject({
      ok: true,
      replayed: 3,
      partly: 1,
      notReplayed: { withheld: 1, notJson: 2 },
    });
    expect(await team.cli('audit', 'replay', logged([READING], { payload: 'hash' }))).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('Not replayed, since only the hash was kept: 1 record.'),
    });
  });
});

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
