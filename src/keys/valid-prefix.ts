// A thief can often add files to the registry too. Those must not block the revocation of the stolen key.

import type { Entry } from '../registry/entries/entry.js';
import { extendChain, readSingleEntry } from '../registry/logs/chain.js';
import { holdToPins } from '../registry/logs/log-reader.js';
import { entryNumberOf, entryPath } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Trust, TrustedKey } from '../registry/trust/trust.js';
import { VerificationError } from '../support/errors.js';

export interface ValidPrefix {
  entries: Entry[];
  /** The files after those, which no revocation can disown. */
  junk: string[];
}

function unlessRefused<Value>(attempt: Promise<Value>): Promise<Value | undefined> {
  return attempt.catch((error: unknown) => {
    if (error instanceof VerificationError) return undefined;
    throw error;
  });
}

async function filesOf({ storage }: Registry, log: string): Promise<{ path: string; bytes: Uint8Array }[]> {
  const numbers = ((await storage.list(log)) ?? []).flatMap((name) => entryNumberOf(name) || []);
  const files = [];
  for (const number of numbers.sort((left, right) => left - right)) {
    const path = entryPath(log, number);
    // A folder can have such a name too.
    files.push({ path, bytes: (await storage.read(path)) ?? new Uint8Array() });
  }
  return files;
}

/**
 * A log's valid entries, and the invalid files after them. If another key has signed an entry beyond an invalid file,
 * the log is damaged. That throws, since a cutoff at the damage would give up good entries.
 */
export async function validPrefix(
  registry: Registry,
  trust: Trust,
  log: string,
  suspects: TrustedKey[],
): Promise<ValidPrefix> {
  try {
    return { entries: await registry.chain(log), junk: [] };
  } catch (error) {
    if (!(error instanceof VerificationError)) throw error;
    const files = await filesOf(registry, log);
    let entries: Entry[] = [];
    for (const [index, { path }] of files.entries()) {
      if (path !== entryPath(log, index + 1)) break;
      // A file that fails alone may pass with the next, whose signature covers it.
      const pending = files.slice(entries.length, index + 1).map(({ bytes }) => bytes);
      entries = (await unlessRefused(extendChain(log, entries, pending, 'every'))) ?? entries;
    }
    holdToPins(log, entries, registry.pins);

    const isAnother = (publicKey: string): boolean =>
      trust.keys.get(publicKey)?.ends.length === 0 && !suspects.some((key) => key.publicKey === publicKey);
    const rest = files.slice(entries.length);
    for (const { path, bytes } of rest) {
      const { body, signedBy = [] } = (await unlessRefused(readSingleEntry(path, log, bytes))) ?? {};
      const isInPlace = body?.registry === trust.registryId && entryPath(log, body.number) === path;
      if (isInPlace && signedBy.some(isAnother)) throw error;
    }
    return { entries, junk: rest.map(({ path }) => path) };
  }
}
