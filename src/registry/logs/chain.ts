// Turns the files of one log into entries: intact, signed, and each in its place. Who may sign is judged elsewhere.
import { digestOf, utf8 } from '../../support/bytes.js';
import { VerificationError } from '../../support/errors.js';
import type { Entry, Head } from '../entries/entry.js';
import { parseBody, splitEntryFile } from '../entries/entry-file.js';
import { fault } from '../faults.js';
import { entryPath } from '../names.js';
import { SIGNATURE_LENGTH, type SshSignature, signatureHolds } from '../signatures/ssh-signature.js';

/**
 * A key's latest signature in a log covers, through the hash chain, every earlier entry that names the key, and its
 * holder checked those before signing. So `latest` proves who wrote each entry with one signature check for each key.
 * `every` checks all signatures, for audits and to find the entry at fault.
 */
export type SignatureDepth = 'latest' | 'every';

const BATCH = 128;

interface Signed {
  entry: Entry;
  signature: SshSignature;
  message: Uint8Array;
}

export function badSignature(path: string): VerificationError {
  return fault('bad-signature', path, 'it was changed after it was signed');
}

/** `strict` throws at any bad signature. The others only note it if the same key validly signed a later entry. */
async function check(
  log: string,
  known: Entry[],
  files: Uint8Array[],
  depth: SignatureDepth | 'strict',
): Promise<Entry[]> {
  const entries = [...known];
  const latestByKey = new Map<string, Signed>();
  const checkSignature = async ({ entry, signature, message }: Signed): Promise<void> => {
    if (await signatureHolds(signature, message)) return;
    entry.badSignatures = [...(entry.badSignatures ?? []), signature.publicKey];
  };
  // Other threads check one batch of signatures while this one parses the next.
  let [earlier, current]: [Promise<void>[], Promise<void>[]] = [[], []];
  for (const bytes of files) {
    const path = entryPath(log, entries.length + 1);
    const { json, signatures } = splitEntryFile(path, bytes);
    const message = bytes.subarray(0, bytes.length - signatures.length * SIGNATURE_LENGTH);
    if (depth === 'strict') await demandSignatures(path, signatures, message);
    const entry = {
      path,
      hash: await digestOf(bytes),
      body: parseBody(path, log, json),
      signedBy: signatures.map(keyOf),
    };
    entries.push(entry);
    for (const signature of signatures) {
      const signed = { entry, signature, message };
      latestByKey.set(signature.publicKey, signed);
      if (depth === 'every') current.push(checkSignature(signed));
    }
    if (current.length < BATCH) continue;
    await Promise.all(earlier);
    [earlier, current] = [current, []];
  }
  await Promise.all(depth === 'latest' ? [...latestByKey.values()].map(checkSignature) : [...earlier, ...current]);
  for (const [publicKey, { entry }] of latestByKey) {
    if (entry.badSignatures?.includes(publicKey)) throw badSignature(entry.path);
  }

  for (let index = known.length; index < entries.length; index++) {
    checkLink(entries[index] as Entry, index + 1, entries[index - 1]);
  }
  return entries;
}

async function demandSignatures(path: string, signatures: SshSignature[], message: Uint8Array): Promise<void> {
  for (const signature of signatures) if (!(await signatureHolds(signature, message))) throw badSignature(path);
}

function keyOf({ publicKey }: SshSignature): string {
  return publicKey;
}

function checkLink({ path, body }: Entry, number: number, previous: Entry | undefined): void {
  if (body.number !== number) throw fault('misplaced-entry', path, `it was signed as entry ${body.number}`);
  if (previous && body.registry !== previous.body.registry) {
    throw fault('foreign-entry', path, `it and ${previous.path} belong to different registries`);
  }
  if (body.previous !== (previous?.hash ?? null)) {
    const problem = previous
      ? `it does not follow ${previous.path}: one of the two was replaced`
      : 'it is not a first entry';
    throw fault('broken-chain', path, problem);
  }
}

/** Checks `files`, which follow the entries already `known`, and returns the whole log. */
export async function extendChain(
  log: string,
  known: Entry[],
  files: Uint8Array[],
  depth: SignatureDepth,
): Promise<Entry[]> {
  try {
    return await check(log, known, files, depth);
  } catch (error) {
    // A changed entry shows as a broken link in the next one. Its own signature tells which is at fault.
    if (error instanceof VerificationError) await check(log, known, files, 'strict');
    throw error;
  }
}

/** One entry apart from its log, with every signature checked. `path` is where it was found. */
export async function readSingleEntry(path: string, log: string, bytes: Uint8Array): Promise<Entry> {
  const { json, signatures } = splitEntryFile(path, bytes);
  await demandSignatures(path, signatures, utf8(json));
  return { path, hash: await digestOf(bytes), body: parseBody(path, log, json), signedBy: signatures.map(keyOf) };
}

/** Checks that a log still holds a head. `witness` names who saw that head, for the message. */
export function checkHead(log: string, entries: Entry[], head: Head, witness: string): void {
  const path = entryPath(log, head.number);
  const entry = entries[head.number - 1];
  const remedy = "Use a copy that is up to date, or have the registry's owners restore the entry from git or a mirror.";
  if (!entry) throw fault('rolled-back', path, `it is gone, but ${witness} names it: the log was rolled back`, remedy);
  if (entry.hash !== head.hash) {
    throw fault('forked', path, `it is not the entry that ${witness} names: the log was replaced or forked`, remedy);
  }
}
