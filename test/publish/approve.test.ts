import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { approve, deploy, setPolicy } from '../../src/index.js';
import { run } from '../harness/cli.js';
import { granted, LOG, verified } from '../harness/grants.js';
import { api, provider } from '../harness/registry.js';

describe('a policy of two signers', () => {
  async function guarded() {
    const team = await provider();
    const second = await granted(team, 'second');
    await team.publish('loads', api());
    await team.ok('policy', 'loads', '--signers', '2');
    team.write({ 'api.json': api({ paths: ['trucks'] }) });
    await team.ok('publish', 'loads', 'api.json', '--propose', 'release.entry');
    return { team, second, file: join(team.cwd, 'release.entry') };
  }

  test('collects them through a file, which may travel by mail', async () => {
    const { team, file } = await guarded();
    expect(await team.cli('publish', 'loads', 'api.json')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--propose'),
    });
    expect((await team.ok('approve', file)).stdout).toContain('(1 of 2)');
    team.write({ 'mailed.entry': `\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}\r\n` });
    expect((await team.ok('approve', 'mailed.entry', '--dry-run')).stdout).toContain('loads: publish 1.1.0');
    expect((await team.ok('approve', 'mailed.entry', '--key', 'second.key')).stdout).toContain(
      'Signed by root, second (2 of 2)',
    );
    expect((await (await team.open()).contract('loads')).releases[1].signers).toHaveLength(2);
    await team.ok('deploy', 'loads@1.1.0', '--env', 'production');
    await verified(team);
  });

  test('takes a signature that ssh-keygen made', async () => {
    const { team, file } = await guarded();
    const text = readFileSync(file, 'utf8');
    const input = text.slice(0, text.indexOf('-----BEGIN'));
    const { stdout } = await run('ssh-keygen', ['-Y', 'sign', '-n', 'waybill', '-f', 'second.key'], {
      cwd: team.cwd,
      input,
    });
    team.write({ 'release.entry': text + stdout });
    expect((await team.ok('approve', file)).stdout).toContain('Recorded as');
  });

  test.each([0, 1.5, Number.NaN])('cannot become one of %d', async (signersNeeded) => {
    const { open, key } = await provider();
    await expect(setPolicy(await open(), 'loads', { key, signersNeeded })).rejects.toThrow('a whole number from 1');
  });

  test('cannot be lowered by one of them', async () => {
    const { team, second } = await guarded();
    await expect(setPolicy(await team.open(), 'loads', { key: second, signersNeeded: 1 })).rejects.toMatchObject({
      code: 'needs-approval',
    });
  });

  test.each([
    ['one signature', (text) => text, 'too-few-signers'],
    ['the same signature twice', (text) => text + text.slice(text.indexOf('-----BEGIN')), 'bad-signature'],
  ])('is not met by %s', async (_, signed, code) => {
    const { team, file } = await guarded();
    team.write({ [`registry/${LOG}/00000003.entry`]: signed(readFileSync(file, 'utf8')) });
    await expect(verified(team)).rejects.toMatchObject({ code });
  });

  test.each([
    ['follows another history', { previous: `sha256:${'0'.repeat(64)}` }, 'stale-proposal'],
    ['is for another registry', { registry: 'another' }, 'foreign-entry'],
    ["would stop the log's clock", { time: '2999-01-01T00:00:00.000Z' }, 'bad-proposal'],
    ['nobody could undo', { signersNeeded: 9 }, 'too-few-keys'],
  ])('gets no signature, not even an early one, on a proposal that %s', async (_, change, code) => {
    const team = await provider();
    const second = await granted(team, 'second');
    await granted(team, 'third');
    await setPolicy(await team.open(), 'loads', { key: team.key, signersNeeded: 3 });
    const { policy } = await (await team.open()).contract('loads');
    const forged = join(team.folder, await team.forge(LOG, { kind: 'policy', ...policy }, [team.key], change));
    const file = join(team.cwd, 'sly.entry');
    renameSync(forged, file);
    await expect(approve(await team.open(), file, second)).rejects.toMatchObject({ code });
  });

  test('takes no signature of a key that was granted since, which readers would refuse', async () => {
    const { team, file } = await guarded();
    const late = await granted(team, 'late');
    await expect(approve(await team.open(), file, late)).rejects.toMatchObject({ code: 'stale-proposal' });
  });

  test('refuses a proposal that was edited, is out of date, or hides a break', async () => {
    const { team, second, file } = await guarded();
    team.write({ 'edited.entry': readFileSync(file, 'utf8').replace('1.1.0', '1.2.0') });
    await expect(approve(await team.open(), join(team.cwd, 'edited.entry'), second)).rejects.toMatchObject({
      code: 'bad-signature',
    });

    const { digest } = await team.publish('other@1.1.0', api({ equipment: ['dry'] }));
    const forged = join(
      team.folder,
      await team.forge(LOG, { kind: 'publish', version: '1.1.0', digest, comparedWith: '1.0.0' }, [team.key]),
    );
    team.write({ 'sly.entry': readFileSync(forged) });
    rmSync(forged);
    await expect(approve(await team.open(), join(team.cwd, 'sly.entry'), second)).rejects.toMatchObject({
      code: 'bump-too-small',
    });

    await deploy(await team.open(), 'loads', '1.0.0', { key: team.key, environment: 'production' });
    await expect(approve(await team.open(), file, second)).rejects.toMatchObject({ code: 'stale-proposal' });
  });
});
