// What an entry says, in format 1. docs/registry-format.md describes the same for people.
import type { Policy, Waiver } from '../../diff/engine/policy.js';
import type { Slice } from '../../openapi/slices/slice.js';

export const FORMAT = 1;
export const ACTIONS = ['publish', 'deploy', 'register', 'checkpoint'] as const;
export type Action = (typeof ACTIONS)[number];

/** An entry's number and the digest of its file. Through the hash chain, it identifies every earlier entry too. */
export interface Head {
  number: number;
  hash: string;
}

/** Heads by log name. */
export type Heads = Record<string, Head>;

/** For each log that a key signed in: the head when the key was rotated or revoked, and its last trusted entry. */
export type Cutoffs = Record<string, { head: Head; lastGood: number }>;

export interface NamedKey {
  name: string;
  publicKey: string;
}

export interface Permission {
  /** Contract names, where `*` stands for any run of characters. */
  contracts: string[];
  actions: Action[];
  /** Patterns of the consumers that it may register and withdraw. Absent for all. */
  consumers?: string[];
}

export type TrustEvent =
  | { kind: 'init'; key: NamedKey }
  | { kind: 'grant-root'; key: NamedKey }
  | ({ kind: 'grant'; key: NamedKey } & Permission)
  | { kind: 'rotate'; from: string; key: NamedKey; logs: Cutoffs }
  | { kind: 'revoke'; fingerprint: string; reason: string; logs: Cutoffs };

/** Signed facts that a reader may skip. Members that it does not know are accepted, and decide nothing. */
export type EntryInfo = Record<string, unknown>;

/** Marks a release that came out before the team used Waybill. Its number was not held to the policy. */
export interface Imported {
  /** When it came out, on the signer's word. Nothing rests on it: the entry's `time` is when it was signed. */
  releasedAt?: string;
}

export interface PublishEvent {
  kind: 'publish';
  version: string;
  digest: string;
  /** The earlier version that decided the bump. Absent for the first. */
  comparedWith?: string;
  /** How many changes since then are breaking or unproven. It is shown to consumers, and decides nothing. */
  breaks?: number;
  /** Absent when Waybill's own diff engine compared. */
  engine?: 'oasdiff' | 'both';
  waivers?: Waiver[];
  imported?: Imported;
  info?: EntryInfo;
}

export interface DeploymentEvent {
  kind: 'deploy' | 'retire';
  version: string;
  environment: string;
  effectiveAt: string;
  /** A deploy that leaves the other live versions of its major running. */
  alongside?: true;
}

/** A consumer's decision to let one failure pass. */
export interface ConsumerWaiver extends Waiver {
  /** The last day on which it holds, in UTC: 2027-03-31. */
  expires: string;
}

export interface RegisterEvent {
  kind: 'register';
  consumer: string;
  /** Absent when it holds for every environment. */
  environment?: string;
  version: string;
  slice: Slice;
  /** The digest of the document that the consumer expects, which stands in for the slice. */
  expects?: string;
  waivers?: ConsumerWaiver[];
}

/** A root's statement that an earlier entry of the same log was a mistake. */
export interface SetAsideEvent {
  kind: 'set-aside';
  /** That entry's number. */
  target: number;
  reason: string;
}

interface PolicyEvent {
  kind: 'policy';
  compatibility: Policy;
  signersNeeded: number;
  /** An older reader would skip a level for one direction, and misjudge releases. It refuses this field instead. */
  directedLevels?: true;
}

export type ContractEvent =
  | PublishEvent
  | DeploymentEvent
  | RegisterEvent
  | SetAsideEvent
  | { kind: 'deprecate'; version: string; reason?: string; sunset?: string; successor?: string }
  | { kind: 'yank'; version: string; reason: string }
  | PolicyEvent
  | { kind: 'withdraw'; consumer: string; environment?: string };

export interface CheckpointEvent {
  kind: 'checkpoint';
  expires: string;
  heads: Heads;
}

export type CheckpointLogEvent = CheckpointEvent | SetAsideEvent;

export type LogEvent = TrustEvent | ContractEvent | CheckpointEvent;

export interface EntryHeader {
  format: typeof FORMAT;
  /** The random id that `init` gave the registry. */
  registry: string;
  log: string;
  number: number;
  /** The digest of the whole file of the entry before. */
  previous: string | null;
  /** The signer's clock, in UTC with milliseconds. */
  time: string;
  /** The fingerprint of the key that made the first signature. */
  signer: string;
  /** The head of the trust log as the signer saw it. Absent in the trust log itself. */
  trust?: Head;
  info?: EntryInfo;
}

export type EntryBody<Event extends LogEvent = LogEvent> = EntryHeader & Event;

/** An entry whose signatures and place in the chain have been checked. */
export interface Entry<Event extends LogEvent = LogEvent> {
  path: string;
  hash: string;
  body: EntryBody<Event>;
  /** The public keys that signed, the author's first. */
  signedBy: string[];
  /** Keys whose signature here does not hold, although they signed a later entry of the same chain. */
  badSignatures?: string[];
}

export function headOf(entry: Entry): Head {
  return { number: entry.body.number, hash: entry.hash };
}
