// From a question and the registry's files to the whole folder. Writing and verifying evidence share this one way.
import type { JudgedEntry } from '../../registry/authority.js';
import { checkHead } from '../../registry/chain.js';
import type { CheckpointEvent, Entry } from '../../registry/entry.js';
import { fault } from '../../registry/faults.js';
import { CHECKPOINT_LOG, contractLog, TRUST_LOG } from '../../registry/names.js';
import { type Pin, Registry } from '../../registry/registry.js';
import type { Storage } from '../../storage/storage.js';
import { mapInBatches } from '../../support/batches.js';
import { digestOf, utf8 } from '../../support/bytes.js';
import { loneCheckpoint } from '../freshness.js';
import {
  type EvidenceRecord,
  type Question,
  RECORD_FILE,
  REPORT_FILE,
  recordOf,
  SCRIPT_FILE,
  SUMS_FILE,
} from './record.js';
import { reportOf } from './report.js';
import { SCRIPT } from './script.js';

/** By relative path, with forward slashes. */
export type Files = Map<string, Uint8Array>;

export function storageOf(location: string, files: Files): Storage {
  return {
    location,
    read: async (path) => files.get(path),
    create: async () => false,
    list: async (folder) => {
      const inside = [...files.keys()].filter((path) => path.startsWith(`${folder}/`));
      return [...new Set(inside.map((path) => path.slice(folder.length + 1).replace(/\/.*/, '')))];
    },
  };
}

/** As sha256sum writes it, in the order of the paths. */
async function sumsOf(files: Files): Promise<string> {
  const lines = await mapInBatches([...files.keys()].sort(), 64, async (path) => {
    const digest = await digestOf(files.get(path) as Uint8Array);
    return `${digest.slice('sha256:'.length)}  ${path}\n`;
  });
  return lines.join('');
}

/** Verifies the entries and documents among `given`, and returns every file that belongs in the folder. */
export async function deriveEvidence(
  location: string,
  question: Question,
  given: Files,
  pins: readonly Pin[],
): Promise<{ record: EvidenceRecord; files: Files; checkpoints: Entry[] }> {
  const registry = new Registry(storageOf(location, given), pins, 'every');
  const trust = await registry.trust();
  const contract = await registry.contract(question.contract);
  const logs = new Map<string, Entry[]>([
    [TRUST_LOG, trust.entries],
    [contractLog(contract.name), contract.entries],
  ]);

  const checkpoints: JudgedEntry<CheckpointEvent>[] = [];
  for (const path of [...given.keys()].filter((each) => each.startsWith(`${CHECKPOINT_LOG}/`)).sort()) {
    const checkpoint = await loneCheckpoint(trust, path, given.get(path) as Uint8Array);
    if (!checkpoint) throw fault('revoked-signer', path, 'it is signed by a key that was rotated or revoked');
    for (const [log, entries] of logs) {
      if (checkpoint.body.heads[log]) checkHead(log, entries, checkpoint.body.heads[log], path);
    }
    checkpoints.push(checkpoint);
  }

  const record = recordOf(question, contract, checkpoints, (path) => given.has(path));
  const kept = [...trust.entries, ...contract.entries, ...checkpoints].map(({ path }) => path);
  kept.push(...record.checkpoints.flatMap(({ timestamp }) => timestamp ?? []));
  const files: Files = new Map(kept.map((path) => [path, given.get(path) as Uint8Array]));
  for (const { document, digest, published } of record.versions) {
    if (document) files.set(document, await registry.documentBytes({ digest, entry: published.entry }));
  }
  files.set(RECORD_FILE, utf8(`${JSON.stringify(record, null, 2)}\n`));
  files.set(REPORT_FILE, utf8(reportOf(record)));
  files.set(SCRIPT_FILE, utf8(SCRIPT));
  files.set(SUMS_FILE, utf8(await sumsOf(files)));
  return { record, files, checkpoints };
}
