import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { freshContract } from '../../src/audit/checkpoints/freshness.js';
import { createCheckpoint, deploy, revokeKey, verifyHistory } from '../../src/index.js';
import { Registry } from '../../src/registry/registry.js';
import { run } from '../harness/cli.js';
import { api, provider } from '../harness/registry.js';
import { edit, granted, serve, timestampAuthority } from './support.js';

async function published() {
  const team = await provider();
  await team.publish('loads', api());
  return {
    ...team,
    checkpoint: async (options = {}) => createCheckpoint(await team.open(), { key: team.key, ...options }),
    deploy: async (environment) => deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment }),
    remove: (path) => rmSync(join(team.folder, path), { recursive: true }),
  };
}

afterEach(() => vi.useRealTimers());

function hoursLater(hours) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000 });
}

describe('verify --since', () => {
  test('proves that the registry only grew, also from a copy that came by mail', async () => {
    const team = await published();
    await team.ok('checkpoint', '-o', 'kept');
    await team.deploy('production');
    await team.publish('trucks', api());
    edit(join(team.cwd, 'kept'), (text) => `\ufeff${text.replaceAll('\n', ' \r\n')}`);
    const { stdout } = await team.ok('verify', '--since', 'kept', '--fresh');
    expect(stdout).toContain('It only grew since kept: 2 entries added.');
    expect(stdout).toContain("every time is its signer's claim");
  });

  test('finds a rollback, a fork and a removed contract that plain verify cannot', async () => {
    const team = await published();
    const since = join(team.cwd, 'kept');
    const { entry } = await team.deploy('production');
    await team.checkpoint({ output: since });
    const verdicts = async () => {
      await verifyHistory(await team.open());
      return verifyHistory(await team.open(), { since }).catch(({ code }) => code);
    };
    team.remove('checkpoints');
    team.remove(entry);
    expect(await verdicts()).toBe('rolled-back');
    await team.deploy('elsewhere');
    await team.checkpoint();
    expect(await verdicts()).toBe('forked');
    team.remove('checkpoints');
    team.remove('contracts');
    expect(await verdicts()).toBe('rolled-back');
  });

  test("refuses another registry's checkpoint, an edited one, and any other file", async () => {
    const [team, other] = [await published(), await published()];
    await team.checkpoint();
    await other.checkpoint({ output: join(team.cwd, 'kept') });
    expect((await team.cli('verify', '--since', 'kept')).code).toBe(3);
    edit(join(team.cwd, 'kept'), (text) => text.replace('"expires": "2', '"expires": "3'));
    expect((await team.cli('verify', '--since', 'kept')).stderr).toContain('kept: it was changed after it was signed');
    expect((await team.cli('verify', '--since', 'root.key.pub')).code).toBe(2);
  });
});

test('a checkpoint needs its grant, an expiry to come, and a registry that verifies', async () => {
  const team = await published();
  await expect(team.checkpoint({ key: await granted(team, 'ci', ['publish']) })).rejects.toMatchObject({
    code: 'key-not-granted',
  });
  const { recordedAt, expires } = await team.checkpoint({ expires: '7 days' });
  expect(Date.parse(expires) - Date.parse(recordedAt)).toBe(7 * 86_400_000);
  team.remove('documents');
  await expect(team.checkpoint()).rejects.toMatchObject({ code: 'missing-document' });
});

test.each(['2020-01-01', '5', '0h', 'soon'])('a checkpoint cannot expire at "%s"', async (expires) => {
  const team = await published();
  await expect(team.checkpoint({ expires })).rejects.toMatchObject({ code: 'bad-time' });
});

describe('the demand for a fresh checkpoint', () => {
  const verdict = async (team, options = {}) =>
    freshContract(await team.open(), 'loads', options).then(
      ({ checkpoint }) => checkpoint.entry,
      ({ code }) => code,
    );

  test('notices a frozen copy', async () => {
    const team = await published();
    expect(await verdict(team)).toBe('no-checkpoint');
    const { entry } = await team.checkpoint();
    hoursLater(7);
    expect(await verdict(team)).toBe(entry);
    expect(await verdict(team, { maxAge: '6h' })).toBe('stale-checkpoint');
    hoursLater(17);
    expect(await verdict(team)).toBe('stale-checkpoint');
    await expect(verifyHistory(await team.open(), { fresh: true })).rejects.toMatchObject({ exitCode: 3 });
  });

  test('notices a copy that has the checkpoint, and hides an entry or a revocation', async () => {
    const team = await published();
    const key = await granted(team, 'ci', ['checkpoint']);
    const { entry } = await team.deploy('production');
    await revokeKey(await team.open(), { key: team.key, target: key.fingerprint, reason: 'stolen' });
    await team.checkpoint();
    const hidden = readFileSync(join(team.folder, entry));
    team.remove(entry);
    expect(await verdict(team)).toBe('rolled-back');
    writeFileSync(join(team.folder, entry), hidden);
    team.remove('trust/00000003.entry');
    expect(await verdict(team)).toBe('rolled-back');
  });

  test('takes no checkpoint from a key without the grant, or from a stolen one', async () => {
    const team = await published();
    const [publisher, thief] = [await granted(team, 'ci', ['publish']), await granted(team, 'cron', ['checkpoint'])];
    const event = { kind: 'checkpoint', expires: '2999-01-01T00:00:00.000Z', heads: {} };
    const honest = await team.checkpoint();
    const unauthorised = await team.forge('checkpoints', event, [publisher]);
    expect(await verdict(team)).toBe('unauthorised-signer');
    team.remove(unauthorised);
    const disownFrom = [await team.forge('checkpoints', event, [thief])];
    await revokeKey(await team.open(), { key: team.key, target: 'cron', reason: 'stolen', disownFrom });
    expect(await verdict(team)).toBe(honest.entry);
    await team.forge('checkpoints', event, [thief]);
    expect(await verdict(team)).toBe('revoked-signer');
  });

  test('reads few of many checkpoints, and lists none', async () => {
    const team = await published();
    const { storage } = await team.open();
    let reads = 0;
    const counting = {
      location: 'a web server',
      list: async () => undefined,
      read: (path) => {
        reads += Number(path.startsWith('checkpoints/'));
        return storage.read(path);
      },
    };
    for (let count = 1; count <= 33; count++) {
      const event = { kind: 'checkpoint', expires: '2999-01-01T00:00:00.000Z', heads: {} };
      const path = await team.forge('checkpoints', event, [team.key]);
      reads = 0;
      expect((await freshContract(new Registry(counting), 'loads')).checkpoint.entry).toBe(path);
      expect(reads).toBeLessThanOrEqual(2 * Math.log2(count) + 2);
    }
  });
});

describe('an RFC 3161 timestamp', () => {
  let authority;
  beforeAll(async () => {
    authority = await timestampAuthority();
  });

  test('verifies with Waybill and with openssl alone, and only under its own authority', async () => {
    const team = await published();
    const { entry, timestamp } = (await team.ok('checkpoint', '--tsa', authority.url, '--format', 'json')).json();
    expect(Math.abs(Date.parse(timestamp.time) - Date.now())).toBeLessThan(600_000);
    const args = ['ts', '-verify', '-data', entry, '-in', timestamp.file, '-CAfile', authority.certificate];
    expect((await run('openssl', args, { cwd: team.folder })).code).toBe(0);
    expect((await team.ok('verify')).stdout).toContain('Not checked: 1 timestamp.');
    expect((await team.ok('verify', '--tsa-ca', authority.certificate)).stdout).toContain(
      `existed by ${timestamp.time}`,
    );
    const stranger = await timestampAuthority();
    expect(await team.cli('verify', '--tsa-ca', stranger.certificate)).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/\.tsr: the timestamp does not verify: .*certificate/),
    });
    await expect(team.checkpoint({ tsa: stranger.url, tsaCa: authority.certificate })).rejects.toMatchObject({
      code: 'bad-timestamp',
    });
  });

  test('a new one says whether it was verified', async () => {
    const team = await published();
    const [tsa, tsaCa] = [authority.url, authority.certificate];
    expect((await team.checkpoint({ tsa })).timestamp.verified).toBe(false);
    expect((await team.checkpoint({ tsa, tsaCa })).timestamp.verified).toBe(true);
    await expect(team.checkpoint({ tsaCa })).rejects.toMatchObject({ code: 'usage' });
  });

  describe("the authority's certificate", () => {
    let team;
    let pem;
    beforeAll(async () => {
      team = await published();
      await team.checkpoint({ tsa: authority.url });
      pem = readFileSync(authority.certificate, 'utf8');
    });
    const verifyWith = async (content) => {
      team.write({ 'root.cer': content });
      return verifyHistory(await team.open(), { tsaCa: join(team.cwd, 'root.cer') });
    };

    test.each([
      ['as DER', () => new X509Certificate(pem).raw],
      ['in UTF-16, below a note', () => Buffer.from(`\ufeffThe root:\r\n${pem}`, 'utf16le')],
    ])('is taken %s', async (_, saved) => {
      expect((await verifyWith(saved())).timestamps).toMatchObject([{ time: expect.any(String) }]);
    });

    test('is blamed when it is damaged, and no timestamp is', async () => {
      await expect(verifyWith(pem.slice(0, 200))).rejects.toMatchObject({ code: 'bad-certificate', exitCode: 2 });
    });
  });

  test('cannot be moved to another checkpoint, or taken for checked when it is gone', async () => {
    const team = await published();
    const [first, second] = [
      await team.checkpoint({ tsa: authority.url }),
      await team.checkpoint({ tsa: authority.url }),
    ];
    const verifying = async () => verifyHistory(await team.open(), { tsaCa: authority.certificate });
    writeFileSync(join(team.folder, first.timestamp.file), readFileSync(join(team.folder, second.timestamp.file)));
    await expect(verifying()).rejects.toMatchObject({ code: 'bad-timestamp' });
    team.remove('timestamps');
    await expect(verifying()).rejects.toMatchObject({ code: 'no-timestamp' });
  });

  test.each([
    ['fails', () => ({ status: 503 })],
    ['answers with a web page', () => ({ body: '<html>' })],
    ['answers another request', (query) => authority.reply(Buffer.from(query).fill(0, 30, 40))],
  ])('an authority that %s leaves nothing recorded', async (_, answer) => {
    const team = await published();
    await expect(team.checkpoint({ tsa: await serve(answer) })).rejects.toMatchObject({ code: 'no-timestamp' });
    expect(existsSync(join(team.folder, 'checkpoints'))).toBe(false);
  });
});
