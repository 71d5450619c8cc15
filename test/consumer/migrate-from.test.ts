import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generate, narrow, update } from '../../src/index.js';
import { waybill, writeFiles } from '../harness/cli.js';
import { added, consumerOf, fleet, folder, lockOf, PING, published, team } from '../harness/migrations.js';

describe('migrateFrom', () => {
  test('gives one folder to each earlier form, which the gate holds to the lock', async () => {
    const files = Object.keys(lockOf(folder).files).filter((file) => /^versions.*types/.test(file));
    expect(files).toEqual(['versions/Ping/1.0.0/types.ts', 'versions/Ping/2.0.0/types.ts']);

    const cwd = await added(team, 'fleet');
    expect((await waybill(['check'], { cwd })).code).toBe(0);
    const config = JSON.parse(readFileSync(join(cwd, 'waybill.json'), 'utf8'));
    config.contracts.fleet.migrateFrom.Ping = '2.0.0';
    writeFiles(cwd, { 'waybill.json': config });
    expect((await waybill(['check'], { cwd })).stdout).toContain('disagree on "migrateFrom"');
    await generate({ folder: cwd });
    expect(existsSync(join(cwd, 'sdk/versions/Ping/1.0.0'))).toBe(false);
  });

  test('takes in a backport on update, and not before', async () => {
    const team = await published({ '1.0.0': fleet(PING.mph), '2.0.0': fleet(PING.kph) });
    const folder = await added(team, 'fleet');
    await team.publish('fleet@1.1.0', fleet(PING.mph, { paths: ['getGear'] }));
    expect(await generate({ folder, dryRun: true })).toMatchObject([{ changed: [] }]);
    await update({ folder });
    expect(Object.keys(lockOf(folder).earlier)).toEqual(['1.0.0', '1.1.0']);
  });

  test('keeps its message in a slice, through add and narrow', async () => {
    const folder = await added(team, 'fleet', { operations: ['getGear'] });
    writeFiles(folder, {
      'use.ts': `import { createClient, getGear } from './sdk/index.js';
import { createPingDecoder } from './sdk/migrations.js';
console.log(createPingDecoder, await getGear(createClient({ baseUrl: '' })));`,
    });
    expect(await narrow({ folder })).toMatchObject([{ slice: { operations: ['getGear'], messages: ['Ping'] } }]);
  });

  test.each([
    ['fleet', 'Ping=1.5.0', 'fleet has no version 1.5.0'],
    ['fleet', 'Ping=^1', '"^1" is not a version'],
    ['fleet', 'Ping', 'not of the form Message=version'],
    ['fleet', 'Late=1.0.0', 'fleet@1.0.0 has no schema "Late" to migrate'],
    ['fleet', 'Pong=1.0.0', 'the contract has no message "Pong"'],
    ['fleet@^2', 'Ping=3.0.0', 'has 3.0.0, which is later than 2.0.0'],
  ])('add %s --migrate-from %s writes nothing', async (reference, flag, message) => {
    const cwd = consumerOf(team);
    const result = await waybill(['add', reference, '--migrate-from', flag], { cwd });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(['waybill.lock', 'generated'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  });
});
