export type { StorageOptions } from '../storage/storage.js';
export type { UpgradeNotice } from './entries/additions.js';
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
  EntryInfo,
  Head,
  Heads,
  Imported,
  LogEvent,
  NamedKey,
  Permission,
  PublishEvent,
  RegisterEvent,
  SetAsideEvent,
  TrustEvent,
} from './entries/entry.js';
export type { ReleaseInfo } from './entries/release-info.js';
export type { Receipt, SigningKey } from './logs/append.js';
export { openRegistry, type RegistryOptions } from './open.js';
export type { Pin, Registry } from './registry.js';
export type { Remarks } from './remarks.js';
export type { SshSignature } from './signatures/ssh-signature.js';
export type { Contract, Registration, Release } from './state/contract.js';
export { loadRelease } from './state/published.js';
export { resolveRelease } from './state/releases.js';
export { signedHistory } from './state/signed-history.js';
export type { DeploymentRecord, LivePeriod } from './state/timeline.js';
export type { JudgedEntry, MissedBy, Provenance, SetAside, Signer } from './trust/authority.js';
export { type Verification, verifyRegistry } from './verify.js';
