import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import {
  createCheckpoint,
  createKey,
  deploy,
  grantKey,
  listKeys,
  lookup,
  revokeKey,
  rotateKey,
  setPolicy,
  verifyRegistry,
} from '../../src/index.js';
import { granted } from '../audit/support.js';
import { api, provider } from '../harness/registry.js';

const LOG = 'contracts/loads';
const YANK = { kind: 'yank', version: '1.0.0', reason: 'forged' };
const NO_DIGEST = `sha256:${'0'.repeat(64)}`;

async function robbed() {
  const team = await provider();
  const key = await granted(team, 'ci', ['publish']);
  await team.publish('loads', api(), { key });
  return {
    ...team,
    stolen: key,
    revoke: async (options) =>
      revokeKey(await team.open(), { key: team.key, target: 'ci', reason: 'stolen', ...options }),
    deploy: async () => deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'production' }),
    verified: async () => verifyRegistry(await team.open()),
  };
}

afterEach(() => vi.useRealTimers());

test.each([
  ['an action that it was never granted', { kind: 'withdraw', consumer: 'tms' }],
  ['a trust entry that does not exist', { ...YANK, trust: { number: 99, hash: NO_DIGEST } }],
  ['a time before the last', { ...YANK, time: '2001-01-01T00:00:00.000Z' }],
  ["another key's name", { ...YANK, signer: `SHA256:${'A'.repeat(43)}` }],
  ['a release with too few signers', { kind: 'publish', version: '3.0.0', digest: NO_DIGEST }],
])('a contract is usable again once an entry with %s is disowned', async (_, event) => {
  const team = await robbed();
  await setPolicy(await team.open(), 'loads', { key: team.key, signersNeeded: 2 });
  const forged = await team.forge(LOG, event, [team.stolen]);
  await expect(team.verified()).rejects.toThrow(forged);
  await team.revoke();
  await expect(team.verified()).rejects.toThrow(forged);
  await team.revoke({ disownFrom: [forged] });
  await team.deploy();
  expect((await team.verified()).disowned).toEqual([forged]);
});

test('a bad signature that the thief signed over neither blocks the revocation nor fails verify for good', async () => {
  const team = await robbed();
  const careless = { ...team.stolen, sign: () => team.stolen.sign(new Uint8Array()) };
  const forged = await team.forge(LOG, YANK, [careless]);
  // Only the thief builds on it, so only their reader passes over the signature.
  const trusting = vi
    .spyOn(process.getBuiltinModule('node:crypto'), 'verify')
    .mockImplementation((...args) => args.at(-1)(null, true));
  const cover = await team.forge(LOG, YANK, [team.stolen]);
  trusting.mockRestore();
  await team.deploy();
  await expect(team.verified()).rejects.toThrow(`${forged}: it was changed after it was signed`);
  await team.revoke({ disownFrom: [forged] });
  expect((await team.verified()).disowned).toEqual([forged, cover]);
});

test("ending a key does not pin a stranger's entry, which can then be removed", async () => {
  const team = await robbed();
  const forged = await team.forge(LOG, YANK, [await createKey(join(team.cwd, 'stranger.key'))]);
  await rotateKey(await team.open(), { key: team.key, from: 'ci', to: await createKey(join(team.cwd, 'next.key')) });
  rmSync(join(team.folder, forged));
  await team.deploy();
  expect((await team.verified()).disowned).toEqual([]);
});

test('an entry from the far future cannot stop the clock of the timeline', async () => {
  const team = await robbed();
  const forged = await team.forge(LOG, YANK, [team.stolen], { time: '2999-01-01T00:00:00.000Z' });
  await expect(team.deploy()).rejects.toMatchObject({ code: 'clock-behind', remedy: expect.stringContaining(forged) });
  await team.revoke({ disownFrom: [forged] });
  await team.deploy();
  expect(lookup(await (await team.open()).contract('loads'), { at: 'now' }).versions).toHaveLength(1);
});

test.each([
  ['is disowned when a checkpoint shows that it came later', true],
  ['is named for review when nothing shows its age', false],
])('a backdated entry %s', async (_, isCheckpointed) => {
  const team = await robbed();
  const { recordedAt } = await team.deploy();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000 });
  const disownSince = new Date();
  if (isCheckpointed) await createCheckpoint(await team.open(), { key: team.key });
  const forged = await team.forge(LOG, YANK, [team.stolen], { time: recordedAt });
  expect(await team.revoke({ disownSince })).toMatchObject(
    isCheckpointed ? { disowned: [forged], unwitnessedFrom: [] } : { disowned: [], unwitnessedFrom: [forged] },
  );
});

test("a key cannot take another's name through the comment in its file", async () => {
  const team = await provider();
  const { fingerprint } = await granted(team, 'sly', ['publish'], 'Root');
  expect((await listKeys(await team.open())).map(({ name }) => name)).toEqual([
    'root',
    `Root-${fingerprint.slice(7, 15)}`,
  ]);
  const options = { key: team.key, grantee: await createKey(join(team.cwd, 'k')), asRoot: true, name: 'root' };
  await expect(grantKey(await team.open(), options)).rejects.toMatchObject({ code: 'name-taken' });
});
