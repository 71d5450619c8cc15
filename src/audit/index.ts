export type { PayloadIssue } from '../document/validator-issues.js';
export type { Envelope as DsseEnvelope } from '../runtime/dsse.js';
export type { TimeSpan } from '../support/time.js';
export { type Attestation, attestRelease } from './attestation.js';
export { type CheckpointOptions, createCheckpoint, type NewCheckpoint } from './checkpoint.js';
export type {
  EvidenceRecord,
  EvidenceVersion,
  Question as EvidenceQuestion,
  Witnessed as EvidenceEntry,
} from './evidence/record.js';
export { type EvidenceVerification, verifyEvidence } from './evidence/verify.js';
export { type EvidenceOptions, writeEvidence } from './evidence/write.js';
export type { Checkpoint, FreshnessOptions } from './freshness.js';
export { loadPin } from './kept-checkpoint.js';
export { type Replay, type ReplayFinding, type ReplayOptions, replayValidationLog } from './log/replay.js';
export { type Interruption, type LogOptions, type LogVerification, verifyValidationLog } from './log/verify.js';
export {
  type LateRecord,
  type LiveVersion,
  type Lookup,
  lookup,
  lookupDigest,
  lookupVersion,
  type ReleaseHistory,
  type SetAsideRecord,
  type Timeline,
  timeline,
} from './lookup.js';
export { type DocumentMatch, lookupDocument, type Part, type PartName, partOf } from './lookup-document.js';
export type { SchemaChoice } from './payload-schema.js';
export type { Timestamp } from './timestamps.js';
export { liveDocuments, type PayloadFailure, type PayloadValidation, validatePayloads } from './validate.js';
export { type HistoryOptions, type HistoryVerification, verifyHistory } from './verify-history.js';
