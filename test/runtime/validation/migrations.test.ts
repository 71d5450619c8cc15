import { describe, expect, test } from 'vitest';
import { added, fleet, folder, lockOf, PING, published, STEPS, sdk } from '../../harness/migrations.js';
import { load } from '../../harness/sdk.js';

const envelope = (version, payload) => ({ version, messageId: 'm1', source: 'truck-7', payload });

describe('a message decoder', () => {
  const current = { speed: { kph: 16.09 }, moving: true };

  test.each([
    ['1.0.0', { mph: 10, gear: 'drive' }],
    ['1.1.0', { mph: 10, gear: 'drive' }],
    ['1.10.3', { mph: 10, gear: 'drive', addedSince: true }],
    ['2.0.0', { kph: 16.09, gear: 'tow' }],
    ['3.0.0', current],
    ['3.0.1', current],
  ])('reads %s', (version, payload) => {
    const decoded = sdk.createPingDecoder(STEPS)(envelope(version, payload));
    expect(decoded).toEqual({ ok: true, data: current, version, messageId: 'm1', source: 'truck-7' });
  });

  test.each(['0.9.0', '4.0.0', '2.0.0-rc.1', '3.1.0-rc.1', '1', 'v1.0.0', '01.0.0', 'constructor'])(
    'does not know %s',
    (version) => {
      expect(sdk.createPingDecoder(STEPS)(envelope(version, current)).error).toMatchObject({
        reason: 'unknown-version',
        message: `Ping: version "${version}" is unknown. This reads 1.0.0, 1.1.0, 2.0.0, 3.0.0`,
      });
    },
  );

  test.each([
    [null, 'it must be an object'],
    [current, '/version must be a string that is not empty'],
    [envelope(1, current), '/version must be a string that is not empty'],
    [{ ...envelope('3.0.0', current), source: '' }, '/source must be a string that is not empty'],
    [envelope('3.0.0'), '/payload is required'],
  ])('refuses the envelope %j', (given, fault) => {
    const { error } = sdk.createPingDecoder(STEPS)(given);
    expect([error.reason, error.message]).toEqual(['bad-envelope', `Ping: the envelope is malformed: ${fault}`]);
  });

  test('judges a payload by its own version, before any step', () => {
    const decode = sdk.createPingDecoder({ ...STEPS, '2.0.0': () => expect.unreachable() });
    expect(decode(envelope('1.0.0', { kph: 10, gear: 'park' })).error).toMatchObject({
      reason: 'invalid-payload',
      message: 'Ping: the value does not match fleet@1.0.0: /mph is required',
      cause: { name: 'ValidationError', path: '/mph' },
    });
  });

  test('blames the step that gives an invalid value or throws, even if the next would hide it', () => {
    const upgrade = (step) =>
      sdk.createPingDecoder({ '2.0.0': step, '3.0.0': () => current }).upgrade('1.0.0', { mph: 1, gear: 'park' }).error;
    expect(upgrade((older) => ({ ...older, kph: Number.NaN }))).toMatchObject({
      reason: 'failed-step',
      step: '2.0.0',
      cause: { path: '/kph' },
    });
    expect(upgrade((older) => older.notes.length)).toMatchObject({ step: '2.0.0', cause: expect.any(TypeError) });
  });

  test('runs an optional step, and reports each validation under its own version', () => {
    const decisions = [];
    const decode = sdk.createPingDecoder({ ...STEPS, '1.1.0': (older) => ({ ...older, mph: older.mph * 2 }) });
    const onDecision = ({ contract }) => decisions.push([contract.version, contract.digest]);
    expect(decode(envelope('1.0.0', { mph: 5, gear: 'tow' }), { onDecision }).data).toEqual(current);
    const { earlier, version, digest } = lockOf(folder);
    expect(decisions).toEqual([...Object.entries(earlier), [version, digest]]);
  });

  test('refuses a missing or a stray step where there is no compiler', () => {
    expect(() => sdk.createPingDecoder({ '3.0.0': STEPS['3.0.0'] })).toThrow('Ping needs a step to 2.0.0');
    expect(() => sdk.createPingDecoder({ ...STEPS, '1.0.0': (older) => older })).toThrow('takes no step to 1.0.0');
  });

  test('below 1.0.0, takes a later patch but no later minor', async () => {
    const early = await published({ '0.1.0': fleet(PING.mph) });
    const { createPingDecoder } = await load(
      await added(early, 'fleet', { migrateFrom: { Ping: '0.1.0' } }),
      'migrations',
    );
    const reads = (version) => createPingDecoder({}).upgrade(version, { mph: 1, gear: 'park' }).ok;
    expect(['0.1.0', '0.1.4', '0.2.0', '1.1.0'].map(reads)).toEqual([true, true, false, false]);
  });
});
