import { mkdir, readdir, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { CheckpointLogEvent, Entry } from '../../registry/entries/entry.js';
import { fault } from '../../registry/faults.js';
import {
  type CheckpointEntry,
  checkpointsInEffect,
  judgeSingleCheckpoint,
  missedEntries,
  pastCheckpoints,
} from '../../registry/logs/checkpoints.js';
import { checkName, contractLog, documentPath, timestampPath } from '../../registry/names.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract } from '../../registry/state/contract.js';
import type { JudgedEntry } from '../../registry/trust/authority.js';
import type { Trust } from '../../registry/trust/trust.js';
import { mapInBatches } from '../../support/batches.js';
import { InputError, systemCodeOf } from '../../support/errors.js';
import { fileError } from '../../support/files.js';
import { isSystemFile } from '../../support/system-files.js';
import { temporaryPathBeside } from '../../support/temporary.js';
import { timeSpanOf } from '../../support/time.js';
import { lookup } from '../lookup/lookup.js';
import { deriveEvidence, type Files } from './derive.js';
import { type EvidenceRecord, SCRIPT_FILE } from './record.js';

export interface EvidenceOptions {
  at: string | Date;
  environment?: string;
  /** A folder that is absent or empty. By default it is named after the question. */
  output?: string;
}

/** How many checkpoints after the time in question are searched for one with a timestamp. */
const TIMESTAMP_SEARCH = 200;

/** The first checkpoint after `time` that has a timestamp, or else the first after `time`. */
async function closingCheckpoint(registry: Registry, usable: Entry[], time: string): Promise<Entry[]> {
  const later = usable.filter(({ body }) => body.time >= time).slice(0, TIMESTAMP_SEARCH);
  for (const checkpoint of later) if (await registry.storage.read(timestampPath(checkpoint.hash))) return [checkpoint];
  return later.slice(0, 1);
}

/** The closing checkpoint, the latest, and each that missed one of the contract's entries. */
async function chooseCheckpoints(
  registry: Registry,
  trust: Trust,
  checkpointLog: JudgedEntry<CheckpointLogEvent>[],
  contract: Contract,
  time: string,
): Promise<Entry[]> {
  const past = pastCheckpoints(checkpointsInEffect(checkpointLog));
  const missing = new Set(
    [...missedEntries(contractLog(contract.name), contract.entries, past).values()].map(({ checkpoint }) => checkpoint),
  );
  const witnesses = past.filter(({ path }) => missing.has(path));
  // Only the whole log shows whether a rotated or revoked key's checkpoint still counts, and that log may be long.
  const isUsableAlone = (checkpoint: CheckpointEntry): boolean => !!judgeSingleCheckpoint(trust, checkpoint);
  if (!witnesses.every(isUsableAlone)) return checkpointLog;
  const usable = past.filter(isUsableAlone);
  return [...witnesses, ...(await closingCheckpoint(registry, usable, time)), ...usable.slice(-1)];
}

async function checkUnused(folder: string): Promise<void> {
  const names = await readdir(folder).catch((cause: unknown) => {
    if (systemCodeOf(cause) === 'ENOENT') return [];
    throw fileError('write', folder, cause);
  });
  if (names.every(isSystemFile)) return;
  throw new InputError('folder-in-use', `${folder}: the folder is not empty, and evidence never replaces a file`, {
    remedy: 'Name another with -o.',
  });
}

async function writeWhole(folder: string, files: Files): Promise<void> {
  const temporary = temporaryPathBeside(resolve(folder));
  try {
    for (const [path, bytes] of files) {
      await mkdir(dirname(join(temporary, path)), { recursive: true });
      await writeFile(join(temporary, path), bytes, { mode: path === SCRIPT_FILE ? 0o777 : 0o666 });
    }
    for (const name of await readdir(folder).catch(() => [])) if (isSystemFile(name)) await rm(join(folder, name));
    // Windows does not rename onto an empty folder.
    if (process.platform === 'win32') await rmdir(folder).catch(() => {});
    await rename(temporary, resolve(folder));
  } catch (cause) {
    await rm(temporary, { recursive: true, force: true }).catch(() => {});
    throw fileError('write', folder, cause);
  }
}

/** Writes a folder that answers which versions were live, and that can be checked offline, with or without Waybill. */
export async function writeEvidence(
  registry: Registry,
  name: string,
  { at, environment, output }: EvidenceOptions,
): Promise<EvidenceRecord & { output: string }> {
  const span = timeSpanOf(at);
  if (Date.parse(span.first) > Date.now()) {
    throw new InputError('bad-time', `${span.first} is in the future`, { remedy: 'Ask about a time that has passed.' });
  }
  if (environment !== undefined) checkName('environment', environment);
  const question = { contract: name, environment, at: span.wholeDay ? span.first.slice(0, 10) : span.first };
  const parts = ['evidence', checkName('contract', name), environment, question.at.replace(/:|\.000/g, '')];
  const folder = output ?? parts.filter(Boolean).join('-');
  await checkUnused(folder);

  // A log is read before the logs whose heads it names. They only grow, so they will hold those heads.
  const checkpointLog = await registry.checkpointLog();
  const contract = await registry.contract(name);
  const trust = await registry.trust();
  const checkpoints = await chooseCheckpoints(registry, trust, checkpointLog, contract, span.last);
  const given: Files = new Map();
  await mapInBatches([...trust.entries, ...contract.entries, ...checkpoints], 32, async ({ path }) => {
    const bytes = await registry.storage.read(path);
    if (!bytes) throw fault('gap', path, 'it went missing while it was read');
    given.set(path, bytes);
  });
  for (const path of checkpoints.map(({ hash }) => timestampPath(hash))) {
    const reply = await registry.storage.read(path);
    if (reply) given.set(path, reply);
  }
  for (const { digest, published, disowned } of lookup(contract, question).versions) {
    if (!disowned) given.set(documentPath(digest), await registry.documentBytes({ digest, entry: published.entry }));
  }

  const pins = [...registry.pins, { source: registry.location, heads: contract.heads }];
  const { record, files } = await deriveEvidence(registry.location, question, given, pins);
  await writeWhole(folder, files);
  return { output: folder, ...record };
}
