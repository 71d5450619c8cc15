import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Change, type Diff, isBlocking, isSevere } from '../diff/engine/change.js';
import { RULES } from '../diff/engine/rules.js';
import { stringifyJson } from '../json/text.js';
import { member } from '../json/value.js';
import {
  deprecationText,
  detailLines,
  diffSummary,
  directionText,
  engineDisagreementOf,
  excuseOf,
  locationText,
  operationsText,
  witnessPlace,
  witnessValue,
} from './diff-text.js';
import { junitXml, type TestCase } from './junit.js';
import { markdownCode, markdownText } from './markdown.js';
import { annotationCommand } from './workflow-command.js';

/** One item of a Markdown list. */
export function changeMarkdown(change: Change): string {
  const { operations, witness } = change;
  const remarks = [directionText, engineDisagreementOf, deprecationText, excuseOf].flatMap((say) => say(change) ?? []);
  return [
    `- ${markdownCode(change.rule)}: ${markdownText(change.message)} (${markdownCode(locationText(change.location))})`,
    operations.length > 0 && `In ${operationsText(operations, (label) => markdownCode(label))}`,
    witness && `Fails as the ${markdownText(witnessPlace(witness))}: ${markdownCode(witnessValue(witness))}`,
    ...remarks.map(markdownText),
    isSevere(change.level) && `Fingerprint ${markdownCode(change.fingerprint)}`,
  ]
    .filter(Boolean)
    .join('\n  - ');
}

const SECTIONS: [title: string, holds: (change: Change) => boolean][] = [
  ['Breaking', (change) => isBlocking(change) && change.level === 'breaking'],
  ['Unproven', (change) => isBlocking(change) && change.level === 'unproven'],
  ['Waived or exempt', (change) => isSevere(change.level) && !isBlocking(change)],
  ['Compatible', (change) => change.level === 'compatible'],
  ['Docs', (change) => change.level === 'docs'],
];

export function diffMarkdown(diff: Diff): string {
  const sections = SECTIONS.flatMap(([title, holds]) => {
    const items = diff.changes.filter(holds).map(changeMarkdown);
    return items.length > 0 ? [`### ${title}`, items.join('\n')] : [];
  });
  return ['## API changes', diffSummary(diff), ...sections].join('\n\n');
}

/** `fails` says which changes are failures. */
export function diffJunit(diff: Diff, fails = isBlocking): string {
  const cases = diff.changes.map((change): TestCase => {
    const { rule, message, location } = change;
    const failure = { type: change.level, message, details: detailLines(change).join('\n') };
    return {
      name: `${message} (${[change.fingerprint, directionText(change)].filter(Boolean).join(', ')})`,
      classname: rule,
      file: location.file,
      line: location.line,
      ...(fails(change) ? { failure } : { skipped: excuseOf(change), output: deprecationText(change) }),
    };
  });
  // CI systems take a report with no test for a broken one.
  return junitXml('waybill diff', cases.length > 0 ? cases : [{ name: 'no changes', classname: 'diff' }]);
}

function fullMessage(change: Change): string {
  return [change.message, ...detailLines(change).slice(1)].join('\n');
}

export function diffAnnotations(diff: Diff, fails = isBlocking): string {
  const commands = diff.changes
    .filter((change) => change.level !== 'docs' || fails(change))
    .map((change) =>
      annotationCommand({
        severity: fails(change) ? 'error' : isSevere(change.level) ? 'warning' : 'notice',
        title: `${change.level}: ${change.rule}`,
        message: fullMessage(change),
        file: change.location.file,
        line: change.location.line,
      }),
    );
  return [...commands, diffSummary(diff)].join('\n');
}

function uriOf(file: string): string {
  if (/^https?:\/\//.test(file) && URL.canParse(file)) return new URL(file).href;
  return isAbsolute(file) ? pathToFileURL(file).href : file.split(/[\\/]/).map(encodeURIComponent).join('/');
}

/** SARIF 2.1.0. */
export function diffSarif(diff: Diff, fails = isBlocking): string {
  const rules = [...new Set(diff.changes.map(({ rule }) => rule))].map((id) => ({
    id,
    shortDescription: { text: member(RULES, id) ?? id },
  }));
  const results = diff.changes.map((change) => {
    const { file, line, pointer } = change.location;
    const excuse = excuseOf(change);
    return {
      ruleId: change.rule,
      level: fails(change) ? 'error' : isSevere(change.level) ? 'warning' : 'note',
      // In a SARIF message, square brackets make a link.
      message: { text: fullMessage(change).replace(/[[\]]/g, '\\$&') },
      locations: [
        {
          physicalLocation: { artifactLocation: { uri: uriOf(file) }, region: { startLine: line ?? 1 } },
          logicalLocations: [{ fullyQualifiedName: pointer }],
        },
      ],
      partialFingerprints: { 'waybill/v1': change.fingerprint },
      suppressions: excuse === undefined ? undefined : [{ kind: 'external', justification: excuse }],
      properties: { level: change.level, operations: change.operations, witness: change.witness },
    };
  });
  const run = { tool: { driver: { name: 'waybill', rules } }, results };
  return stringifyJson({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, 2);
}
