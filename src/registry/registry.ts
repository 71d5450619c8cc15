// Turns a registry's logs into verified contracts. Nothing is returned before its signers have been checked against the
// trust log, and its log against the pins and checkpoints. The format is in docs/registry-format.md.
import type { Storage } from '../storage/storage.js';
import { mapInBatches } from '../support/batches.js';
import { digestOf } from '../support/bytes.js';
import { InputError, VerificationError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import { type CheckpointLogEvent, type ContractEvent, type Entry, headOf, type TrustEvent } from './entries/entry.js';
import { fault } from './faults.js';
import type { SignatureDepth } from './logs/chain.js';
import {
  checkpointsInEffect,
  heldToCheckpoints,
  holdToCheckpoints,
  judgeSingleCheckpoint,
  lastOfCheckpointLog,
  pastCheckpoints,
  type TrustAndCheckpoints,
} from './logs/checkpoints.js';
import { holdToPins, LogReader, type Pin } from './logs/log-reader.js';
import { indexedNames } from './logs/name-index.js';
import {
  CHECKPOINT_LOG,
  CONTRACTS_FOLDER,
  checkName,
  contractLog,
  contractOfLog,
  documentPath,
  entryPath,
  isName,
  TRUST_LOG,
} from './names.js';
import { isFingerprint } from './signatures/public-key.js';
import { type Contract, replayContract, withMissedMarked } from './state/contract.js';
import { type GovernedEvent, type JudgedEntry, judgeLog } from './trust/authority.js';
import { holdsRoot, replayTrust, type Trust } from './trust/trust.js';

export type { Pin };

/** A registry that verifies whatever it reads. Every call looks for new entries. */
export class Registry {
  /** @internal */
  readonly storage: Storage;
  /** @internal */
  readonly pins: readonly Pin[];
  readonly #logs: LogReader;

  /** @internal */
  constructor(storage: Storage, pins: readonly Pin[] = [], depth: SignatureDepth = 'latest') {
    for (const { root, source } of pins) {
      if (root === undefined || isFingerprint(root)) continue;
      throw new InputError('bad-fingerprint', `${source}: "${root}" is not a key fingerprint`, {
        remedy: 'Give it whole, as "waybill verify" or "ssh-keygen -l" prints it: SHA256: and 43 characters.',
      });
    }
    this.storage = storage;
    this.pins = pins;
    this.#logs = new LogReader(storage, pins, depth);
  }

  get location(): string {
    return this.storage.location;
  }

  /** @internal A reader of the same storage that starts afresh and checks every signature. */
  thorough(morePins: Pin[] = []): Registry {
    return new Registry(this.storage, [...this.pins, ...morePins], 'every');
  }

  /** @internal A reader of the same storage that also checks this pin. */
  pinnedTo(pin: Pin): Registry {
    return new Registry(this.storage, [...this.pins, pin], this.#logs.depth);
  }

  /** @internal A log's entries, with their links, signatures and pins checked, but not their signers' grants. */
  chain(log: string): Promise<Entry[]> {
    return this.#logs.read(log);
  }

  /** @internal The keys, as the trust log gives them. Checkpoints are not consulted. */
  async trust(): Promise<Trust> {
    await this.storage.refresh?.();
    const [first, ...others] = (await this.#logs.readWithoutRewind(TRUST_LOG)) as Entry<TrustEvent>[];
    if (!first) throw await this.#whyNoTrust();
    const trust = await replayTrust([first, ...others]);
    for (const { root, source } of this.pins) {
      if (root === undefined || holdsRoot(trust, root)) continue;
      const problem = `${first.path}: the root of ${this.location} is ${trust.root}, but ${source} demands ${root}`;
      throw new VerificationError('wrong-root', problem, {
        remedy: 'This is not the registry that you pinned. Check its address, and ask its owners for the fingerprint.',
      });
    }
    holdToPins(TRUST_LOG, trust.entries, this.pins);
    await this.#logs.seenHeads(trust.registryId).remember(TRUST_LOG, trust.head);
    return trust;
  }

  async #whyNoTrust(): Promise<Error> {
    for (const name of await this.contractNames()) {
      if (!(await this.storage.read(entryPath(contractLog(name), 1)))) continue;
      return fault('gap', entryPath(TRUST_LOG, 1), 'it is missing, though the registry holds contracts');
    }
    return new InputError('no-registry', `there is no registry at ${this.location}`, {
      remedy: 'Name one with --registry, or make one with: waybill init',
    });
  }

  /**
   * Reads the trust log first, since a revocation names this log's head. Reads it again if an entry cites a newer one.
   */
  async #judged<Event extends GovernedEvent>(
    log: string,
    knownTrust?: Trust,
  ): Promise<{ trust: Trust; entries: JudgedEntry<Event>[] }> {
    const before = knownTrust ?? (await this.trust());
    const entries = (await this.#logs.readWithoutRewind(log, before.registryId)) as Entry<Event>[];
    const isAhead = entries.some(({ body }) => (body.trust?.number ?? 0) > before.head.number);
    const trust = isAhead ? await this.trust() : before;
    const current = isAhead ? ((await this.chain(log)) as Entry<Event>[]) : entries;
    return { trust, entries: judgeLog(trust, log, current) };
  }

  /** @internal The folders under contracts/, which may be empty. Where nothing can be listed, the index names them. */
  async contractNames(): Promise<string[]> {
    const names = (await this.storage.list(CONTRACTS_FOLDER)) ?? (await indexedNames(this.storage));
    return names.filter(isName).sort();
  }

  /** @internal Every entry of the checkpoint log. */
  async checkpointLog(knownTrust?: Trust): Promise<JudgedEntry<CheckpointLogEvent>[]> {
    return (await this.#checkpointLog(knownTrust)).entries;
  }

  async #checkpointLog(knownTrust?: Trust): Promise<{ trust: Trust; entries: JudgedEntry<CheckpointLogEvent>[] }> {
    const judged = await this.#judged<CheckpointLogEvent>(CHECKPOINT_LOG, knownTrust);
    const last = judged.entries.at(-1);
    if (last) await this.#logs.seenHeads(judged.trust.registryId).remember(CHECKPOINT_LOG, headOf(last));
    return judged;
  }

  /** @internal Every checkpoint in effect, and the trust log checked against them. Read other logs afterwards. */
  async allCheckpoints(knownTrust?: Trust): Promise<TrustAndCheckpoints> {
    const { trust, entries } = await this.#checkpointLog(knownTrust);
    return heldToCheckpoints(trust, checkpointsInEffect(entries));
  }

  /** @internal As `allCheckpoints`, with only the latest, which takes a few reads however many there are. */
  async latestCheckpoint(knownTrust?: Trust): Promise<TrustAndCheckpoints> {
    const trust = knownTrust ?? (await this.trust());
    const seenHeads = this.#logs.seenHeads(trust.registryId);
    const seen = seenHeads.recall(CHECKPOINT_LOG);
    const last = await lastOfCheckpointLog(this.storage, seen?.number);
    if (!last && !seen) return { trust, checkpoints: [] };
    const follows = last && (!seen || last.body.number > seen.number || last.hash === seen.hash);
    const checkpoint =
      follows && (last.body.trust?.number ?? 0) <= trust.head.number && judgeSingleCheckpoint(trust, last);
    if (!checkpoint) {
      const all = await this.allCheckpoints(trust);
      return { trust: all.trust, checkpoints: all.checkpoints.slice(-1) };
    }
    await seenHeads.remember(CHECKPOINT_LOG, headOf(checkpoint));
    return heldToCheckpoints(trust, [checkpoint]);
  }

  /** @internal A contract that may have no entries yet, held to these checkpoints. */
  async contractUnder(name: string, known: TrustAndCheckpoints): Promise<Contract> {
    const log = contractLog(checkName('contract', name));
    const { trust, entries } = await this.#judged<ContractEvent>(log, known.trust);
    holdToCheckpoints(log, entries, known.checkpoints);
    const last = entries.at(-1);
    const heads = { [TRUST_LOG]: trust.head, ...(last && { [log]: headOf(last) }) };
    const contract = { name, root: trust.root, heads, entries, ...replayContract(entries) };
    if (last) await this.#logs.seenHeads(trust.registryId).remember(log, headOf(last));
    return contract;
  }

  /** Offline, checkpoints that are not in the cache are skipped. The cached log was checked when it was fetched. */
  #unlessUncached(trust: Trust, read: Promise<TrustAndCheckpoints>): Promise<TrustAndCheckpoints> {
    return read.catch((error: unknown) => {
      if (error instanceof InputError && error.code === 'not-cached') return { trust, checkpoints: [] };
      throw error;
    });
  }

  /** @internal A contract that may have no entries yet, held to the latest checkpoint. */
  async contractOrEmpty(name: string, knownTrust?: Trust): Promise<Contract> {
    checkName('contract', name);
    const trust = knownTrust ?? (await this.trust());
    return this.contractUnder(name, await this.#unlessUncached(trust, this.latestCheckpoint(trust)));
  }

  /** @internal For work on a contract's present state. It is cheaper than `contract`, and marks no entry `missedBy`. */
  async currentContract(name: string): Promise<Contract> {
    return this.existing(await this.contractOrEmpty(name));
  }

  async #withHistory(name: string, known: TrustAndCheckpoints): Promise<Contract> {
    return withMissedMarked(await this.contractUnder(name, known), pastCheckpoints(known.checkpoints));
  }

  /** @internal As `contract`, for one that may have no entries. */
  async historyOrEmpty(name: string): Promise<Contract> {
    checkName('contract', name);
    const trust = await this.trust();
    return this.#withHistory(name, await this.#unlessUncached(trust, this.allCheckpoints(trust)));
  }

  /** A contract and its history, held to every checkpoint. */
  async contract(name: string): Promise<Contract> {
    return this.existing(await this.historyOrEmpty(name));
  }

  /** @internal Refuses a contract that has no entries. */
  async existing(contract: Contract): Promise<Contract> {
    if (contract.entries.length > 0) return contract;
    const { name } = contract;
    const others = (await this.contractNames().catch(() => [])).filter((other) => other !== name);
    throw new InputError('unknown-contract', `${this.location} has no contract named "${name}"`, {
      remedy: `${didYouMean(name, others)}See the contracts with: waybill list`,
    });
  }

  /** @internal `contractNames`, plus those in pins, checkpoints and revocations, so that a deleted folder is noticed. */
  async expectedContractNames({ trust, checkpoints }: TrustAndCheckpoints): Promise<string[]> {
    const named = [
      ...this.pins.map(({ heads }) => heads ?? {}),
      ...checkpoints.map(({ body }) => body.heads),
      ...[...trust.keys.values()].flatMap(({ ends }) => ends.map(({ logs }) => logs)),
    ].flatMap((byLog) => Object.keys(byLog).flatMap((log) => contractOfLog(log) ?? []));
    return [...new Set([...(await this.contractNames()), ...named])].sort();
  }

  /** Every contract, by name. */
  async contracts(): Promise<Contract[]> {
    const trust = await this.trust();
    const known = await this.#unlessUncached(trust, this.allCheckpoints(trust));
    const names = await this.expectedContractNames(known);
    const contracts = await mapInBatches(names, 8, (name) => this.#withHistory(name, known));
    return contracts.filter(({ entries }) => entries.length > 0);
  }

  /** The exact published bytes of a release, checked against its digest. */
  async documentBytes({ digest, entry }: { digest: string; entry: string }): Promise<Uint8Array> {
    const path = documentPath(digest);
    const bytes = await this.storage.read(path, this.#logs.depth === 'latest' ? { digest } : {});
    if (!bytes) throw fault('missing-document', path, `it is missing, though ${entry} published it`);
    if ((await digestOf(bytes)) === digest) return bytes;
    throw fault('changed-document', path, `it is not the document that ${entry} published`);
  }
}
