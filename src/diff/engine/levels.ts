// The levels that a user gives to rules: how they are written, and which one a finding gets.

import type { Direction } from '../../schema/normal-form.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';
import { type Finding, LEVELS, type Level } from './change.js';
import { RULES, type RuleId } from './rules.js';

/** By `<rule>`, `request:<rule>` or `response:<rule>`. A request is all that a client sends, a response all that it receives. */
export type RuleLevels = Record<string, Level>;

const DIRECTIONS: readonly Direction[] = ['request', 'response'];

/** These are about a whole operation or document, and not about something that travels. */
const UNDIRECTED_RULES: ReadonlySet<string> = new Set<RuleId>([
  'operation-added',
  'operation-removed',
  'operation-id-changed',
  'operation-became-unstable',
  'operation-became-exempt',
  'component-renamed',
  'deprecation-changed',
  'base-path-changed',
  'path-shadowed',
  'docs-changed',
]);

/** Each key that names one of these rules. */
export function levelKeysOf(rules: readonly string[]): string[] {
  return rules.flatMap((rule) => [
    rule,
    ...(UNDIRECTED_RULES.has(rule) ? [] : DIRECTIONS.map((way) => `${way}:${rule}`)),
  ]);
}

/** oasdiff's rules go by `oasdiff/<its id>`. */
export function checkLevelKey(key: string): void {
  const [, direction, rule = key] = /^([^:]*):(.*)$/s.exec(key) ?? [];
  const isOwn = Object.hasOwn(RULES, rule);
  if (!isOwn && !/^oasdiff\/[a-z0-9-]+$/.test(rule)) {
    throw new InputError('unknown-rule', `there is no rule "${rule}"`, {
      remedy: `${didYouMean(rule, Object.keys(RULES))}docs/rules.md lists the rules.`,
    });
  }
  if (direction === undefined) return;
  if (!DIRECTIONS.some((known) => known === direction)) {
    throw new InputError('unknown-rule', `${key}: there is no direction "${direction}"`, {
      remedy: `Write request:${rule} for what clients send, or response:${rule} for what the provider sends, webhooks included.`,
    });
  }
  if (!isOwn || UNDIRECTED_RULES.has(rule)) {
    throw new InputError('unknown-rule', `${key}: the rule ${rule} takes no direction`, {
      remedy: `Leave out "${direction}:".`,
    });
  }
}

/** Checks levels as a user typed them. */
export function checkRuleLevels(levels: Record<string, string>): RuleLevels {
  const checked: RuleLevels = {};
  for (const [key, typed] of Object.entries(levels)) {
    checkLevelKey(key);
    const level = LEVELS.find((candidate) => candidate === typed);
    if (!level) {
      throw new InputError('unknown-level', `${key}: there is no level "${typed}"`, {
        remedy: `${didYouMean(typed, LEVELS)}The levels are ${LEVELS.join(', ')}.`,
      });
    }
    checked[key] = level;
  }
  return checked;
}

/** Whether a level names a direction, of `rule` or else of any rule. */
export function hasDirectedLevel(levels: RuleLevels, rule?: string): boolean {
  if (rule === undefined) return Object.keys(levels).some((key) => key.includes(':'));
  return DIRECTIONS.some((direction) => Object.hasOwn(levels, `${direction}:${rule}`));
}

/** A direction's level goes before the rule's. What travels both ways gets the more severe of the two. */
export function levelUnder(
  levels: RuleLevels,
  { rule, countsAs = rule, level, travels = [] }: Pick<Finding, 'rule' | 'countsAs' | 'level' | 'travels'>,
): Level {
  const given = (direction?: Direction) =>
    [rule, countsAs].map((each) => levels[`${direction}:${each}`] ?? levels[each]).find(Boolean) ?? level;
  const ofDirections = travels.map(given);
  return LEVELS.find((candidate) => ofDirections.includes(candidate)) ?? given();
}
