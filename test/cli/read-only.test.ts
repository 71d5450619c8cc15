import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { add, register } from '../../src/index.js';
import { scratch, waybill } from '../harness/cli.js';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';
import { ISOLATED, listen, staticFiles } from '../harness/stores.js';

let team;
let url;
beforeAll(async () => {
  team = await fleetTeam();
  ({ url } = await listen(staticFiles(team.folder)));
  team.write({ 'next.json': fleet(({ info }) => Object.assign(info, { title: 'Next' })) });
});

async function withoutKey(line, cwd = team.cwd) {
  const home = scratch();
  const result = await waybill([...line.split(' '), '--format', 'json'], {
    cwd,
    env: { ...ISOLATED, XDG_CONFIG_HOME: home },
  });
  expect(readdirSync(home)).toEqual([]);
  return result.json().error?.code;
}

test.each([
  'init',
  'publish fleet next.json',
  'deprecate fleet@1.0.0',
  'yank fleet@1.0.0 --reason wrong',
  'policy fleet --signers 2',
  'deploy fleet@1.0.0 --env production',
  'retire fleet@1.0.0 --env production',
  'checkpoint',
  'key grant root.key.pub --as-root',
  'key rotate root next.key',
  'key revoke root',
  'register fleet --name tms --withdraw',
])('%s says that an HTTP registry is read-only before it looks for a key', async (line) => {
  expect(await withoutKey(`${line} --registry ${url}`)).toBe('read-only');
});

test.each(['publish fleet next.json --propose next.entry', 'approve next.entry', 'evidence fleet@1.0.0 --dsse'])(
  '%s may sign without writing to the registry, and so asks for the key',
  async (line) => {
    expect(await withoutKey(`${line} --registry ${url}`)).toBe('no-key');
  },
);

test("register goes by each contract's own registry, and writes to none if one is read-only", async () => {
  await team.publish('trucks', fleet());
  const tms = await consumerIn(team, 'tms', { client: false });
  const config = tms.read('waybill.json');
  config.contracts.trucks = { range: '^1.0.0', client: false, registry: url };
  team.write({ 'tms/waybill.json': config });
  await add('trucks', { folder: tms.cwd });
  expect(await withoutKey('register --name tms', tms.cwd)).toBe('read-only');
  expect(await withoutKey('register fleet --name tms', tms.cwd)).toBe('no-key');
  await expect(register({ folder: tms.cwd, key: team.key, name: 'tms' })).rejects.toMatchObject({ code: 'read-only' });
  expect(existsSync(join(team.folder, 'contracts/fleet/00000002.entry'))).toBe(false);
});
