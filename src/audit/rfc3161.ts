// RFC 3161 timestamps. OpenSSL does the ASN.1 and the certificates, with the commands that an auditor would use.
import { execFile } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fault } from '../registry/faults.js';
import { InputError, messageOf, systemCodeOf } from '../support/errors.js';
import { readBytes } from '../support/files.js';
import { temporaryFolder } from '../support/temporary.js';
import { encodingOf } from '../support/text.js';

const TIMEOUT = 30_000;
const MAX_REPLY_BYTES = 1 << 20;

interface OpensslResult {
  ok: boolean;
  output: Buffer;
  complaint: string;
}

/** Runs `openssl ts` in a folder that holds `files`. */
async function opensslTs(args: string[], files: Record<string, string | Uint8Array> = {}): Promise<OpensslResult> {
  const cwd = await temporaryFolder('timestamp');
  try {
    for (const [name, bytes] of Object.entries(files)) await writeFile(join(cwd, name), bytes);
    return await new Promise((done, fail) => {
      execFile('openssl', ['ts', ...args], { cwd, encoding: 'buffer', timeout: TIMEOUT }, (error, output, stderr) => {
        if (systemCodeOf(error) === 'ENOENT') {
          const remedy = 'Install OpenSSL 3 or later, and put it on PATH.';
          fail(new InputError('no-openssl', 'timestamps need the openssl command, which was not found', { remedy }));
        }
        const reason = /:error:\w+:[^:]*:[^:]*:([^:]*):.*?(Verify error:.*)?$/m.exec(String(stderr));
        done({ ok: !error, output, complaint: reason?.[2] ?? reason?.[1] ?? 'OpenSSL refuses it' });
      });
    });
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

function hexOf(digest: string): string {
  return digest.slice('sha256:'.length);
}

/** What a reply says, whoever signed it. Undefined when it holds no token. */
async function readReply(reply: Uint8Array): Promise<{ hex: string; time: string; nonce?: string } | undefined> {
  // With -token_out, only the signed part is printed.
  const { ok, output } = await opensslTs(['-reply', '-in', 'reply', '-token_out', '-text'], { reply });
  const text = String(output).replaceAll('\r', '');
  const [, dump = '', time = ''] =
    /^Hash Algorithm: sha256\nMessage data:\n(.*\n.*)\nSerial number: .*\nTime stamp: (.*)$/m.exec(text) ?? [];
  const hex = dump.replace(/^ +\d+ - (.{47}).*$/gm, '$1').replace(/[\s-]/g, '');
  const parsed = new Date(time).toJSON();
  return ok && parsed ? { hex, time: parsed, nonce: nonceIn(text) } : undefined;
}

function nonceIn(text: string): string | undefined {
  return /^Nonce: (0x\w+)/m.exec(text)?.[1];
}

/** Asks a timestamp authority to sign a digest. Only the digest and a random number are sent. */
export async function requestTimestamp(address: string, digest: string): Promise<{ reply: Uint8Array; time: string }> {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new InputError('usage', 'the timestamp authority must be an http or https address');
  }
  const failure = (problem: string, cause?: unknown): InputError =>
    new InputError(
      'no-timestamp',
      `the timestamp authority at ${new URL(address).host} gave no timestamp: ${problem}`,
      {
        remedy: 'Nothing was recorded. Check the address, or run the command again.',
        cause,
      },
    );
  const { output: query } = await opensslTs(['-query', '-digest', hexOf(digest), '-sha256', '-cert']);
  const asked = await opensslTs(['-query', '-in', 'query', '-text'], { query });
  const headers = { 'content-type': 'application/timestamp-query' };
  const request = { url: new URL(address), method: 'POST', headers, body: query } as const;
  const { exchange } = await import('../support/http.js');
  const { status, body: reply } = await exchange(request, MAX_REPLY_BYTES).catch((cause: unknown) => {
    throw failure(messageOf(cause), cause);
  });
  if (status < 200 || status >= 300) throw failure(`it answered ${status}`);
  const token = await readReply(reply);
  if (!token) throw failure('it refused, or its answer is not an RFC 3161 reply');
  if (token.hex !== hexOf(digest) || token.nonce !== nonceIn(String(asked.output))) {
    throw failure('its answer is for another request');
  }
  return { reply, time: token.time };
}

/** As PEM, from a file in PEM or DER form. A fault in it is the user's input, and says nothing of a timestamp. */
async function readCertificates(file: string): Promise<string> {
  const bytes = await readBytes(file);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)/g)].map(([, base64 = '']) =>
    Buffer.from(base64, 'base64'),
  );
  try {
    return (blocks.length > 0 ? blocks : [bytes]).map((der) => new X509Certificate(der).toString()).join('');
  } catch (cause) {
    throw new InputError('bad-certificate', `${file}: it holds no certificate, or a damaged one`, {
      remedy: "Give the authority's root certificate, in PEM or DER form.",
      cause,
    });
  }
}

/** The time at which an authority, certified by a root in `caFile`, saw `digest`. Throws VerificationError. */
export async function verifyTimestamp(
  path: string,
  reply: Uint8Array,
  digest: string,
  caFile: string,
): Promise<string> {
  const roots = await readCertificates(caFile);
  const remedy = "Check that --tsa-ca holds the authority's root certificate. If it does, do not rely on this time.";
  const token = await readReply(reply);
  if (!token) throw fault('bad-timestamp', path, 'it is not an RFC 3161 timestamp', remedy);
  // Evidence outlives certificates, so they are judged as of the timestamp.
  const asOf = String(Math.floor(Date.parse(token.time) / 1000));
  const args = ['-verify', '-digest', hexOf(digest), '-in', 'reply', '-CAfile', 'roots', '-attime', asOf];
  const { ok, complaint } = await opensslTs(args, { reply, roots });
  if (ok) return token.time;
  throw fault('bad-timestamp', path, `the timestamp does not verify: ${complaint}`, remedy);
}
