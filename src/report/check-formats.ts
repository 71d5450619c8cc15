import type { CheckResult, ContractCheck, Failure, GateFinding } from '../gate/result.js';
import {
  checkSummary,
  closingLines,
  comparisonOf,
  findingDetails,
  inOrder,
  labelOf,
  outcomeOf,
  rankOf,
  shownPlaces,
  subjectOf,
  VERDICT_WORDS,
  weakens,
} from './check-text.js';
import { deprecationText, locationText, operationsText, witnessPlace, witnessValue } from './diff-text.js';
import { junitXml, type TestCase } from './junit.js';
import { markdownCode, markdownText } from './markdown.js';
import type { Annotation } from './workflow-command.js';

function findingMarkdown(finding: GateFinding): string {
  const { message, change, waived, next, fingerprint } = finding;
  const witness = change?.witness;
  const deprecation = change && deprecationText(change);
  const places = shownPlaces(finding).map((place) => markdownCode(place));
  return [
    `- **${labelOf(finding)}**: ${markdownText(message)} (${markdownCode(change?.rule ?? finding.code)})`,
    change?.operations.length && `In ${operationsText(change.operations, (label) => markdownCode(label))}`,
    witness && `Fails as the ${markdownText(witnessPlace(witness))}: ${markdownCode(witnessValue(witness))}`,
    deprecation && markdownText(deprecation),
    change && `Changed at ${markdownCode(locationText(change.location))}`,
    `${change ? 'You use it at' : 'At'} ${places.join(', ')}`,
    waived && `Waived until ${waived.expires}: ${markdownText(waived.reason)}`,
    next && `Next: ${next.startsWith('waybill ') ? markdownCode(next) : markdownText(next)}`,
    fingerprint && `Fingerprint ${markdownCode(fingerprint)}`,
  ]
    .filter(Boolean)
    .join('\n  - ');
}

export function failureMarkdown({ message, remedy }: Failure): string {
  return `- **error**: ${markdownText(message)}${remedy ? `\n  - ${markdownText(remedy.replaceAll('\n', ' '))}` : ''}`;
}

function isWeakened({ findings }: ContractCheck): boolean {
  return findings.some(weakens);
}

/** Whole blocks, the most important first, so that a report can be cut between any two. */
export function checkMarkdownBlocks(result: CheckResult): string[] {
  const rows = result.contracts.map((check) => {
    const waived = check.findings.filter((finding) => finding.waived).length;
    const outcome = check.ok && !check.removed ? outcomeOf(check) : `**${outcomeOf(check)}**`;
    const caveat = !check.removed && isWeakened(check) ? ', **with a warning to review**' : '';
    const verdict = `${outcome}${waived > 0 ? ` (${waived} waived)` : ''}${caveat}`;
    return `| ${markdownText(subjectOf(check))} | ${verdict} | ${markdownText(comparisonOf(check) ?? '')} |`;
  });
  const sections = result.contracts
    .toSorted(
      (left, right) => Number(left.ok) - Number(right.ok) || Number(isWeakened(right)) - Number(isWeakened(left)),
    )
    .flatMap((check) => {
      const blocks = [
        ...(check.error ? [failureMarkdown(check.error)] : []),
        ...closingLines(check),
        ...inOrder(check.findings).map(findingMarkdown),
      ];
      return blocks.length > 0 ? [`### ${markdownText(subjectOf(check))}`, ...blocks] : [];
    });
  const table = ['| Contract | Result | Versions |', '|---|---|---|', ...rows].join('\n');
  return [`## The contract gate ${VERDICT_WORDS[result.verdict]}`, checkSummary(result), table, ...sections];
}

export function failureAnnotation({ code, message, remedy }: Failure): Annotation {
  return { severity: 'error', title: `Waybill: ${code}`, message: remedy ? `${message}\n${remedy}` : message };
}

/** GitHub shows only the first few, so they are ranked across all contracts. */
export function checkAnnotations({ contracts }: CheckResult): Annotation[] {
  const findings = contracts
    .flatMap((check) => check.findings.map((finding) => ({ check, finding })))
    .sort((left, right) => rankOf(left.finding) - rankOf(right.finding));
  return [
    ...contracts.flatMap(({ error }) => (error ? [failureAnnotation(error)] : [])),
    ...findings.map(({ check, finding }) => ({
      severity: finding.level,
      title: `${check.contract ?? 'Waybill'}: ${labelOf(finding)} (${finding.change?.rule ?? finding.code})`,
      message: [finding.message, ...findingDetails(finding)].join('\n'),
      ...finding.places[0],
    })),
  ];
}

function casesOf(check: ContractCheck): TestCase[] {
  const classname = subjectOf(check);
  const cases = inOrder(check.findings).map((finding): TestCase => {
    const { code, level, message, places, fingerprint } = finding;
    const details = findingDetails(finding).join('\n');
    const outcome = level === 'error' ? { failure: { type: code, message, details } } : { skipped: details };
    return {
      name: `${labelOf(finding)}: ${message}${fingerprint ? ` (${fingerprint})` : ''}`,
      classname,
      ...places[0],
      ...outcome,
    };
  });
  const { error } = check;
  if (error)
    cases.push({
      name: error.message,
      classname,
      failure: { type: error.code, message: error.message, details: error.remedy ?? '' },
    });
  return check.ok && !check.removed ? [{ name: comparisonOf(check) ?? 'passes', classname }, ...cases] : cases;
}

export function checkJunit({ contracts }: CheckResult): string {
  return junitXml('waybill check', contracts.flatMap(casesOf));
}
