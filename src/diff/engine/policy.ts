import type { JsonObject } from '../../json/value.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import { LEVELS, type Level } from './change.js';
import { RULES } from './rules.js';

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
  /** The level that every change under a rule gets, by rule id. */
  levels: Record<string, Level>;
  /** Whether operations that the older version marks as unstable may break. */
  exemptUnstable: boolean;
  /** The kind of client that compatibility is promised to. Absent for strict. */
  readers?: Readers;
}

export const DEFAULT_POLICY: Policy = { mode: 'backward', transitive: false, levels: {}, exemptUnstable: true };

/** Lets one blocking change pass. */
export interface Waiver {
  fingerprint: string;
  reason: string;
}

/** Checks levels per rule as a user typed them. oasdiff's rules go by `oasdiff/<its id>`. */
export function checkRuleLevels(levels: Record<string, string>): Record<string, Level> {
  const checked: Record<string, Level> = {};
  for (const [rule, typed] of Object.entries(levels)) {
    if (!Object.hasOwn(RULES, rule) && !/^oasdiff\/[a-z0-9-]+$/.test(rule)) {
      throw new InputError('unknown-rule', `there is no rule "${rule}"`, {
        remedy: `${didYouMean(rule, Object.keys(RULES))}docs/rules.md lists the rules.`,
      });
    }
    const level = LEVELS.find((candidate) => candidate === typed);
    if (!level) {
      throw new InputError('unknown-level', `${rule}: there is no level "${typed}"`, {
        remedy: `${didYouMean(typed, LEVELS)}The levels are ${LEVELS.join(', ')}.`,
      });
    }
    checked[rule] = level;
  }
  return checked;
}

const UNSTABLE_STAGES = new Set(['draft', 'alpha', 'experimental', 'unstable']);

export function isUnstable(operation: JsonObject): boolean {
  const stage = operation['x-stability-level'] ?? operation['x-stability'];
  return operation['x-unstable'] === true || (typeof stage === 'string' && UNSTABLE_STAGES.has(stage));
}
