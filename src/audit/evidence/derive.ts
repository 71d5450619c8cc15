// Derives an evidence folder from a question and the registry's files. Writing and verifying both call this.

import type { Entry } from '../../registry/entries/entry.js';
import {
  type CheckpointEntry,
  checkpointsInEffect,
  holdToCheckpoints,
  judgeSingleCheckpoint,
  parseCheckpointFile,
} from '../../registry/logs/checkpoints.js';
import { CHECKPOINT_LOG, TRUST_LOG } from '../../registry/names.js';
import { type Pin, Registry } from '../../registry/registry.js';
import { withMissedMarked } from '../../registry/state/contract.js';
import type { Trust } from '../../registry/trust/trust.js';
import type { Storage } from '../../storage/storage.js';
import { mapInBatches } from '../../support/batches.js';
import { digestOf, utf8 } from '../../support/bytes.js';
import {
  type EvidenceFormat,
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

/** The folder holds a few checkpoints that can be judged alone, or else their whole log. */
async function checkpointsIn(
  registry: Registry,
  trust: Trust,
  given: Files,
): Promise<{ checkpoints: CheckpointEntry[]; entries: Entry[] }> {
  const checkpoints: CheckpointEntry[] = [];
  for (const path of [...given.keys()].filter((each) => each.startsWith(`${CHECKPOINT_LOG}/`)).sort()) {
    const checkpoint = judgeSingleCheckpoint(trust, await parseCheckpointFile(path, given.get(path) as Uint8Array));
    if (!checkpoint) {
      const entries = await registry.checkpointLog(trust);
      return { checkpoints: checkpointsInEffect(entries), entries };
    }
    checkpoints.push(checkpoint);
  }
  return { checkpoints, entries: checkpoints };
}

/**
 * Verifies the entries and documents among `given`, and returns every file that belongs in the folder. `format` is that
 * of a folder which exists. Its files may say less than the record that is returned.
 */
export async function deriveEvidence(
  location: string,
  { format, ...question }: Question & { format?: EvidenceFormat },
  given: Files,
  pins: readonly Pin[],
): Promise<{ record: EvidenceRecord; files: Files; checkpoints: Entry[] }> {
  const registry = new Registry(storageOf(location, given), pins, 'every');
  const trust = await registry.trust();
  const { checkpoints, entries: checkpointEntries } = await checkpointsIn(registry, trust, given);
  holdToCheckpoints(TRUST_LOG, trust.entries, checkpoints);
  const contract = await registry.existing(await registry.contractUnder(question.contract, { trust, checkpoints }));

  const hasFile = (path: string): boolean => given.has(path);
  const marked = recordOf(question, withMissedMarked(contract, checkpoints), checkpoints, hasFile);
  const record = format === 1 ? recordOf(question, contract, checkpoints, hasFile) : marked;
  const kept = [...trust.entries, ...contract.entries, ...checkpointEntries].map(({ path }) => path);
  kept.push(...record.checkpoints.flatMap(({ timestamp }) => timestamp ?? []));
  const files: Files = new Map(kept.map((path) => [path, given.get(path) as Uint8Array]));
  for (const { document, digest, published } of record.versions) {
    if (document) files.set(document, await registry.documentBytes({ digest, entry: published.entry }));
  }
  files.set(RECORD_FILE, utf8(`${JSON.stringify(record, null, 2)}\n`));
  files.set(REPORT_FILE, utf8(reportOf(record)));
  files.set(SCRIPT_FILE, utf8(SCRIPT));
  files.set(SUMS_FILE, utf8(await sumsOf(files)));
  return { record: { ...marked, format: record.format }, files, checkpoints };
}
