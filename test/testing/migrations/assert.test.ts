import { describe, expect, test } from 'vitest';
import { decodeReading } from '../../../examples/tms/telemetry.js';
import { assertMigrations } from '../../../src/index.js';
import { added, fleet, folder, notes, PING, published, STEPS, sdk } from '../../harness/migrations.js';
import { load, object } from '../../harness/sdk.js';

describe('assertMigrations', () => {
  async function failureOf(steps) {
    const error = await assertMigrations(sdk.createPingDecoder({ ...STEPS, ...steps }), { folder }).catch((e) => e);
    expect(error.code).toBe('migration-failed');
    const [, version, payload] = /payload of fleet@(\S+) .*?\n(.*)/s.exec(error.message);
    return { version, step: error.cause.step, payload: JSON.parse(payload) };
  }

  test('passes sound steps, on each earlier version', async () => {
    const tried = await assertMigrations(sdk.createPingDecoder(STEPS), { folder });
    expect(tried.map(({ version }) => version)).toEqual(['1.0.0', '1.1.0', '2.0.0']);
    expect(Math.min(...tried.map(({ payloads }) => payloads))).toBeGreaterThan(50);
  });

  test('finds the least number that leaves the new range, although the step changes its argument', async () => {
    const failure = await failureOf({ '2.0.0': (older) => Object.assign(older, { kph: older.mph * 2, mph: 0 }) });
    expect(failure).toEqual({ version: '1.1.0', step: '2.0.0', payload: { mph: 81, gear: expect.any(String) } });
  });

  test('finds a forgotten enum value and a forgotten optional field', async () => {
    const byGear = ({ kph, gear }) => ({ speed: { kph }, moving: { park: false, drive: true }[gear] });
    expect(await failureOf({ '3.0.0': byGear })).toEqual({
      version: '2.0.0',
      step: '3.0.0',
      payload: { kph: 0, gear: 'tow' },
    });
    const byNotes = ({ kph, notes }) => ({ speed: { kph }, moving: notes.length > 0 });
    expect((await failureOf({ '3.0.0': byNotes })).payload).toEqual({ kph: 0, gear: expect.any(String) });
  });

  test("finds a list past the newer version's limit, a time with an offset, and an async step", async () => {
    const ping = (more) => object({ notes: { ...notes, ...more }, at: { type: 'string', format: 'date-time' } });
    const team = await published({ '1.0.0': fleet(ping({})), '2.0.0': fleet(ping({ maxItems: 10 })) });
    const other = await added(team, 'fleet@1 || 2');
    const { createPingDecoder } = await load(other, 'migrations');
    const tried = (step) => assertMigrations(createPingDecoder({ '2.0.0': step }), { folder: other, runs: 0 });
    await expect(tried((older) => older)).rejects.toThrow(/notes must have 10 or fewer items/);
    await expect(tried(({ at }) => ({ notes: [], at: `${at.slice(0, -1)}Z` }))).rejects.toThrow(/\+01:00/);
    await expect(tried(async () => Promise.reject(new Error('late')))).rejects.toThrow(/is async/);
  });

  test('does not pass what it could not try', async () => {
    const impossible = object({ id: { type: 'string', minLength: 2, maxLength: 1 } });
    const team = await published({ '1.0.0': fleet(impossible), '2.0.0': fleet(PING.kph) });
    const other = await added(team, 'fleet');
    const decoder = (await load(other, 'migrations')).createPingDecoder({ '2.0.0': STEPS['2.0.0'] });
    await expect(assertMigrations(decoder, { folder: other })).rejects.toMatchObject({ code: 'no-payload' });
    await expect(assertMigrations(decoder, { folder })).rejects.toMatchObject({ code: 'stale-decoder' });
    await expect(assertMigrations(sdk.createPingDecoder, { folder })).rejects.toMatchObject({ code: 'usage' });
  });

  test("passes the example TMS's telemetry", async () => {
    expect(await assertMigrations(decodeReading)).toMatchObject([{ version: '1.0.0' }, { version: '1.1.0' }]);
  });
});
