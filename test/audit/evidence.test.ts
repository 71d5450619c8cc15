import { execFileSync } from 'node:child_process';
import { createHash, verify } from 'node:crypto';
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { createCheckpoint, createKey, deploy, verifyEvidence, writeEvidence } from '../../src/index.js';
import { run, scratch, waybill } from '../harness/cli.js';
import { snapshot } from '../harness/registry.js';
import { copyOf, edit, fleet, granted, timestampAuthority } from './support.js';

const QUESTION = { environment: 'production', at: '2025-01-15T10:00Z' };
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

let team;
let authority;
let folder;
let tools;
beforeAll(async () => {
  [team, authority] = [await fleet(), await timestampAuthority()];
  const key = await granted(team, 'ci', ['deploy'], 'ci"\n$(touch owned)');
  await deploy(await team.open(), 'fleet', '2.0.0', { key, environment: 'yard' });
  await team.ok('key', 'rotate', 'root', 'next.key');
  await team.ok('checkpoint', '--tsa', authority.url, '--key', 'next.key');
  await team.ok('evidence', 'fleet', '--env', 'production', '--at', '2025-01-15 05:00 -05:00');
  folder = join(team.cwd, 'evidence-fleet-production-2025-01-15T100000Z');
  tools = scratch();
  for (const name of ['ssh-keygen', 'sha256sum']) {
    symlinkSync(execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim(), join(tools, name));
  }
});

/** Runs a folder's script from elsewhere, with no program on PATH but the two. */
const script = (at, ...args) => run('/bin/sh', [join(at, 'verify.sh'), ...args], { cwd: tools, env: { PATH: tools } });

/** What a forger would do after an edit. */
function sumAgain(at) {
  const paths = Object.keys(snapshot(at)).filter((path) => path !== 'SHA256SUMS');
  writeFileSync(
    join(at, 'SHA256SUMS'),
    paths.map((path) => `${sha256(readFileSync(join(at, path)))}  ${path}\n`).join(''),
  );
}

test('the folder holds the answer, and verifies offline with the script and with Waybill', async () => {
  const files = snapshot(folder);
  expect(Object.keys(files).filter((path) => path.startsWith('documents/'))).toEqual([
    `documents/${team.releases[0].digest.slice(7)}.json`,
  ]);
  expect(files['report.txt']).toContain('Live in production at 2025-01-15T10:00:00.000Z: fleet@1.0.0');
  expect(files['report.txt']).toContain('recorded AFTER THE FACT');

  const copy = copyOf(folder);
  writeFileSync(join(copy, '.DS_Store'), '');
  expect(await script(copy, team.root)).toMatchObject({ code: 0, stderr: '' });
  expect((await run('bash', ['verify.sh'], { cwd: copy })).stdout).toContain('No root was given');
  expect((await run('sha256sum', ['-c', 'SHA256SUMS'], { cwd: copy })).code).toBe(0);
  const { timestamps } = await verifyEvidence(copy, { tsaCa: authority.certificate });
  expect(timestamps).toMatchObject([{ time: expect.any(String) }]);
});

test.each([
  ['with no argument', () => []],
  ['as "."', () => ['.']],
  ['as --registry', (copy) => ['--registry', copy]],
])('verify finds the folder %s', async (_, argsFor) => {
  const copy = copyOf(folder);
  writeFileSync(join(copy, '.DS_Store'), '');
  const { stdout } = await waybill(['verify', ...argsFor(copy), '--root', team.root], { cwd: copy });
  expect(stdout).toMatch(/^Verified: .*\nLive in production .*fleet@1\.0\.0\nRecorded after the fact/);
});

test('both take the founding root or its successor, and no other key', async () => {
  const { keys } = (await team.ok('key', 'list', '--format', 'json')).json();
  for (const { fingerprint: root, root: isRoot } of keys) {
    expect((await script(folder, root)).code).toBe(isRoot ? 0 : 3);
    expect((await waybill(['verify', folder, '--root', root])).code).toBe(isRoot ? 0 : 3);
  }
  expect((await script(folder, '')).code).toBe(3);
});

test('altering, extending or removing any one file fails both', async () => {
  const copy = copyOf(folder);
  const flipped = (bytes) => bytes.map((byte, index) => (index === 40 ? byte ^ 1 : byte));
  const paths = Object.keys(snapshot(folder));
  expect(paths).toHaveLength(16);
  for (const path of paths) {
    const original = readFileSync(join(copy, path));
    for (const content of [flipped(original), Buffer.concat([original, Buffer.from(' ')]), undefined]) {
      if (content) writeFileSync(join(copy, path), content);
      else rmSync(join(copy, path));
      await expect(verifyEvidence(copy), path).rejects.toMatchObject({ exitCode: 3 });
      expect((await script(copy)).code, path).not.toBe(0);
    }
    writeFileSync(join(copy, path), original);
  }
  expect((await script(copy)).code).toBe(0);
  writeFileSync(join(copy, 'documents/newer.json'), '{}');
  await expect(verifyEvidence(copy)).rejects.toThrow('documents/newer.json: it is no part of this evidence');
  expect((await script(copy)).code).toBe(3);
});

test('a forger who writes the digests again is caught by the signatures, the chains and the entries', async () => {
  const paths = Object.keys(snapshot(folder)).filter((path) => /\.entry$|^documents/.test(path));
  for (const path of paths) {
    const copy = copyOf(folder);
    edit(join(copy, path), (text) => text.replace(/"time": "2|parked/, '$&0'));
    sumAgain(copy);
    expect(await script(copy), path).toMatchObject({ code: 3, stderr: expect.stringContaining(path) });
    await expect(verifyEvidence(copy)).rejects.toThrow(path);
  }
});

test('a forger who removes an entry and writes the digests again breaks the chain', async () => {
  const gapped = copyOf(folder);
  rmSync(join(gapped, 'contracts/fleet/00000003.entry'));
  sumAgain(gapped);
  expect((await script(gapped)).stderr).toContain('00000004.entry breaks the chain');
});

test.each([
  ['report.txt', (text) => text.replace('fleet@1.0.0', 'fleet@2.0.0'), 'report.txt: the entries do not say this'],
  ['evidence.json', (text) => text.replace('"1.0.0"', '"2.0.0"'), 'evidence.json: the entries do not say this'],
  ['verify.sh', () => 'exit 0\n', 'verify.sh: it is not the script'],
  ['contracts/fleet/00000006.entry', undefined, 'the log was rolled back'],
])('Waybill works the answer out again, and finds a forged %s', async (path, change, complaint) => {
  const copy = copyOf(folder);
  if (change) edit(join(copy, path), change);
  else rmSync(join(copy, path));
  sumAgain(copy);
  await expect(verifyEvidence(copy)).rejects.toThrow(complaint);
});

describe('the script refuses', () => {
  let other;
  let ci;
  let stranger;
  let honest;
  beforeAll(async () => {
    other = await fleet();
    [ci, stranger] = [await granted(other, 'ci', ['publish']), await createKey(join(other.cwd, 'stranger.key'))];
    honest = (await writeEvidence(await other.open(), 'fleet', { ...QUESTION, output: scratch() })).output;
  });

  test.each([
    [
      "a stranger's entry",
      () => other.forge('contracts/fleet', { kind: 'yank', version: '1.0.0', reason: 'forged' }, [stranger]),
    ],
    [
      'a trust entry that no root signed',
      () => other.forge('trust', { kind: 'grant-root', key: { name: 'ci', publicKey: ci.publicKey } }, [ci]),
    ],
  ])('%s', async (_, forge) => {
    const [copy, path] = [copyOf(honest), await forge()];
    writeFileSync(join(copy, path), readFileSync(join(other.folder, path)));
    sumAgain(copy);
    expect(await script(copy)).toMatchObject({ code: 3, stderr: expect.stringContaining(path) });
  });
});

test('that nothing was live is evidence too, and the registry can be held to a folder', async () => {
  const other = await fleet();
  expect(await other.cli('evidence', 'fleet', '--at', '2024-06-01', '-o', 'none')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('(that whole day in UTC): no version of fleet'),
  });
  expect((await script(join(other.cwd, 'none'))).code).toBe(0);
  expect((await other.ok('verify', 'none')).stdout).toContain('the last entries could have been left out');
  await createCheckpoint(await other.open(), { key: other.key });
  expect((await other.ok('verify', '--since', 'none')).stdout).toContain('1 entry added');
  rmSync(join(other.folder, 'checkpoints'), { recursive: true });
  rmSync(join(other.folder, 'contracts/fleet/00000005.entry'));
  expect((await other.cli('verify', '--since', 'none')).code).toBe(3);
});

test('evidence replaces nothing, and leaves nothing when it fails', async () => {
  const registry = await team.open();
  await expect(writeEvidence(registry, 'fleet', { ...QUESTION, output: folder })).rejects.toMatchObject({
    code: 'folder-in-use',
  });
  const output = join(scratch(), 'new');
  await expect(writeEvidence(registry, 'fleet', { at: '2999-01-01', output })).rejects.toThrow('in the future');
  await expect(writeEvidence(registry, 'flee', { ...QUESTION, output })).rejects.toThrow('no contract named');
  expect(existsSync(output)).toBe(false);
});

test('a release is exported as an in-toto statement in a DSSE envelope', async () => {
  const args = ['evidence', 'fleet@1.0.0', '--dsse', '-o', 'release.intoto.jsonl', '--format', 'json'];
  const { publicKeyPem } = (await team.ok(...args, '--key', 'next.key')).json();
  const { payloadType, payload, signatures } = JSON.parse(readFileSync(join(team.cwd, 'release.intoto.jsonl'), 'utf8'));
  const statement = Buffer.from(payload, 'base64');
  const signed = Buffer.from(`DSSEv1 28 application/vnd.in-toto+json ${statement.length} ${statement}`);
  expect(payloadType).toBe('application/vnd.in-toto+json');
  expect(verify(null, signed, publicKeyPem, Buffer.from(signatures[0].sig, 'base64'))).toBe(true);
  expect(JSON.parse(String(statement))).toMatchObject({
    _type: 'https://in-toto.io/Statement/v1',
    subject: [{ name: 'fleet@1.0.0', digest: { sha256: sha256((await team.ok('show', 'fleet@1.0.0')).stdout) } }],
    predicate: { root: team.root, entry: 'contracts/fleet/00000001.entry' },
  });
  expect((await team.cli(...args, '--key', 'ci.key')).json().error.code).toBe('key-not-granted');
  expect((await team.cli(...args, '--key', 'next.key.pub')).json().error.code).toBe('cannot-sign');
});
