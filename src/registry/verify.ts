import { mapInBatches } from '../support/batches.js';
import { checkHead } from './chain.js';
import { type Contract, documentsOf } from './contract.js';
import { type Heads, headOf } from './entry.js';
import { fault } from './faults.js';
import {
  CHECKPOINT_LOG,
  CONTRACTS_FOLDER,
  contractOfLog,
  entryNumberOf,
  entryPath,
  isName,
  TRUST_LOG,
} from './names.js';
import type { Pin, Registry } from './registry.js';

export interface Verification {
  root: string;
  /** False when no root was given: the registry agrees with itself, and anyone could have made it. */
  rootPinned: boolean;
  contracts: number;
  /** False where the storage cannot list: a contract that neither the index nor a checkpoint names went unseen. */
  listed: boolean;
  entries: number;
  documents: number;
  /** Entries of stolen keys, which have no effect. */
  disowned: string[];
  heads: Heads;
}

/** Readers pass over files with other names, so one that looks like an entry could mislead a person. */
async function checkNoStrayEntries(registry: Registry, logs: string[]): Promise<void> {
  const remedy = 'Remove it, or restore its name.';
  for (const name of (await registry.storage.list(CONTRACTS_FOLDER)) ?? []) {
    if (isName(name) || name.startsWith('.') || /\.(md|db|ini)$/i.test(name)) continue;
    throw fault('stray-file', `${CONTRACTS_FOLDER}/${name}`, 'no contract can have this name', remedy);
  }
  await mapInBatches(logs, 8, async (log) => {
    const stray = (await registry.storage.list(log))?.find((name) => /\.entry$/i.test(name) && !entryNumberOf(name));
    if (stray) throw fault('stray-file', `${log}/${stray}`, 'no entry can have this name', remedy);
  });
}

/** Checks every signature, link, grant and document. Throws VerificationError, naming the first file at fault. */
export async function verifyRegistry(given: Registry, options: { pins?: Pin[] } = {}): Promise<Verification> {
  const registry = given.thorough(options.pins);
  // Checkpoints come first: the logs that they name can only have grown by the time that we read them.
  const checkpoints = await registry.checkpoints();
  const trust = await registry.trust();

  // A log that is named anywhere is read even when its folder is gone.
  const named = [
    ...registry.pins.map(({ heads }) => heads ?? {}),
    ...checkpoints.flatMap(({ body, disowned }) => (disowned ? [] : [body.heads])),
    ...[...trust.keys.values()].flatMap(({ ends }) => ends.map(({ logs }) => logs)),
  ].flatMap((byLog) => Object.keys(byLog).flatMap((log) => contractOfLog(log) ?? []));
  const names = [...new Set([...(await registry.contractNames()), ...named])].sort();
  const all = await mapInBatches(names, 8, (name): Promise<Contract> => registry.contractOrEmpty(name, trust));
  const contracts = all.filter(({ entries }) => entries.length > 0);

  const logs = new Map(
    [trust.entries, checkpoints, ...contracts.map(({ entries }) => entries)].flatMap((entries) =>
      entries[0] ? [[entries[0].body.log, entries] as const] : [],
    ),
  );
  for (const { body, disowned } of checkpoints) {
    for (const [log, head] of Object.entries(disowned ? {} : body.heads)) {
      checkHead(log, logs.get(log) ?? [], head, entryPath(CHECKPOINT_LOG, body.number));
    }
  }
  await checkNoStrayEntries(registry, [...new Set([TRUST_LOG, ...logs.keys()])]);

  const documents = contracts.flatMap(documentsOf);
  await mapInBatches(documents, 4, async (document) => (await registry.documentBytes(document)).length);

  const judged = [...checkpoints, ...contracts.flatMap(({ entries }) => entries)];
  return {
    root: trust.root,
    rootPinned: registry.pins.some(({ root }) => root !== undefined),
    contracts: contracts.length,
    listed: (await registry.storage.list(TRUST_LOG)) !== undefined,
    entries: trust.entries.length + judged.length,
    documents: new Set(documents.map(({ digest }) => digest)).size,
    disowned: judged.filter(({ disowned }) => disowned).map(({ path }) => path),
    heads: Object.fromEntries(
      [...logs].flatMap(([log, entries]) => entries.slice(-1).map((last) => [log, headOf(last)])),
    ),
  };
}
