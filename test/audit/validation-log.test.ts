import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { createKey, replayValidationLog } from '../../src/index.js';
import { PROJECT, run, scratch, writeFiles } from '../harness/cli.js';
import {
  consumer,
  linesIn,
  logged,
  opened,
  READING,
  readings,
  recordsIn,
  sdk,
  sha256,
  team,
  verified,
} from '../harness/validation-log.js';
import { serve } from './support.js';

const writeLines = (file, lines) => writeFileSync(file, `${lines.join('\n')}\n`);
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
