import { counted } from '../support/text.js';
import type { OperationTest, ProviderFinding, ProviderTest } from '../testing/provider/result.js';
import { junitXml, type TestCase } from './junit.js';
import { lines } from './table.js';

const OUTCOMES = ['passed', 'failed', 'incomplete', 'skipped'] as const;

function findingLines(word: string, findings: ProviderFinding[]): string[] {
  return findings.flatMap(({ fault, message, curl }) => [`  ${word}: ${message} [${fault}]`, `    ${curl}`]);
}

function operationLines({ operation, outcome, requests, statuses, failures, warnings }: OperationTest): string[] {
  const tally = Object.entries(statuses).map(([status, count]) => `${count} × ${status}`);
  const sent = `${counted(requests, 'request')}${tally.length > 0 ? `: ${tally.join(', ')}` : ''}`;
  return [
    `${outcome.padEnd(10)} ${operation} (${sent})`,
    ...findingLines('failure', failures),
    ...findingLines('warning', warnings),
  ];
}

export function providerTestText({ source, url, seed, operations }: ProviderTest): string {
  const gaps = operations.flatMap(({ operation, gaps }) => gaps.map((gap) => `  ${operation}: ${gap}`));
  const tally = OUTCOMES.map((outcome) => `${operations.filter((each) => each.outcome === outcome).length} ${outcome}`);
  const requests = operations.reduce((sum, each) => sum + each.requests, 0);
  return lines(
    ...operations.filter(({ outcome }) => outcome !== 'skipped').flatMap(operationLines),
    ...(gaps.length > 0 ? ['', 'Not exercised:', ...gaps] : []),
    '',
    `${url} against ${source}: ${tally.join(', ')}. ${counted(requests, 'request')}, seed ${seed}.`,
  );
}

export function providerTestJunit({ source, operations }: ProviderTest): string {
  const cases = operations.map(({ operation, outcome, failures, warnings, gaps }): TestCase => {
    const [first] = failures;
    const details = findingLines('failure', failures).join('\n');
    return {
      name: operation,
      classname: source,
      failure: first && { type: first.fault, message: first.message, details },
      output: [...findingLines('warning', warnings), ...gaps.map((gap) => `  not exercised: ${gap}`)].join('\n'),
      skipped: outcome === 'incomplete' || outcome === 'skipped' ? gaps.join('; ') : undefined,
    };
  });
  return junitXml('waybill test', cases);
}
