import { mapInBatches } from '../support/batches.js';
import { isSystemFile } from '../support/system-files.js';
import { type Entry, type Heads, headOf } from './entries/entry.js';
import { fault } from './faults.js';
import {
  checkpointsInEffect,
  heldToCheckpoints,
  pastCheckpoints,
  type TrustAndCheckpoints,
} from './logs/checkpoints.js';
import { CONTRACTS_FOLDER, entryNumberOf, isName, TRUST_LOG } from './names.js';
import type { Pin, Registry } from './registry.js';
import { type Remarks, remarksOn } from './remarks.js';
import { type Contract, documentsOf } from './state/contract.js';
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
  /** By contract, how many releases were imported. Absent when none was. */
  imported?: Record<string, number>;
  heads: Heads;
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

  const { checkpointLog, ...basis } = await verifyCheckpointsAndKeys(registry);
  const contracts = await verifyContractLogs(registry, basis);
  if (!options.keepsBadRegistrations) contracts.forEach(checkRegistrations);
  const logs = byLogName([basis.trust.entries, checkpointLog, ...contracts.map(({ entries }) => entries)]);
  await checkNoStrayEntries(registry, [...logs.keys()]);
  const documents = await verifyDocuments(registry, contracts);

  return {
    root: basis.trust.root,
    rootPinned: registry.pins.some(({ root }) => root !== undefined),
    contracts: contracts.length,
    listed: (await registry.storage.list(TRUST_LOG)) !== undefined,
    entries: [...logs.values()].reduce((sum, { length }) => sum + length, 0),
    documents: documents.size,
    ...countImported(contracts),
    ...remarksOn(logs, pastCheckpoints(basis.checkpoints)),
    heads: Object.fromEntries([...logs].map(([log, entries]) => [log, headOf(entries.at(-1) as Entry)])),
  };
}

/** Checkpoints are read first. Logs only grow, so a log that is read later must hold all that they saw. */
async function verifyCheckpointsAndKeys(registry: Registry) {
  const checkpointLog = await registry.checkpointLog();
  return { checkpointLog, ...heldToCheckpoints(await registry.trust(), checkpointsInEffect(checkpointLog)) };
}

async function verifyContractLogs(registry: Registry, basis: TrustAndCheckpoints): Promise<Contract[]> {
  const names = await registry.expectedContractNames(basis);
  const contracts = await mapInBatches(names, 8, (name) => registry.contractUnder(name, basis));
  return contracts.filter(({ entries }) => entries.length > 0);
}

function countImported(contracts: Contract[]): Pick<Verification, 'imported'> {
  const counts = contracts
    .map(({ name, releases }) => [name, releases.filter(({ imported }) => imported).length] as const)
    .filter(([, count]) => count > 0);
  return counts.length > 0 ? { imported: Object.fromEntries(counts) } : {};
}

/** Leaves out the logs that are empty. */
function byLogName(logs: Entry[][]): Map<string, Entry[]> {
  return new Map(logs.flatMap((entries) => (entries[0] ? [[entries[0].body.log, entries] as const] : [])));
}

/** Waybill ignores a file with a wrong name, but a person could take it for an entry. */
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

/** Returns their digests. */
async function verifyDocuments(registry: Registry, contracts: Contract[]): Promise<Set<string>> {
  const documents = contracts.flatMap(documentsOf);
  // Only the length is kept, so that the documents are never all in memory.
  await mapInBatches(documents, 4, async (document) => (await registry.documentBytes(document)).length);
  return new Set(documents.map(({ digest }) => digest));
}
