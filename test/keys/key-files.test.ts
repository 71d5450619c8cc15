import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadKey } from '../../src/index.js';
import { run, scratch, waybill, waybillOk } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const SIGNATURE = '-----BEGIN SSH SIGNATURE-----';

async function sshKeygen(cwd, args, options = {}) {
  const result = await run('ssh-keygen', args, { cwd, ...options });
  expect(result.code, result.stderr).toBe(0);
  return result.stdout;
}

async function withOwnKey(passphrase, type = 'ed25519') {
  const cwd = scratch({ 'api.json': api(), askpass: `#!/bin/sh\necho '${passphrase}'\n` });
  chmodSync(join(cwd, 'askpass'), 0o700);
  await sshKeygen(cwd, ['-q', '-t', type, '-N', passphrase, '-f', 'id']);
  return { cwd, askpass: { SSH_ASKPASS: join(cwd, 'askpass'), SSH_ASKPASS_REQUIRE: 'force' } };
}

async function expectMainLoop(cwd, env) {
  await waybillOk(['init'], { cwd, env });
  await waybillOk(['publish', 'loads', 'api.json'], { cwd, env });
  const [, fingerprint] = (await sshKeygen(cwd, ['-lf', 'id.pub'])).split(' ');
  expect((await waybillOk(['verify', '--root', fingerprint], { cwd })).stdout).toContain('Verified: 1 contract');
}

test('ssh-keygen reads the key that init makes, and verifies an entry', async () => {
  const team = await provider();
  const { entry } = await team.publish('loads', api());
  expect(statSync(team.keyFile).mode & 0o777).toBe(0o600);
  expect(await sshKeygen(team.cwd, ['-yf', 'root.key'])).toBe(readFileSync(`${team.keyFile}.pub`, 'utf8'));
  const [json, signature] = readFileSync(join(team.folder, entry), 'utf8').split(SIGNATURE);
  team.write({ signers: `root ${team.key.publicKey}\n`, signature: SIGNATURE + signature });
  const args = ['-Y', 'verify', '-f', 'signers', '-I', 'root', '-n', 'waybill', '-s', 'signature'];
  expect(await sshKeygen(team.cwd, args, { input: json })).toContain(`with ED25519 key ${team.root}`);
});

test.each([
  [['-n', 'waybill'], 0],
  [['-n', 'waybill', '-O', 'hashalg=sha256'], 0],
  [['-n', 'git'], 3],
])('an entry signed by ssh-keygen %j makes verify exit %i', async (flags, code) => {
  const team = await provider();
  const path = join(team.folder, (await team.publish('loads', api())).entry);
  const [json] = readFileSync(path, 'utf8').split(SIGNATURE);
  writeFileSync(path, json + (await sshKeygen(team.cwd, ['-Y', 'sign', '-f', 'root.key', ...flags], { input: json })));
  expect((await team.cli('verify')).code).toBe(code);
});

describe.each([
  ['as it is', (text) => text],
  ['with CRLF and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('an existing key %s', (_, save) => {
  test.each([
    ['without a passphrase', ''],
    ['with a passphrase', 'open sesame'],
  ])('works %s', async (_, passphrase) => {
    const { cwd, askpass } = await withOwnKey(passphrase);
    writeFileSync(join(cwd, 'id'), save(readFileSync(join(cwd, 'id'), 'utf8')));
    await expectMainLoop(cwd, { WAYBILL_KEY: 'id', ...askpass });
  });
});

test("a key's text works in place of its path, and a damaged one is never quoted", async () => {
  const { cwd } = await withOwnKey('');
  const text = readFileSync(join(cwd, 'id'), 'utf8');
  await expectMainLoop(cwd, { WAYBILL_KEY: text });
  const cut = await waybill(['yank', 'loads@1.0.0', '--reason', 'x'], {
    cwd,
    env: { WAYBILL_KEY: text.slice(0, 300) },
  });
  expect(cut).toMatchObject({
    code: 2,
    stderr: 'error: the key: the key is damaged: it is cut short, or is not base64\nCopy it again, whole.\n',
  });
});

describe('a secret that was stored in another form', () => {
  let cwd;
  let text;
  beforeAll(async () => {
    ({ cwd } = await withOwnKey(''));
    text = readFileSync(join(cwd, 'id'), 'utf8');
  });

  test.each([
    ['escaped line ends', '\\n'],
    ['spaces for line ends', ' '],
  ])('is read with %s', async (_, lineEnd) => {
    const { fingerprint } = await loadKey(text);
    expect(await loadKey(text.replaceAll('\n', lineEnd))).toMatchObject({ fingerprint });
  });

  test.each([
    ['in base64', () => btoa(text)],
    ['without its first and last lines', () => text.split('\n').slice(1, -2).join('')],
  ])('is refused %s, and is not shown', async (_, secret) => {
    const { code, stderr } = await waybill(['init'], { cwd, env: { WAYBILL_KEY: secret() } });
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/^error: the key: this is not an OpenSSH Ed25519 key\n.*\n$/),
    ]);
  });
});

test('a public key may follow a comment, and a file of several is refused', async () => {
  const { keyFile, root } = await provider();
  const line = readFileSync(`${keyFile}.pub`, 'utf8');
  const cwd = scratch({ 'ssh-keys/my key': `# for releases\r\r${line}`, two: line + line });
  expect(await loadKey(join(cwd, 'ssh-keys/my key'))).toMatchObject({ fingerprint: root, comment: 'root' });
  expect((await waybill(['init', '--key', 'ssh-keys/my key'], { cwd })).stderr).toContain('ssh-keygen could not sign');
  await expect(loadKey(join(cwd, 'two'))).rejects.toThrow('several keys');
});

test.each(['id', 'id.pub'])('a key in ssh-agent signs when named as %s', async (name) => {
  const { cwd, askpass } = await withOwnKey('open sesame');
  const socket = { SSH_AUTH_SOCK: join(cwd, 'agent') };
  const agent = spawn('ssh-agent', ['-D', '-a', socket.SSH_AUTH_SOCK]);
  onTestFinished(() => void agent.kill());
  await once(agent.stdout, 'data');
  expect((await run('ssh-add', ['id'], { cwd, env: { ...askpass, ...socket } })).code).toBe(0);
  await expectMainLoop(cwd, { WAYBILL_KEY: name, ...socket });
});

test('a wrong passphrase, or another type of key, exits 2 and writes no registry', async () => {
  const locked = await withOwnKey('open sesame');
  writeFileSync(join(locked.cwd, 'askpass'), '#!/bin/sh\necho wrong\n');
  const refused = await waybill(['init', '--key', 'id'], { cwd: locked.cwd, env: locked.askpass });
  expect(refused).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/id: ssh-keygen could not sign: .*passphrase/),
  });
  expect(existsSync(join(locked.cwd, 'registry'))).toBe(false);

  const { cwd } = await withOwnKey('', 'ecdsa');
  expect(await waybill(['init', '--key', 'id'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('type ecdsa-sha2'),
  });
});

describe('a private key is never made inside a registry', () => {
  test.each(['registry/root.key', 'link/keys/root.key'])('by init --key %s', async (key) => {
    const cwd = scratch({ 'registry/.keep': '' });
    symlinkSync(join(cwd, 'registry'), join(cwd, 'link'));
    expect(await waybill(['init', '--key', key], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('inside a registry'),
    });
    expect(Object.keys(snapshot(join(cwd, 'registry')))).toEqual(['.keep']);
  });

  test('by key create', async () => {
    expect((await (await provider()).cli('key', 'create', 'registry/trust/ci.key')).code).toBe(2);
  });
});

test('keys are kept from git, whether Waybill made them or not', async () => {
  const { cwd } = await withOwnKey('');
  await run('git', ['init'], { cwd });
  await waybillOk(['init', '--key', 'id'], { cwd });
  await waybillOk(['key', 'create', 'keys/my [ci] key'], { cwd });
  await run('git', ['add', '.'], { cwd });
  expect((await run('git', ['grep', '--cached', '-l', 'PRIVATE KEY'], { cwd })).stdout).toBe('');
  await run('git', ['add', '-f', 'id'], { cwd });
  expect((await waybill(['init', '--key', 'id', '--registry', 'other'], { cwd })).stderr).toContain(
    'git tracks this private key',
  );
});

test('init keeps its key in the config folder by default, is safe to repeat, and refuses a founded registry', async () => {
  const [cwd, config] = [scratch(), scratch()];
  const init = (...args) => waybill(['init', '--format', 'json', ...args], { cwd, env: { XDG_CONFIG_HOME: config } });
  const first = (await init()).json();
  expect(first).toMatchObject({ created: true, newKeyFile: join(config, 'waybill/id_ed25519') });
  expect((await init()).json()).toEqual({ registry: 'registry', root: first.root, created: false });
  expect((await init('--key', 'second.key')).json().error.code).toBe('registry-exists');
  expect(existsSync(join(cwd, 'second.key'))).toBe(false);
});
