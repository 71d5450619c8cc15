export { type Checkpoint, type FreshnessOptions, freshContract } from './freshness.js';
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
