import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { run, scratch } from '../../harness/cli.js';
import {
  consumer,
  logged,
  opened,
  READING,
  readings,
  recordsIn,
  sha256,
  team,
  verified,
} from '../../harness/validation-log.js';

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
