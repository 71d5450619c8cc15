import type { FilePlace } from '../consumer/project.js';
import type { CheckResult, ContractCheck, GateFinding, Verdict } from '../gate/result.js';
import { compareVersions } from '../registry/state/versions.js';
import { counted, printable } from '../support/text.js';
import { deprecationText, locationText, operationsText, witnessPlace, witnessValue } from './diff-text.js';
import { failureText } from './log-text.js';
import { lines } from './table.js';

const SHOWN_FINDINGS = 50;
const SHOWN_PLACES = 6;

export const VERDICT_WORDS: Record<Verdict, string> = {
  pass: 'passes',
  fail: 'fails',
  error: 'could not be checked',
  unverified: 'does not verify',
};

export function placeText({ file, line }: FilePlace): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function shownPlaces({ places }: GateFinding): string[] {
  return places.slice(0, SHOWN_PLACES).map(placeText);
}

export function subjectOf({ folder, contract }: ContractCheck): string {
  if (contract === undefined) return folder === '.' ? 'this folder' : folder;
  return folder === '.' ? contract : `${contract} in ${folder}`;
}

/** Such as "locked 1.1.0, against 1.0.0 (older) in production". */
export function comparisonOf({ locked, targets, against }: ContractCheck): string | undefined {
  if (locked === undefined) return undefined;
  const versions = targets.map(({ version }) =>
    compareVersions(version, locked) < 0 ? `the older ${version}` : version,
  );
  const environment = targets[0]?.environment;
  const which = environment ? `, live in ${environment}` : against === 'latest' ? ', the latest' : '';
  return `locked ${locked}${versions.length > 0 ? `, against ${versions.join(' and ')}${which}` : ''}`;
}

function outsideLines({ targets }: ContractCheck): string[] {
  return targets
    .filter(({ breaksOutside }) => breaksOutside > 0)
    .map(({ breaksOutside: count, version }) => {
      return `${counted(count, 'breaking change')} in ${version} ${count === 1 ? 'is' : 'are'} outside your slice.`;
    });
}

/** What follows a contract's findings. */
export function closingLines(check: ContractCheck): string[] {
  const errors = check.findings.filter(({ level }) => level === 'error');
  const isGrowth = errors.length > 0 && errors.every(({ change }) => change?.onlyGrowth);
  const advice =
    'Only growth in responses fails it. A client that accepts that has "readers": "tolerant" in waybill.json.';
  return [...outsideLines(check), ...(isGrowth ? [advice] : [])];
}

/** Whether a finding says that the gate checks less than it did, or than it seems to. */
export function weakens({ code }: GateFinding): boolean {
  return ['gate-edited', 'lock-edited', 'unchecked-client', 'base-unread'].includes(code);
}

/** Errors come first, then what weakens the gate, then waivers, so that a cut never hides them for a plain warning. */
export function rankOf(finding: GateFinding): number {
  return [finding.level === 'error', weakens(finding), finding.waived !== undefined, true].indexOf(true);
}

export function inOrder(findings: GateFinding[]): GateFinding[] {
  return findings.toSorted((left, right) => rankOf(left) - rankOf(right));
}

export function outcomeOf({ removed, verdict }: ContractCheck): string {
  return removed ? 'is no longer checked' : VERDICT_WORDS[verdict];
}

export function labelOf({ level, waived, change, target }: GateFinding): string {
  const label = waived ? 'waived' : change && level === 'error' ? change.level : level;
  return change ? `${label} in ${target}` : label;
}

/** What stands under a finding's message, as plain lines. */
export function findingDetails(finding: GateFinding): string[] {
  const { change, waived, next, fingerprint } = finding;
  const witness = change?.witness;
  return [
    change?.operations.length ? `in ${operationsText(change.operations)}` : undefined,
    witness && `fails as the ${witnessPlace(witness)}: ${witnessValue(witness)}`,
    change && deprecationText(change),
    change && `changed at ${locationText(change.location)}`,
    `${change ? 'you use it at' : 'at'} ${shownPlaces(finding).join(', ')}`,
    waived && `waived until ${waived.expires}: ${waived.reason}`,
    next && `next: ${next}`,
    fingerprint && `fingerprint ${fingerprint}`,
  ].filter((line) => typeof line === 'string');
}

function findingText(finding: GateFinding): string {
  const head = `  ${labelOf(finding)}: ${finding.message} [${finding.change?.rule ?? finding.code}]`;
  return lines(head, ...findingDetails(finding).map((line) => `    ${line}`));
}

function contractText(check: ContractCheck): string {
  const comparison = comparisonOf(check);
  const shown = inOrder(check.findings).filter((each, index) => index < SHOWN_FINDINGS || each.waived || weakens(each));
  const hidden = check.findings.length - shown.length;
  return [
    printable(`${subjectOf(check)} ${outcomeOf(check)}${comparison ? `: ${comparison}` : ''}`),
    ...shown.map(findingText),
    ...(hidden > 0 ? [`  … and ${counted(hidden, 'more finding')}. --format json lists them all.`] : []),
    ...closingLines(check).map((line) => `  ${line}`),
  ].join('\n');
}

export function checkSummary({ contracts }: CheckResult): string {
  const words = {
    pass: 'passed',
    fail: 'failed',
    error: 'not checked',
    unverified: 'not verified',
    removed: 'no longer checked',
  };
  const states: string[] = contracts.map(({ removed, verdict }) => (removed ? 'removed' : verdict));
  const counts = Object.entries(words)
    .map(([state, word]) => [states.filter((each) => each === state).length, word] as const)
    .filter(([count]) => count > 0);
  return `${counted(contracts.length, 'check')}: ${counts.map((pair) => pair.join(' ')).join(', ')}.`;
}

export function checkText(result: CheckResult): string {
  const summary = result.contracts.length > 1 ? [checkSummary(result)] : [];
  return [...result.contracts.map(contractText), ...summary].join('\n\n');
}

/** Why checks did not finish, in the form of every other error. */
export function checkErrors({ contracts }: CheckResult): string {
  const texts = contracts.flatMap(({ error }) => (error ? [failureText(error)] : []));
  return [...new Set(texts)].join('\n');
}
