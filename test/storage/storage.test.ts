// One suite for every place that a registry can live in.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { deploy } from '../../src/index.js';
import { scratch, waybill } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';
import { teamOn } from '../harness/remote.js';
import { S3_ENDPOINT, S3_SKIPPED, STORES } from '../harness/stores.js';

if (!S3_ENDPOINT) console.warn(S3_SKIPPED);
const entry = (number) => `contracts/loads/${String(number).padStart(8, '0')}.entry`;
const PACK = 'packs/contracts/loads/00000001-00000032.pack';

async function longRegistry() {
  const team = await provider();
  await team.publish('loads', api());
  const registry = await team.open();
  for (let number = 2; number <= 35; number++)
    await deploy(registry, 'loads', '1.0.0', { key: team.key, environment: `site-${number}` });
  return team;
}

describe.each(Object.keys(STORES))('a registry in %s', (kind) => {
  const it = test.skipIf(kind === 's3' && !S3_ENDPOINT);

  it('runs the main loop, and catches tampering with a warm cache', async () => {
    const store = await STORES[kind]();
    const team = await teamOn(store);
    await team.write('deploy', 'loads@1.0.0', '--env', 'production');
    expect((await team.read('add', 'loads', '--root', team.root)).code).toBe(0);
    expect((await team.read('check')).code).toBe(0);
    const { digest } = (await team.write('publish', 'loads', 'v2.json', '--format', 'json')).json();
    expect((await team.read('check')).code).toBe(1);
    expect((await team.read('list')).stdout).toMatch(/loads +2\.0\.0 +2 +1\.0\.0 in production/);
    expect((await team.read('verify', '--format', 'json')).json()).toMatchObject({
      entries: 4,
      documents: 2,
      listed: kind !== 'http',
    });

    const expectFault = async (path, change, command) => {
      let original;
      await store.edit(path, (text) => {
        original = text;
        return change(text);
      });
      expect(await team.read(command), path).toMatchObject({ code: 3, stderr: expect.stringContaining(path) });
      await store.edit(path, () => original);
    };
    await expectFault(entry(3), (text) => text.replace('2.0.0', '1.0.1'), 'check');
    await expectFault(entry(1), (text) => text.replace('1.0.0', '1.0.1'), 'verify');
    await expectFault(entry(2), () => undefined, 'verify');
    await expectFault(`documents/${digest.slice(7)}.json`, (text) => `${text} `, 'verify');
    await store.edit(entry(3), () => undefined);
    await expectFault(entry(2), () => undefined, 'check');
  });

  it('takes eight racing writers', async () => {
    const team = await teamOn(await STORES[kind]());
    const writers = [...Array(8).keys()].map(async (writer) => {
      const { entry: path, environment } = (
        await team.write('deploy', 'loads@1.0.0', '--env', `e${writer}`, '--format', 'json')
      ).json();
      return `${path} ${environment}`;
    });
    const acknowledged = (await Promise.all(writers)).sort();
    const { entries } = (await team.read('log', 'loads', '--format', 'json')).json();
    expect(entries.slice(1).map((each) => `${each.entry} ${each.environment}`)).toEqual(acknowledged);
    expect((await team.read('verify', '--root', team.root)).code).toBe(0);
  });

  it('is mirrored to and from, whole, and a lying hint changes nothing', async () => {
    const [source, store] = [await longRegistry(), await STORES[kind]()];
    const cli = (from, ...args) =>
      waybill([...args, '--registry', from, '--format', 'json'], { env: { ...store.env, WAYBILL_CACHE: scratch() } });
    expect((await cli(source.folder, 'mirror', store.address)).json().copied).toEqual({ entries: 36, documents: 1 });
    await source.publish('trucks', api({ title: 'Trucks' }));
    expect((await cli(source.folder, 'mirror', store.address)).json().copied).toEqual({ entries: 1, documents: 1 });
    const back = join(scratch(), 'back');
    await cli(store.readAddress, 'mirror', back);
    expect(snapshot(back)).toEqual(snapshot(source.folder));
    expect(snapshot(back)).toHaveProperty([PACK]);

    const honest = (await cli(store.readAddress, 'log', 'loads')).stdout;
    expect(JSON.parse(honest).entries).toHaveLength(35);
    for (const lie of [(text) => text.replace('site-7', 'site-x'), () => 'rubbish', () => undefined]) {
      await store.edit(PACK, lie);
      expect((await cli(store.readAddress, 'log', 'loads')).stdout).toBe(honest);
    }
  });

  if (kind === 'folder') return;
  it('is read offline as it was last seen, and says how old that is', async () => {
    const team = await teamOn(await STORES[kind]());
    const cold = await team.with({ WAYBILL_CACHE: scratch() }, 'show', 'loads@latest', '--offline');
    expect(cold).toMatchObject({ code: 2, stderr: expect.stringContaining('is not in the cache') });
    const online = await team.read('show', 'loads@latest');
    const ownCache = { WAYBILL_CACHE: scratch() };
    await team.with(ownCache, 'show', 'loads@latest');
    await team.write('publish', 'loads', 'v2.json');
    const offline = await team.with(ownCache, 'show', 'loads@latest', '--offline');
    expect(offline).toMatchObject({ code: 0, stdout: online.stdout });
    expect(offline.stderr).toMatch(/^offline: .* is read as it was at \d{4}-.*, \d+ minutes? ago\n$/);
    expect((await team.with(ownCache, 'deploy', 'loads@1.0.0', '--env', 'x', '--offline')).code).toBe(2);
  });
});
