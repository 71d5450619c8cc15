export {
  type Bump,
  type Change,
  type Diff,
  isBlocking,
  type Level,
  type Witness,
} from '../compat/change.js';
export { DEFAULT_POLICY, type Mode, type Policy, type Waiver } from '../compat/policy.js';
export { type DiffOptions, diffDocuments } from './diff.js';
export type { EngineName } from './engines.js';
