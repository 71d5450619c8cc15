import { mapInBatches } from '../support/batches.js';
import { isSystemFile } from '../support/system-files.js';
import { type Heads, headOf } from './entries/entry.js';
import { fault } from './faults.js';
import { checkpointsInEffect, holdToCheckpoints, pastCheckpoints } from './logs/checkpoints.js';
import { CONTRACTS_FOLDER, entryNumberOf, isName, TRUST_LOG } from './names.js';
import type { Pin, Registry } from './registry.js';
import { type Remarks, remarksOn } from './remarks.js';
import { documentsOf } from './state/contract.js';
import { checkRegistrations } from './state/registration-fault.js';

export interface Verification extends Remarks {
  root: string;
  /** False when no root was given: the registry agrees with itself, and anyone could have made it. */
  rootPinned: boolean;
  contracts: number;
  /** False where the storage cannot list: a contract that neither the index nor a checkpoint names went unseen. */
  listed: boolean;
  entries: number;
  documents: number;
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
    const names = (await registry.storage.list(log))?.filter((name) => !isSystemFile(name));
    const stray = names?.find((name) => /\.entry$/i.test(name) && !entryNumberOf(name));
    if (stray) throw fault('stray-file', `${log}/${stray}`, 'no entry can have this name', remedy);
  });
}

/** Checks every signature, link, grant and document. Throws VerificationError, naming the first file at fault. */
export async function verifyRegistry(
  given: Registry,
  options: {
    pins?: Pin[];
    /** @internal For a copy or a checkpoint, which one consumer's wrong registration must not stop. */
    keepsBadRegistrations?: boolean;
  } = {},
): Promise<Verification> {
  const registry = given.thorough(options.pins);
  // Checkpoints come first: the logs that they name can only have grown by the time that we read them.
  const checkpointLog = await registry.checkpointLog();
  const checkpoints = checkpointsInEffect(checkpointLog);
  const trust = await registry.trust();
  holdToCheckpoints(TRUST_LOG, trust.entries, checkpoints);
  const names = await registry.expectedContractNames({ trust, checkpoints });
  const all = await mapInBatches(names, 8, (name) => registry.contractUnder(name, { trust, checkpoints }));
  const contracts = all.filter(({ entries }) => entries.length > 0);

  if (!options.keepsBadRegistrations) for (const contract of contracts) checkRegistrations(contract);

  const logs = new Map(
    [trust.entries, checkpointLog, ...contracts.map(({ entries }) => entries)].flatMap((entries) =>
      entries[0] ? [[entries[0].body.log, entries] as const] : [],
    ),
  );
  await checkNoStrayEntries(registry, [...logs.keys()]);

  const documents = contracts.flatMap(documentsOf);
  await mapInBatches(documents, 4, async (document) => (await registry.documentBytes(document)).length);

  return {
    root: trust.root,
    rootPinned: registry.pins.some(({ root }) => root !== undefined),
    contracts: contracts.length,
    listed: (await registry.storage.list(TRUST_LOG)) !== undefined,
    entries: [...logs.values()].reduce((sum, { length }) => sum + length, 0),
    documents: new Set(documents.map(({ digest }) => digest)).size,
    ...remarksOn(logs, pastCheckpoints(checkpoints)),
    heads: Object.fromEntries(
      [...logs].flatMap(([log, entries]) => entries.slice(-1).map((last) => [log, headOf(last)])),
    ),
  };
}
