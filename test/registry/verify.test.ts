import { copyFileSync, cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createKey, deploy, verifyRegistry } from '../../src/index.js';
import { commit, signDraft } from '../../src/registry/logs/append.js';
import { documentPath } from '../../src/registry/names.js';
import { Registry } from '../../src/registry/registry.js';
import { digestOf, utf8 } from '../../src/support/bytes.js';
import { run, scratch, waybill } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const entry = (number, contract = 'loads') => `contracts/${contract}/0000000${number}.entry`;

async function populated() {
  const team = await provider();
  const { digest } = await team.publish('loads@1.0.0', api());
  await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'production' });
  await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'staging' });
  await team.publish('trucks@1.0.0', api({ title: 'Trucks' }));
  return { ...team, document: documentPath(digest) };
}

let good;
let foreign;
beforeAll(async () => {
  [good, foreign] = [await populated(), await populated()];
});

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

test('with no pinned root, verify claims consistency only and prints the fingerprint', async () => {
  const { stdout } = await good.ok('verify');
  expect(stdout).toContain('Consistent: 2 contracts, 5 entries, 2 documents.');
  expect(stdout).toContain('consistency only');
  expect(stdout).toContain(good.root);
  expect((await good.ok('verify', '--root', good.root)).stdout).toMatch(/^Verified: .*\nRoot: .*, as pinned\n$/);
});

test.each(['verify', 'list', 'show loads@1.0.0', 'lookup loads'])('another root fails "%s"', async (line) => {
  expect(await good.cli(...line.split(' '), '--root', foreign.root)).toMatchObject({ code: 3, stdout: '' });
});

test('every changed, dropped or added byte of every entry is caught, by verify and by an ordinary read', async () => {
  const files = new Map(Object.entries(snapshot(good.folder)).map(([path, text]) => [path, Buffer.from(text)]));
  const storage = {
    location: 'memory',
    read: async (path) => files.get(path),
    list: async (folder) => (folder === 'contracts' ? ['loads'] : []),
  };
  for (const path of ['trust/00000001.entry', entry(1), entry(3)]) {
    const original = files.get(path);
    for (let position = 0; position <= original.length; position++) {
      const [before, after] = [original.subarray(0, position), original.subarray(position + 1)];
      const edits = position === original.length ? [[10]] : [[original[position] ^ 1], []];
      for (const edit of edits) {
        files.set(path, Buffer.concat([before, Buffer.from(edit), after]));
        const reading = edit.length ? new Registry(storage).contract('loads') : verifyRegistry(new Registry(storage));
        await expect(reading, `${path} at ${position}`).rejects.toMatchObject({
          exitCode: 3,
          message: expect.stringContaining(path),
        });
      }
    }
    files.set(path, original);
  }
  expect((await verifyRegistry(new Registry(storage))).entries).toBe(4);
});

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

test.each([
  ['an edited entry', (at) => edit(at(entry(2)), (text) => text.replace('production', 'productio0')), () => entry(2)],
  ['a byte-order mark', (at) => edit(at(entry(3)), (text) => `\ufeff${text}`), () => entry(3)],
  ['CRLF', (at) => edit(at(entry(2)), (text) => text.replaceAll('\n', '\r\n')), () => `${entry(2)}: its line ends`],
  ['an empty entry', (at) => writeFileSync(at(entry(4)), ''), () => entry(4)],
  ['a gap', (at) => rmSync(at(entry(2))), () => `${entry(2)}: it is missing`],
  ['a missing first entry', (at) => rmSync(at(entry(1))), () => `${entry(1)}: it is missing`],
  [
    'a missing trust log',
    (at) => rmSync(at('trust'), { recursive: true }),
    () => 'trust/00000001.entry: it is missing',
  ],
  ['a far entry', (at) => copyFileSync(at(entry(3)), at('contracts/loads/99999999.entry')), () => entry(4)],
  ['a replayed entry', (at) => copyFileSync(at(entry(3)), at(entry(4))), () => entry(4)],
  [
    'a renamed last entry',
    (at) => renameSync(at(entry(3)), at('contracts/loads/3.entry')),
    () => 'contracts/loads/3.entry',
  ],
  [
    'a swap',
    (at) => {
      renameSync(at(entry(2)), at('held'));
      renameSync(at(entry(3)), at(entry(2)));
      renameSync(at('held'), at(entry(3)));
    },
    () => `${entry(2)}: it was signed as entry 3`,
  ],
  ['an entry of another log', (at) => copyFileSync(at(entry(1)), at(entry(1, 'trucks'))), () => entry(1, 'trucks')],
  ['a renamed contract', (at) => renameSync(at('contracts/trucks'), at('contracts/vans')), () => entry(1, 'vans')],
  ['an entry of another registry', (at) => copyFileSync(join(foreign.folder, entry(3)), at(entry(3))), () => entry(3)],
  [
    'a log of another registry',
    (at) => copyFileSync(join(foreign.folder, entry(1, 'trucks')), at(entry(1, 'trucks'))),
    () => `${entry(1, 'trucks')}: it belongs to another registry`,
  ],
  ['a replaced document', (at) => edit(at(good.document), (text) => text.replace('dry', 'wet')), () => entry(1)],
  [
    'a missing document',
    (at) => rmSync(at(good.document)),
    () => `${good.document}: it is missing, though ${entry(1)}`,
  ],
])('verify exits 3 and names the place for %s', async (_, damage, place) => {
  const folder = copyOf(good.folder);
  damage((path) => join(folder, path));
  const result = await waybill(['verify', '--registry', folder]);
  expect(result.stderr).toContain(place());
  expect(result).toMatchObject({ code: 3, stdout: '' });
});

test('show never prints a replaced document', async () => {
  const folder = copyOf(good.folder);
  edit(join(folder, good.document), (text) => text.replace('dry', 'wet'));
  expect(await waybill(['show', 'loads@1.0.0', '--registry', folder])).toMatchObject({ code: 3, stdout: '' });
});

const YANK = { kind: 'yank', version: '1.0.0', reason: 'forged' };

test.each([
  [
    'an unknown signer',
    async (team) => team.forge('contracts/loads', YANK, [await createKey(join(team.cwd, 'k'))]),
    'unknown-signer',
  ],
  [
    'a time before the last',
    (team) => team.forge('contracts/loads', YANK, [team.key], { time: '2001-01-01T00:00:00.000Z' }),
    'invalid-entry',
  ],
  [
    'a version that was never published',
    (team) => team.forge('contracts/loads', { ...YANK, version: '4.0.0' }, [team.key]),
    'invalid-entry',
  ],
  [
    'a version published twice',
    (team) =>
      team.forge('contracts/loads', { kind: 'publish', version: '1.0.0', digest: `sha256:${'0'.repeat(64)}` }, [
        team.key,
      ]),
    'invalid-entry',
  ],
  [
    'a kind from the future',
    (team) => team.forge('contracts/loads', { kind: 'teleport' }, [team.key]),
    'upgrade-needed',
  ],
  [
    'a format from the future',
    (team) => team.forge('contracts/loads', { kind: 'teleport' }, [team.key], { format: 2 }),
    'upgrade-needed',
  ],
  [
    'a stranger who makes themselves a root',
    async (team) => {
      const stranger = await createKey(join(team.cwd, 'k'));
      return team.forge('trust', { kind: 'grant-root', key: { name: 'me', publicKey: stranger.publicKey } }, [
        stranger,
      ]);
    },
    'unknown-signer',
  ],
])('a well-signed entry is refused for %s', async (_, forge, code) => {
  const team = await populated();
  const path = await forge(team);
  await expect((await team.open()).contract('loads')).rejects.toMatchObject({
    code,
    exitCode: 3,
    message: expect.stringContaining(path),
  });
});

test("an entry that only claims a key's name is caught, even under a later entry by another key", async () => {
  const team = await populated();
  const other = await createKey(join(team.cwd, 'other.key'));
  await team.ok('key', 'grant', 'other.key.pub', '--as-root');
  const impostor = {
    ...team.key,
    sign: async (message) => ({ ...(await other.sign(message)), publicKey: team.key.publicKey }),
  };
  const registry = await team.open();
  const honest = await registry.chain('contracts/loads');
  const forged = await team.forge('contracts/loads', YANK, [impostor]);
  const text = readFileSync(join(team.folder, forged), 'utf8');
  const trust = await registry.trust();
  const entries = [...honest, { hash: await digestOf(utf8(text)) }];
  const position = {
    registryId: trust.registryId,
    log: 'contracts/loads',
    entries,
    time: new Date().toISOString(),
    trust,
  };
  await commit(registry, await signDraft(position, YANK, [other]));
  await expect((await team.open()).contract('loads')).rejects.toThrow(`${forged}: it was changed after it was signed`);
});

test('pinned heads expose a rollback and a fork', async () => {
  const team = await populated();
  const pins = [{ source: 'my notes', heads: (await verifyRegistry(await team.open())).heads }];
  rmSync(join(team.folder, entry(3)));
  await expect((await team.open({ pins })).contract('loads')).rejects.toMatchObject({ code: 'rolled-back' });
  await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'elsewhere' });
  await expect((await team.open({ pins })).contract('loads')).rejects.toMatchObject({ code: 'forked' });
  rmSync(join(team.folder, 'contracts/loads'), { recursive: true });
  await expect(verifyRegistry(await team.open({ pins }))).rejects.toMatchObject({ code: 'rolled-back' });
});

test('a registry survives a checkout that converts line ends, and files that systems drop in it', async () => {
  const [origin, clones] = [copyOf(good.folder), scratch()];
  const git = (cwd, ...args) =>
    run('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', '-c', 'core.autocrlf=true', ...args], { cwd });
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'registry']]) await git(origin, ...args);
  await git(clones, 'clone', origin, 'registry');
  mkdirSync(join(clones, 'registry/contracts/empty'));
  for (const name of [
    'contracts/.DS_Store',
    'contracts/README.md',
    'contracts/readme.md',
    'contracts/loads/Thumbs.db',
  ]) {
    writeFileSync(join(clones, 'registry', name), '');
  }
  expect(await waybill(['verify', '--root', good.root], { cwd: clones })).toMatchObject({ code: 0, stderr: '' });
});
