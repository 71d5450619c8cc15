import type { JsonObject } from '../../json/value.js';
import type { Level } from './change.js';

export const MODES = ['backward', 'forward', 'full', 'none'] as const;
export type Mode = (typeof MODES)[number];

export const READERS = ['strict', 'tolerant'] as const;
export type Readers = (typeof READERS)[number];

/** What a contract promises between its versions. Plain JSON data. */
export interface Policy {
  /** backward: old clients work with the new server. forward: new clients work with the old server. full: both. */
  mode: Mode;
  /** Whether a new version is held to every earlier version of its major, not only to the closest. */
  transitive: boolean;
  /** The level that every change under a rule gets, by rule id, or by `request:<id>` or `response:<id>` for one direction. */
  levels: Record<string, Level>;
  /** Whether operations that the older version marks as unstable may break. */
  exemptUnstable: boolean;
  /** The kind of client that compatibility is promised to. Absent for strict. */
  readers?: Readers;
  /** Operations at these paths may break. `*` stands for any run of characters. */
  exemptPaths?: string[];
  /** Operations to which the older version gives one of these tags may break. */
  exemptTags?: string[];
  /** Whether operations that the older version marks with `x-internal` may break. */
  exemptInternal?: boolean;
  /** What has been published as deprecated for this many days may be removed. */
  graceDays?: number;
  /** Whether what is deprecated may be removed after its `x-sunset`, even within the grace period. */
  removeAfterSunset?: boolean;
}

export const DEFAULT_POLICY: Policy = { mode: 'backward', transitive: false, levels: {}, exemptUnstable: true };

export const MAX_GRACE_DAYS = 3650;

export function isGraceDays(days: unknown): boolean {
  return typeof days === 'number' && Number.isInteger(days) && days >= 1 && days <= MAX_GRACE_DAYS;
}

/** Whether what is deprecated may be removed after a wait. */
export function hasWait({ graceDays, removeAfterSunset }: Policy): boolean {
  return graceDays !== undefined || removeAfterSunset === true;
}

/** Whether it exempts any by path, tag or `x-internal`. */
export function exemptsOperations({ exemptPaths = [], exemptTags = [], exemptInternal = false }: Policy): boolean {
  return exemptInternal || exemptPaths.length + exemptTags.length > 0;
}

/** Lets one blocking change pass. */
export interface Waiver {
  fingerprint: string;
  reason: string;
}

const UNSTABLE_STAGES = new Set(['draft', 'alpha', 'experimental', 'unstable']);

export function isUnstable(operation: JsonObject): boolean {
  const stage = operation['x-stability-level'] ?? operation['x-stability'];
  return operation['x-unstable'] === true || (typeof stage === 'string' && UNSTABLE_STAGES.has(stage));
}
