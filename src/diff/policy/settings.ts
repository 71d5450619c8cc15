// Changes to a policy, as the flags of `policy` and `diff` give them.

import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import { checkLevelKey, checkRuleLevels } from '../engine/levels.js';
import { isGraceDays, MAX_GRACE_DAYS, type Policy } from '../engine/policy.js';

/** What it leaves out stays as it is. `exemptPaths` and `exemptTags` add to those that the policy has. */
export interface PolicySettings extends Partial<Omit<Policy, 'levels' | 'graceDays'>> {
  /** As in a policy, or "default" to give the rule its own level back. */
  levels?: Record<string, string>;
  graceDays?: number | 'off';
  /** Path patterns and tags that are no longer exempt. */
  unexempt?: string[];
}

function changedLevels(old: Policy['levels'], typed: Record<string, string> = {}): Policy['levels'] {
  const levels = { ...old };
  for (const [key, level] of Object.entries(typed)) {
    checkLevelKey(key);
    if (level === 'default') delete levels[key];
    else Object.assign(levels, checkRuleLevels({ [key]: level }));
  }
  return levels;
}

function checkExemptions(old: Policy, { exemptPaths = [], exemptTags = [], unexempt = [] }: PolicySettings): void {
  const stray = exemptPaths.find((pattern) => !/^[/*]/.test(pattern));
  if (stray !== undefined) {
    throw new InputError('usage', `"${stray}" is not a pattern of paths`, {
      remedy: "Start it with / or *, and leave out the method and the host: --exempt-path '/debug/*'",
    });
  }
  if (exemptTags.includes('')) {
    throw new InputError('usage', 'a tag cannot be empty', { remedy: 'Write for example: --exempt-tag Beta' });
  }
  const exempt = [...(old.exemptPaths ?? []), ...(old.exemptTags ?? [])];
  const unknown = unexempt.find((name) => !exempt.includes(name));
  if (unknown !== undefined) {
    throw new InputError('usage', `the policy exempts no path pattern or tag "${unknown}"`, {
      remedy: `${didYouMean(unknown, exempt)}It exempts ${exempt.join(', ') || 'none'}.`,
    });
  }
}

function changedGraceDays(old: Policy, { graceDays = old.graceDays }: PolicySettings): number | undefined {
  if (graceDays === undefined || graceDays === 'off') return undefined;
  if (isGraceDays(graceDays)) return graceDays;
  throw new InputError('usage', `the grace period must be a whole number of days, from 1 to ${MAX_GRACE_DAYS}`, {
    remedy: 'Write for example --grace-days 90, or --grace-days off for none.',
  });
}

export function changedPolicy(old: Policy, change: PolicySettings): Policy {
  checkExemptions(old, change);
  const [exemptPaths = [], exemptTags = []] = (['exemptPaths', 'exemptTags'] as const).map((list) => [
    ...new Set([...(old[list] ?? []).filter((name) => !change.unexempt?.includes(name)), ...(change[list] ?? [])]),
  ]);
  const graceDays = changedGraceDays(old, change);
  return {
    mode: change.mode ?? old.mode,
    transitive: change.transitive ?? old.transitive,
    levels: changedLevels(old.levels, change.levels),
    exemptUnstable: change.exemptUnstable ?? old.exemptUnstable,
    // Older readers of a registry refuse the rest, so each is left out when it has its default.
    ...((change.readers ?? old.readers) === 'tolerant' && { readers: 'tolerant' }),
    ...(exemptPaths.length > 0 && { exemptPaths }),
    ...(exemptTags.length > 0 && { exemptTags }),
    ...((change.exemptInternal ?? old.exemptInternal) && { exemptInternal: true }),
    ...(graceDays !== undefined && { graceDays }),
    ...((change.removeAfterSunset ?? old.removeAfterSunset) && { removeAfterSunset: true }),
  };
}
