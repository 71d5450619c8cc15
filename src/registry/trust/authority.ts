// Judges, for a contract's log or the checkpoint log, whether each entry's signers were allowed to write it.
// Grants count as of the trust entry that the signer saw, and revocations go by entry numbers, so no verdict depends on
// a clock. The rules are in docs/registry-format.md.

import { VerificationError } from '../../support/errors.js';
import { matchesPattern } from '../../support/patterns.js';
import type { Action, CheckpointLogEvent, ContractEvent, Entry, LogEvent } from '../entries/entry.js';
import { fault } from '../faults.js';
import { badSignature, checkHead } from '../logs/chain.js';
import { contractOfLog, TRUST_LOG } from '../names.js';
import type { Trust, TrustedKey } from './trust.js';

export type GovernedEvent = ContractEvent | CheckpointLogEvent;

export interface Signer {
  name: string;
  fingerprint: string;
}

/** A checkpoint that did not see an entry, although the entry claims an earlier time. */
export interface MissedBy {
  checkpoint: string;
  time: string;
}

/** Which entry says so, who signed it, and when by their clock. */
export interface Provenance {
  entry: string;
  recordedAt: string;
  signers: Signer[];
  /** The entry was recorded after the fact: it reached the registry after this checkpoint. */
  missedBy?: MissedBy;
}

export type SetAside = Provenance & { reason: string };

export interface JudgedEntry<Event extends LogEvent = LogEvent> extends Entry<Event> {
  signers: Signer[];
  /** Signed by a key that was later reported stolen from an earlier point. It stays in the chain, with no effect. */
  disowned: boolean;
  /** A root called it a mistake. It stays in the chain, with no effect. */
  setAside?: SetAside;
  missedBy?: MissedBy;
}

export function hasEffect({ disowned, setAside }: JudgedEntry): boolean {
  return !disowned && !setAside;
}

export function provenanceOf({ path, body, signers, missedBy }: JudgedEntry): Provenance {
  const provenance = { entry: path, recordedAt: body.time, signers };
  return missedBy ? { ...provenance, missedBy } : provenance;
}

const ACTION_FOR: Record<GovernedEvent['kind'], SignedAction['action']> = {
  publish: 'publish',
  deprecate: 'publish',
  yank: 'publish',
  policy: 'publish',
  deploy: 'deploy',
  retire: 'deploy',
  register: 'register',
  withdraw: 'register',
  checkpoint: 'checkpoint',
  'set-aside': 'set-aside',
};

/** An action on a log, which the signer needs a grant for. */
export interface SignedAction {
  /** No grant allows `set-aside`, which is for roots alone. */
  action: Action | 'set-aside';
  log: string;
  /** Whose registration it changes. */
  consumer?: string;
}

export function signedActionOf(log: string, event: GovernedEvent): SignedAction {
  return { action: ACTION_FOR[event.kind], log, consumer: 'consumer' in event ? event.consumer : undefined };
}

export function describeAction({ action, consumer }: SignedAction): string {
  return consumer === undefined ? action : `${action} ${consumer}`;
}

/** A change of the policy needs the same number of signers as a release, or one signer could lower that number. */
export function needsQuorum(kind: LogEvent['kind']): boolean {
  return kind === 'publish' || kind === 'policy';
}

/** Whether the trust log, up to entry `position`, had granted this. Says nothing of revocation. */
export function wasGranted(key: TrustedKey, { action, log, consumer }: SignedAction, position: number): boolean {
  const covers = (patterns: string[] | undefined, name: string | undefined): boolean =>
    patterns === undefined || name === undefined || patterns.some((pattern) => matchesPattern(pattern, name));
  return (
    (key.rootSince ?? Infinity) <= position ||
    key.grants.some(
      ({ since, actions, contracts, consumers }) =>
        since <= position &&
        actions.some((granted) => granted === action) &&
        covers(contracts, contractOfLog(log)) &&
        covers(consumers, consumer),
    )
  );
}

export function signersOf(keys: TrustedKey[]): Signer[] {
  return keys.map(({ name, fingerprint }) => ({ name, fingerprint }));
}

/** Whether a revocation disowns this key's signature on the entry. */
function isDisowned(key: TrustedKey | undefined, { body }: Entry): boolean {
  return !!key?.ends.some(({ logs }) => {
    const cutoff = logs[body.log];
    return cutoff !== undefined && cutoff.lastGood < body.number && body.number <= cutoff.head.number;
  });
}

/** The log's length when this key's signature on the entry was disowned, or Infinity while it is good. */
function disownedAt(key: TrustedKey, { path, body }: Entry): number {
  const cutoffs = key.ends.map(({ logs }) => logs[body.log]);
  const covering = cutoffs.filter((cutoff) => cutoff !== undefined && cutoff.head.number >= body.number);
  const [end] = key.ends;
  if (end && covering.length === 0) {
    const problem = `it is signed by ${key.name} (${key.fingerprint}), a key that ${end.entry.path} had ended`;
    throw fault('revoked-signer', path, problem, `A root can disown it with: waybill key revoke ${key.fingerprint}`);
  }
  if (cutoffs.every((cutoff) => (cutoff?.lastGood ?? 0) >= body.number)) return Infinity;
  const disowning = covering.find((cutoff) => (cutoff?.lastGood ?? 0) < body.number) ?? covering[0];
  return disowning?.head.number ?? 0;
}

/** The keys that signed an entry, each of which had the grant for it. Says nothing of revocation. */
export function signingKeys(trust: Trust, { path, body, signedBy }: Entry<GovernedEvent>): TrustedKey[] {
  if (body.registry !== trust.registryId) throw fault('foreign-entry', path, 'it belongs to another registry');
  const position = body.trust ?? trust.head;
  checkHead(TRUST_LOG, trust.entries, position, path);
  const signedAction = signedActionOf(body.log, body);
  return signedBy.map((publicKey, index) => {
    const key = trust.keys.get(publicKey);
    if (!key)
      throw fault('unknown-signer', path, `it is signed by a key that the trust log does not know: ${publicKey}`);
    if (index === 0 && key.fingerprint !== body.signer) {
      throw fault('bad-signature', path, `it names ${body.signer} as its signer, but ${key.fingerprint} signed it`);
    }
    if (!wasGranted(key, signedAction, position.number)) {
      throw fault(
        'unauthorised-signer',
        path,
        `it is signed by ${key.name} (${key.fingerprint}), which may not ${describeAction(signedAction)} here`,
      );
    }
    return key;
  });
}

/**
 * Checks each entry's signers against the trust log, and marks the entries that have no effect.
 * Throws VerificationError for the first entry that breaks a rule and is not disowned.
 */
export function judgeLog<Event extends GovernedEvent>(
  trust: Trust,
  log: string,
  entries: Entry<Event>[],
): JudgedEntry<Event>[] {
  checkCutoffHeads(trust, log, entries);
  const earlier = new EarlierEntries(entries);
  const judged = entries.map((entry) => judgeEntry(trust, entry, earlier));
  markSetAside(judged);
  return judged;
}

/** A rotation or revocation names the head of each log that the key signed in. The log must still hold that head. */
function checkCutoffHeads(trust: Trust, log: string, entries: Entry[]): void {
  for (const { logs, entry } of [...trust.keys.values()].flatMap(({ ends }) => ends)) {
    if (logs[log]) checkHead(log, entries, logs[log].head, entry.path);
  }
}

function judgeEntry<Event extends GovernedEvent>(
  trust: Trust,
  entry: Entry<Event>,
  earlier: EarlierEntries,
): JudgedEntry<Event> {
  const isDisownedKey = (publicKey: string): boolean => isDisowned(trust.keys.get(publicKey), entry);
  if (entry.badSignatures && !entry.badSignatures.every(isDisownedKey)) throw badSignature(entry.path);
  const signers = signersOf(entry.signedBy.flatMap((publicKey) => trust.keys.get(publicKey) ?? []));
  try {
    const keys = signingKeys(trust, entry);
    const countsUntil = checkQuorum(entry, keys, earlier.signersNeededFor(entry));
    earlier.checkOrder(entry);
    earlier.add(entry, countsUntil);
    // V8 is several times slower to add to a spread object.
    return Object.assign({}, entry, { signers, disowned: countsUntil !== Infinity });
  } catch (error) {
    // A thief's entry may break any rule. The revocation pins it in the log, so throwing would fail the log for good.
    if (!(error instanceof VerificationError && entry.signedBy.some(isDisownedKey))) throw error;
    return { ...entry, signers, disowned: true };
  }
}

/** Returns the log's length when the entry was left with too few good signatures, or Infinity while it has enough. */
function checkQuorum(entry: Entry, keys: TrustedKey[], needed: number): number {
  if (keys.length < needed) {
    throw fault('too-few-signers', entry.path, `the policy demands ${needed} signers, and it has ${keys.length}`);
  }
  return keys.map((key) => disownedAt(key, entry)).sort((left, right) => right - left || 0)[needed - 1] ?? 0;
}

function markSetAside(judged: JudgedEntry[]): void {
  for (const entry of judged) {
    if (entry.body.kind !== 'set-aside' || entry.disowned) continue;
    const target = judged[entry.body.target - 1] as JudgedEntry;
    target.setAside ??= { ...provenanceOf(entry), reason: entry.body.reason };
  }
}

/** What an entry demands of those after it, up to the entry with the number `countsUntil`. */
type Demand<What> = What & { number: number; countsUntil: number };

/**
 * What the entries so far demand of the next one: enough signers for the last policy, and a time that does not go back.
 * An entry that was disowned or set aside still counts for the entries written before that happened.
 */
class EarlierEntries {
  readonly #times: Demand<{ time: string; path: string }>[] = [];
  readonly #policies: Demand<{ signers: number }>[] = [];
  readonly #setAsides: Demand<{ target: number }>[] = [];

  constructor(private readonly log: Entry[]) {}

  #lastInForce<What>(demands: Demand<What>[], { body }: Entry): Demand<What> | undefined {
    const counts = ({ countsUntil }: Demand<unknown>): boolean => body.number <= countsUntil;
    return demands.findLast(
      (demand) => counts(demand) && !this.#setAsides.some((each) => each.target === demand.number && counts(each)),
    );
  }

  signersNeededFor(entry: Entry): number {
    return needsQuorum(entry.body.kind) ? (this.#lastInForce(this.#policies, entry)?.signers ?? 1) : 1;
  }

  /** A set-aside must follow its target, and may have any time: its target may be dated years ahead. */
  checkOrder(entry: Entry): void {
    const { path, body } = entry;
    if (body.kind === 'set-aside') {
      const target = body.target < body.number ? this.log[body.target - 1] : undefined;
      if (target && target.body.kind !== 'set-aside') return;
      throw fault('invalid-entry', path, `it sets aside entry ${body.target}, which cannot be set aside`);
    }
    const last = this.#lastInForce(this.#times, entry);
    if (last && body.time < last.time) throw fault('invalid-entry', path, `its time is before that of ${last.path}`);
  }

  add({ path, body }: Entry, countsUntil: number): void {
    const { number, time } = body;
    if (body.kind === 'set-aside') this.#setAsides.push({ number, countsUntil, target: body.target });
    else this.#times.push({ number, countsUntil, time, path });
    if (body.kind === 'policy') this.#policies.push({ number, countsUntil, signers: body.signersNeeded });
  }
}
