import { printable } from '../support/text.js';

/** Users' text for an element or a quoted attribute. What XML 1.0 cannot hold is shown as an escape. */
function xmlText(text: string): string {
  return text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"'\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface TestCase {
  name: string;
  classname: string;
  file?: string;
  line?: number;
  failure?: { type: string; message: string; details: string };
  /** Why it does not count. */
  skipped?: string;
  /** Shown with it, whatever its outcome. */
  output?: string;
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${xmlText(String(value))}"`))
    .join('');
}

function caseXml({ failure, skipped, output, ...identity }: TestCase): string {
  const { details = '', ...summary } = failure ?? {};
  const content = [
    failure && `<failure${attributes(summary)}>${xmlText(details)}</failure>`,
    !failure && skipped !== undefined && `<skipped${attributes({ message: skipped })}/>`,
    output && `<system-out>${xmlText(output)}</system-out>`,
  ].filter(Boolean);
  return `    <testcase${attributes(identity)}${content.length > 0 ? `>${content.join('')}</testcase>` : '/>'}`;
}

export function junitXml(suite: string, cases: readonly TestCase[]): string {
  const totals = {
    name: suite,
    tests: cases.length,
    failures: cases.filter(({ failure }) => failure).length,
    errors: 0,
  };
  const skipped = cases.filter((testCase) => !testCase.failure && testCase.skipped !== undefined).length;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals)}>`,
    `  <testsuite${attributes({ ...totals, skipped })}>`,
    ...cases.map(caseXml),
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}
