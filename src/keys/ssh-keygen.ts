// Keys with a passphrase, and keys in ssh-agent, are left to ssh-keygen: Waybill never sees their secret.
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { NAMESPACE, parseSignature, type SshSignature } from '../registry/signatures/ssh-signature.js';
import { InputError, messageOf } from '../support/errors.js';
import { runProgram } from '../support/programs.js';
import { temporaryFolder } from '../support/temporary.js';

/** `keyText` is a public key or an encrypted private key, so the copy made here exposes nothing. */
export async function signWithSshKeygen(keyText: string, name: string, message: Uint8Array): Promise<SshSignature> {
  const folder = await temporaryFolder('sign');
  const [keyPath, messagePath] = [join(folder, 'key'), join(folder, 'entry')];
  try {
    await writeFile(keyPath, keyText, { mode: 0o600 });
    // The message goes by file, which leaves the terminal free for the passphrase.
    await writeFile(messagePath, message);
    const args = ['-q', '-Y', 'sign', '-n', NAMESPACE, '-f', keyPath, messagePath];
    const running = runProgram('ssh-keygen', args, { interactive: process.stdin.isTTY });
    const { code, stderr } = await running.catch((cause: unknown) => {
      throw new InputError(
        'no-ssh-keygen',
        `${name}: this key needs ssh-keygen, which did not start: ${messageOf(cause)}`,
        {
          remedy: 'Install OpenSSH 8.2 or later.',
          cause,
        },
      );
    });
    const written = code === 0 ? await readFile(`${messagePath}.sig`, 'utf8') : '';
    const signature = parseSignature(written.replaceAll('\r\n', '\n'));
    if (signature) return signature;
    const reason = stderr.trim().split('\n').at(-1)?.replaceAll(keyPath, name);
    throw new InputError('cannot-sign', `${name}: ssh-keygen could not sign: ${reason}`, {
      remedy:
        'Load the key into ssh-agent with ssh-add, or name the private key and type its passphrase in a terminal.',
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
