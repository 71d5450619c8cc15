export { timelineCsv } from '../report/timeline-csv.js';
export { type Attestation, attestRelease } from './attestation.js';
export { type CheckpointOptions, createCheckpoint, type NewCheckpoint } from './checkpoint.js';
export type { EvidenceRecord } from './evidence/record.js';
export { type EvidenceVerification, verifyEvidence } from './evidence/verify.js';
export { type EvidenceOptions, writeEvidence } from './evidence/write.js';
export { type Checkpoint, type FreshnessOptions, freshContract } from './freshness.js';
export { type Replay, type ReplayFinding, type ReplayOptions, replayValidationLog } from './log/replay.js';
export { type LogOptions, type LogVerification, verifyValidationLog } from './log/verify.js';
export {
  type LiveVersion,
  type Lookup,
  lookup,
  lookupDigest,
  lookupVersion,
  type ReleaseHistory,
  type Timeline,
  timeline,
} from './lookup.js';
export { type DocumentMatch, lookupDocument, type Part, partOf } from './lookup-document.js';
export type { SchemaChoice } from './payload-schema.js';
export { liveDocuments, type PayloadValidation, validatePayloads } from './validate.js';
export { type HistoryOptions, type HistoryVerification, verifyHistory } from './verify-history.js';
