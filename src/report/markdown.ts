import { printable } from '../support/text.js';

/** Users' text as one line of Markdown that shows as typed, also in a table cell. It mentions and links nothing. */
export function markdownText(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]<>|~&#!$]/g, '\\$&')
    .replace(/@|:(?=\/\/)|(?<=www)\./g, '$&&#8203;');
}

/** Users' text as inline code. In a table cell, a pipe ends the cell even inside code. */
export function markdownCode(text: string, inTable = false): string {
  const line = inTable ? printable(text).replaceAll('|', '\\|') : printable(text);
  const longestRun = (line.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  const fence = '`'.repeat(longestRun + 1);
  const padding = /^[` ]|[` ]$|^$/.test(line) ? ' ' : '';
  return `${fence}${padding}${line}${padding}${fence}`;
}
