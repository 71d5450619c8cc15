export { type DiffOptions, diffDocuments } from './diff.js';
export {
  type Bump,
  type Change,
  type Deprecation,
  type Diff,
  isBlocking,
  type Level,
  type Witness,
} from './engine/change.js';
export { DEFAULT_POLICY, type Mode, type Policy, type Readers, type Waiver } from './engine/policy.js';
export type { EngineName } from './engines.js';
export type { SignedHistory } from './policy/removals.js';
