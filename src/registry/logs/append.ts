// Appends to a log: read it, decide what to record, sign, and create the file with the next number. Creating that file
// is the commit, so there are no locks: a writer who finds the number taken starts over.

import type { CreateOptions, Storage } from '../../storage/storage.js';
import { digestOf, sameBytes, utf8 } from '../../support/bytes.js';
import { DataFault } from '../../support/data-checks.js';
import { InputError, WaybillError } from '../../support/errors.js';
import { announceRecorded } from '../../support/recorded.js';
import { type UpgradeNotice, upgradeNoticeFor } from '../entries/additions.js';
import { type ContractEvent, type Entry, type EntryBody, FORMAT, type LogEvent } from '../entries/entry.js';
import { entryCheck } from '../entries/entry-checks.js';
import { bodyText, joinEntryFile, type SignedText } from '../entries/entry-file.js';
import { fault } from '../faults.js';
import { contractLog, contractOfLog, documentPath, entryPath, TRUST_LOG } from '../names.js';
import type { Registry } from '../registry.js';
import type { SshSignature } from '../signatures/ssh-signature.js';
import type { Contract } from '../state/contract.js';
import { describeAction, needsQuorum, type SignedAction, signedActionOf, wasGranted } from '../trust/authority.js';
import type { Trust } from '../trust/trust.js';
import { MAX_LEAD, nextTime } from './clock.js';
import { readLogFiles } from './log-files.js';
import { indexNames } from './name-index.js';
import { packsEndingAt, writePack } from './packs.js';
import { SeenHeads } from './seen-heads.js';

/** A private key, wherever it is held. */
export interface SigningKey {
  publicKey: string;
  fingerprint: string;
  /** The comment in its file, if any. */
  comment: string;
  sign(message: Uint8Array): Promise<SshSignature>;
  /** A bare Ed25519 signature. Absent for a key that ssh-keygen holds, which makes SSH signatures only. */
  signBare?(message: Uint8Array): Uint8Array;
}

/** An entry that was just written. */
export interface Receipt extends UpgradeNotice {
  entry: string;
  recordedAt: string;
}

/** An entry ready to be created, and the document that has to be there before it. */
export interface Draft extends SignedText {
  body: EntryBody;
  document?: Uint8Array;
  notice: UpgradeNotice;
}

const MAX_ATTEMPTS = 200;

export function checkMayWrite(
  trust: Trust,
  key: Pick<SigningKey, 'publicKey' | 'fingerprint'>,
  wanted: SignedAction,
): void {
  const trusted = trust.keys.get(key.publicKey);
  const [end] = trusted?.ends ?? [];
  if (end) {
    throw new InputError('key-ended', `the key ${key.fingerprint} was rotated or revoked in ${end.entry.path}`, {
      remedy: 'Sign with its successor, or ask a root to grant a new key.',
    });
  }
  if (trusted && wasGranted(trusted, wanted, trust.head.number)) return;
  const { action, log, consumer } = wanted;
  const contract = contractOfLog(log);
  const flags = [contract && `--contracts ${contract}`, `--actions ${action}`, consumer && `--consumers ${consumer}`];
  throw new InputError('key-not-granted', `the key ${key.fingerprint} may not ${describeAction(wanted)} in ${log}`, {
    remedy: `Use another --key, or have a root run: waybill key grant <public key file> ${flags.filter(Boolean).join(' ')}`,
  });
}

interface Position {
  registryId: string;
  log: string;
  entries: Entry[];
  time: string;
  trust?: Trust;
}

export async function signDraft(
  position: Position,
  event: LogEvent,
  keys: [SigningKey, ...SigningKey[]],
): Promise<Draft> {
  const { registryId, log, entries, time, trust } = position;
  const body: EntryBody = {
    format: FORMAT,
    registry: registryId,
    log,
    number: entries.length + 1,
    previous: entries.at(-1)?.hash ?? null,
    time,
    signer: keys[0].fingerprint,
    ...(log !== TRUST_LOG && { trust: trust?.head }),
    ...event,
  };
  const json = bodyText(body);
  try {
    // An entry can never be taken back, so one that readers would refuse must not be written.
    entryCheck(log, event.kind)?.(JSON.parse(json));
  } catch (error) {
    if (!(error instanceof DataFault)) throw error;
    throw new InputError('bad-entry', `cannot record this ${event.kind}: ${error.describe()}`, {
      remedy: 'Correct the value.',
    });
  }
  const signatures: SshSignature[] = [];
  for (const key of keys) signatures.push(await key.sign(utf8(json)));
  return { body, json, signatures, notice: upgradeNoticeFor(event, entries) };
}

export async function storeDocument(registry: Registry, bytes: Uint8Array, options?: CreateOptions): Promise<void> {
  const { storage } = registry;
  const path = documentPath(await digestOf(bytes));
  if (await storage.create(path, bytes, options)) return;
  const stored = await storage.read(path);
  if (!stored || !sameBytes(stored, bytes))
    throw fault('changed-document', path, 'its content does not match its name');
}

async function writePacks(storage: Storage, { log, number }: EntryBody): Promise<void> {
  try {
    for (const size of packsEndingAt(number)) {
      const files = await readLogFiles(storage, log, number - size + 1, 'cache');
      await writePack(storage, log, number, files.slice(0, size));
      await storage.flush?.();
    }
  } catch (error) {
    // The entry is recorded, and a missing pack only costs readers some requests.
    if (!(error instanceof WaybillError)) throw error;
  }
}

/** Undefined when another writer took the number first. */
export async function commit(registry: Registry, draft: Draft): Promise<Receipt | undefined> {
  const { storage } = registry;
  const { log, number, time } = draft.body;
  const contract = contractOfLog(log);
  if (draft.document) await storeDocument(registry, draft.document, { deferred: true });
  if (contract !== undefined && number === 1) await indexNames(storage, [contract]);
  const entry = entryPath(log, number);
  const bytes = joinEntryFile(draft);
  if (!(await storage.create(entry, bytes))) return undefined;
  announceRecorded(entry);
  await new SeenHeads(storage.localNotes, draft.body.registry).remember(log, { number, hash: await digestOf(bytes) });
  await writePacks(storage, draft.body);
  return { entry, recordedAt: time, ...draft.notice };
}

/** Commits what `prepare` drafts from a fresh read, again after each lost race. No draft means nothing to do. */
export async function append(
  registry: Registry,
  prepare: () => Promise<Draft | undefined>,
): Promise<Receipt | undefined> {
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const draft = await prepare();
    if (!draft) return undefined;
    const receipt = await commit(registry, draft);
    if (receipt) return receipt;
    await new Promise((resume) => setTimeout(resume, Math.random() * Math.min(10 * attempt, 250)));
  }
  throw new InputError('too-busy', `other writers to ${registry.location} came first ${MAX_ATTEMPTS} times`, {
    remedy: 'Nothing was recorded. Run the command again.',
  });
}

/** What to record in a contract's log, given its state and the entry's time. Undefined means nothing. */
export type Decide = (
  contract: Contract,
  time: string,
) => Promise<{ event: ContractEvent; document?: Uint8Array } | undefined>;

export async function draftForContract(
  registry: Registry,
  name: string,
  key: SigningKey,
  decide: Decide,
): Promise<(Draft & { signersNeeded: number }) | undefined> {
  const trustBefore = await registry.trust();
  const contract = await registry.contractOrEmpty(name, trustBefore);
  const time = await nextTime(contract.entries, MAX_LEAD);
  const decision = await decide(contract, time);
  if (!decision) return undefined;
  const { event, document } = decision;
  // The key may have been revoked during a long comparison. Its entry would then make the log fail verification.
  const mayBeOld = document !== undefined || contract.heads[TRUST_LOG]?.hash !== trustBefore.head.hash;
  const trust = mayBeOld ? await registry.trust() : trustBefore;
  const log = contractLog(name);
  checkMayWrite(trust, key, signedActionOf(log, event));
  const draft = await signDraft({ registryId: trust.registryId, log, entries: contract.entries, time, trust }, event, [
    key,
  ]);
  return { ...draft, document, signersNeeded: needsQuorum(event.kind) ? contract.policy.signersNeeded : 1 };
}

export function appendToContract(
  registry: Registry,
  name: string,
  key: SigningKey,
  decide: Decide,
): Promise<Receipt | undefined> {
  return append(registry, async () => {
    const draft = await draftForContract(registry, name, key, decide);
    if (!draft || draft.signersNeeded === 1) return draft;
    throw new InputError('needs-approval', `the policy of ${name} demands ${draft.signersNeeded} signers for this`, {
      remedy: 'Run it again with --propose <file>, and have the others run: waybill approve <file>',
    });
  });
}
