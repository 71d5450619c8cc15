import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { createKey, deploy, grantKey, loadKey, publish, revokeKey, sourceFromDocument } from '../../src/index.js';
import { appendToContract } from '../../src/registry/logs/append.js';
import { writeFiles } from '../harness/cli.js';
import { granted, LOG, verified } from '../harness/grants.js';
import { api, provider } from '../harness/registry.js';

const YANK = { kind: 'yank', version: '1.0.0', reason: 'forged' };

test('a grant holds for its actions and its patterns, for writers and for readers', async () => {
  const team = await provider();
  await team.ok('key', 'create', 'ci.key', '--name', 'ci');
  await team.ok('key', 'grant', 'ci.key.pub', '--contracts', 'freight-*,*-v*-api', '--actions', 'publish');
  team.write({ 'api.json': api() });
  const asCi = async (...args) => (await team.cli(...args, '--key', 'ci.key')).code;
  expect(await asCi('publish', 'freight-eu', 'api.json')).toBe(0);
  expect(await asCi('publish', 'loads-v2-api', 'api.json')).toBe(0);
  expect(await asCi('publish', 'freight', 'api.json')).toBe(2);
  expect(await asCi('publish', 'loads-api', 'api.json')).toBe(2);
  expect(await asCi('deploy', 'freight-eu@1.0.0', '--env', 'production')).toBe(2);
  expect(await asCi('key', 'grant', 'ci.key.pub', '--as-root')).toBe(2);
  expect((await team.ok('key', 'list')).stdout).toMatch(/ci +SHA256:\S+ +active +publish on freight-\*, \*-v\*-api/);

  const event = {
    kind: 'deploy',
    version: '1.0.0',
    environment: 'production',
    effectiveAt: '2020-01-01T00:00:00.000Z',
  };
  await team.forge('contracts/freight-eu', event, [await loadKey(join(team.cwd, 'ci.key'))]);
  await expect(verified(team)).rejects.toMatchObject({ code: 'unauthorised-signer' });
});

describe('a grant for some consumers', () => {
  const register = (consumer) => ({ kind: 'register', consumer, version: '1.0.0', slice: {} });
  async function limited() {
    const team = await provider();
    await team.publish('loads', api());
    const key = await createKey(join(team.cwd, 'tms.key'));
    await team.ok(
      'key',
      'grant',
      'tms.key.pub',
      '--contracts',
      'loads',
      '--actions',
      'register',
      '--consumers',
      'tms-*',
    );
    const write = async (event) => appendToContract(await team.open(), 'loads', key, async () => ({ event }));
    await write(register('tms-eu'));
    return { team, key, write };
  }

  test.each([register('billing'), { kind: 'withdraw', consumer: 'billing' }])('cannot $kind another', async (event) => {
    const { team, key, write } = await limited();
    await expect(write(event)).rejects.toMatchObject({
      code: 'key-not-granted',
      remedy: expect.stringContaining('--consumers billing'),
    });
    await team.forge(LOG, event, [key]);
    await expect(verified(team)).rejects.toMatchObject({ code: 'unauthorised-signer' });
  });

  test('is listed, and can be widened to all', async () => {
    const { team, key, write } = await limited();
    expect((await team.ok('key', 'list')).stdout).toContain('register on loads for tms-*');
    const grant = { contracts: ['loads'], actions: ['register'], consumers: ['tms-*'] };
    const again = async (more) => grantKey(await team.open(), { key: team.key, grantee: key, ...grant, ...more });
    expect(await again({})).toBeUndefined();
    await expect(again({ actions: ['publish'] })).rejects.toMatchObject({ code: 'usage' });
    expect(await again({ consumers: undefined })).toBeDefined();
    await write(register('billing'));
    await verified(team);
  });
});

test('a deploy reads the trust log once, and a publish again after it has compared', async () => {
  const team = await provider();
  const key = await granted(team, 'ci');
  await team.publish('loads', api());
  const registry = await team.open();
  const trust = vi.spyOn(registry, 'trust');
  await deploy(registry, 'loads', '1.0.0', { key, environment: 'production' });
  expect(trust).toHaveBeenCalledOnce();

  const documentBytes = registry.documentBytes.bind(registry);
  registry.documentBytes = async (release) => {
    await team.ok('key', 'revoke', 'ci');
    return documentBytes(release);
  };
  const source = sourceFromDocument('api.json', api({ paths: ['trucks'] }));
  await expect(publish(registry, 'loads', source, { key })).rejects.toMatchObject({ code: 'key-ended' });
  await verified(team);
});

test('after a rotation old signatures stand, the new key has the grants, and the old key can add nothing', async () => {
  const team = await provider();
  const old = await granted(team, 'ci');
  await team.publish('loads', api(), { key: old });
  await team.ok('key', 'rotate', 'ci', 'next.key');
  await team.ok('deploy', 'loads@1.0.0', '--env', 'production', '--key', 'next.key');
  expect(await verified(team)).toMatchObject({ disowned: [] });
  await expect(team.publish('loads', api({ title: 'More' }), { key: old })).rejects.toMatchObject({
    code: 'key-ended',
  });
  await team.forge(LOG, YANK, [old]);
  await expect(verified(team)).rejects.toMatchObject({ code: 'revoked-signer' });
});

test('a rotated root keeps the founding pin, and its own pin shuts out a thief of the old root', async () => {
  const team = await provider();
  const { fingerprint } = (await team.ok('key', 'rotate', 'root', 'next.key', '--format', 'json')).json();
  expect((await verified(team)).root).toBe(team.root);
  expect((await verified(team, fingerprint)).root).toBe(team.root);
  await expect(granted(team, 'late')).rejects.toMatchObject({ code: 'not-a-root' });
  rmSync(join(team.folder, 'trust/00000002.entry'));
  await expect(verified(team, fingerprint)).rejects.toMatchObject({ code: 'wrong-root' });
});

test('a key that is no root cannot be pinned, and the last root cannot be revoked', async () => {
  const team = await provider();
  await expect(verified(team, (await granted(team, 'ci')).fingerprint)).rejects.toMatchObject({ code: 'wrong-root' });
  expect((await team.cli('key', 'revoke', 'root')).stderr).toContain('no root key');
});

describe('a revoked key', () => {
  async function revoked() {
    const team = await provider();
    const key = await granted(team, 'ci', { contracts: ['*'], actions: ['publish'] });
    const { recordedAt } = await team.publish('loads', api(), { key });
    const trustBefore = (await (await team.open()).trust()).head;
    await team.ok('key', 'revoke', 'ci');
    return { team, key, backdated: { time: recordedAt, trust: trustBefore } };
  }

  test('can add nothing, whatever time or trust position it claims, and a root can clear the attempt', async () => {
    const { team, key, backdated } = await revoked();
    expect(await verified(team)).toMatchObject({ disowned: [] });
    const forged = await team.forge(LOG, YANK, [key], backdated);
    await expect((await team.open()).contract('loads')).rejects.toMatchObject({ code: 'revoked-signer' });
    await team.ok('key', 'revoke', key.fingerprint);
    expect(await verified(team)).toMatchObject({ disowned: [forged] });
    expect((await (await team.open()).contract('loads')).releases).toMatchObject([{ disowned: false }]);
    expect((await team.ok('list', 'loads')).stdout).not.toContain('yanked');
  });

  test('cannot start a new log, or rewrite its old entries', async () => {
    const { team, key, backdated } = await revoked();
    const event = { kind: 'publish', version: '1.0.0', digest: `sha256:${'0'.repeat(64)}` };
    await team.forge('contracts/fresh', event, [key], backdated);
    await expect((await team.open()).contract('fresh')).rejects.toMatchObject({ code: 'revoked-signer' });
    rmSync(join(team.folder, LOG), { recursive: true });
    await team.forge(LOG, event, [key], backdated);
    await expect((await team.open()).contract('loads')).rejects.toMatchObject({ code: 'forked' });
  });

  test('cannot be hidden by dropping the revocation once a later entry names it', async () => {
    const { team } = await revoked();
    await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'production' });
    rmSync(join(team.folder, 'trust/00000003.entry'));
    await expect(verified(team)).rejects.toMatchObject({ code: 'rolled-back' });
  });
});

test("a stolen key's entries are disowned from a chosen point, and the contract stays usable", async () => {
  const team = await provider();
  const key = await granted(team, 'ci');
  await team.publish('loads', api(), { key });
  const stolen = await team.publish('loads', api({ paths: ['backdoor'] }), { key });
  await deploy(await team.open(), 'loads', '1.1.0', { key, environment: 'production' });
  await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'staging' });
  const compatibility = { mode: 'none', transitive: false, levels: {}, exemptUnstable: true };
  await team.forge(LOG, { kind: 'policy', compatibility, signersNeeded: 9 }, [key], {
    time: '2999-01-01T00:00:00.000Z',
  });

  const result = (await team.ok('key', 'revoke', 'ci', '--disown-from', stolen.entry, '--format', 'json')).json();
  expect(result.disowned).toEqual([2, 3, 5].map((number) => `${LOG}/0000000${number}.entry`));
  expect((await team.cli('show', 'loads@1.1.0')).code).toBe(3);
  expect((await team.ok('lookup', 'loads', '--format', 'json')).json().versions).toMatchObject([
    { environment: 'staging' },
  ]);
  expect((await team.ok('log', 'loads')).stdout.match(/DISOWNED/g)).toHaveLength(3);
  const next = await team.publish('loads', api({ paths: ['trucks'] }));
  expect(next).toMatchObject({ version: '1.1.1', comparedWith: '1.0.0' });
  expect(next.recordedAt < '2999').toBe(true);
  expect((await verified(team)).disowned).toEqual(result.disowned);
});

describe('files that are no entries', () => {
  async function littered() {
    const team = await provider();
    const key = await granted(team, 'ci');
    await team.publish('loads', api(), { key });
    const stolen = await team.forge(LOG, YANK, [key]);
    const revoke = async () =>
      revokeKey(await team.open(), { key: team.key, target: 'ci', reason: 'stolen', disownFrom: [stolen] });
    return { team, stolen, revoke };
  }

  test('do not stop a revocation, which names them', async () => {
    const { team, stolen, revoke } = await littered();
    const { entry } = await team.publish('trucks', api());
    const junk = {
      'checkpoints/00000001.entry': '{}',
      [`${LOG}/00000003.entry`]: 'junk',
      [`${LOG}/00000004.entry`]: readFileSync(join(team.folder, entry)),
      'contracts/trucks/00000099.entry': '',
    };
    writeFiles(team.folder, { ...junk, 'contracts/vans/00000001.entry/file': '' });
    const toRemove = [...Object.keys(junk), 'contracts/vans/00000001.entry'];
    expect(await revoke()).toMatchObject({ disowned: [stolen], toRemove });
    for (const path of toRemove) rmSync(join(team.folder, path), { recursive: true });
    expect(await verified(team)).toMatchObject({ disowned: [stolen] });
  });

  test("stop it where they are damage that another key's entries follow", async () => {
    const { team, revoke } = await littered();
    await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'production' });
    const last = await team.forge(LOG, YANK, [team.key]);
    writeFiles(team.folder, { [last.replace('4.', '3.')]: 'damaged' });
    await expect(revoke()).rejects.toMatchObject({ code: 'malformed-entry' });
  });
});

test('revoking a stolen root takes the keys that it let in with it', async () => {
  const team = await provider();
  const backup = await granted(team, 'backup', { asRoot: true });
  await team.publish('loads', api());
  await new Promise((resume) => setTimeout(resume, 5));
  const disownSince = new Date();
  const intruder = await granted(team, 'intruder', { asRoot: true });
  const accomplice = await granted(team, 'accomplice', undefined, intruder);
  const { entry } = await team.publish('loads', api({ paths: ['backdoor'] }), { key: accomplice });

  const result = await revokeKey(await team.open(), { key: backup, target: 'root', reason: 'stolen', disownSince });
  expect(result.revoked.map(({ name }) => name)).toEqual(['accomplice', 'intruder', 'root']);
  expect(await verified(team, backup.fingerprint)).toMatchObject({ disowned: [entry] });
});
