export type { StorageOptions } from '../storage/storage.js';
export type { Receipt, SigningKey } from './append.js';
export type { JudgedEntry, MissedBy, Provenance, SetAside, Signer } from './authority.js';
export type { Contract, Registration, Release } from './contract.js';
export type {
  Action as GrantAction,
  CheckpointEvent,
  ConsumerWaiver,
  ContractEvent,
  Cutoffs,
  DeploymentEvent,
  Entry,
  EntryBody,
  EntryHeader,
  Head,
  Heads,
  LogEvent,
  NamedKey,
  Permission,
  PublishEvent,
  RegisterEvent,
  SetAsideEvent,
  TrustEvent,
} from './entry.js';
export { openRegistry, type RegistryOptions } from './open.js';
export { loadRelease } from './published.js';
export type { Pin, Registry } from './registry.js';
export { resolveRelease } from './releases.js';
export type { Remarks } from './remarks.js';
export type { SshSignature } from './ssh-signature.js';
export type { DeploymentRecord, LivePeriod } from './timeline.js';
export { type Verification, verifyRegistry } from './verify.js';
