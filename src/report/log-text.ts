// The last step before anything is printed. A terminal obeys control characters. GitHub's runner takes "::" at the
// start of a line, after any white space, and "##[" anywhere in one, for a command. Azure's does so with "##vso[".
import { type Failure, linesOf } from '../support/errors.js';
import { printable } from '../support/text.js';

const BRACKET_COMMAND = /(##(?:vso)?)\[/g;

function withoutControls(text: string): string {
  return text.replace(/[^\n]+/g, printable);
}

function withoutBracketCommands(text: string): string {
  return text.replace(BRACKET_COMMAND, '$1 [');
}

/** Text for people, in which nothing is a command. */
export function logText(text: string): string {
  return withoutBracketCommands(withoutControls(text)).replace(/^([^\S\n]*)::/gm, '$1: :');
}

/** `logText` for a format that programs read. JSON, YAML and XML have escapes, so their values stay exact. */
export function logOutput(text: string, format: string): string {
  switch (format) {
    case 'json':
    case 'sarif':
      return withoutControls(text).replace(BRACKET_COMMAND, '$1\\u005b');
    case 'junit':
      return text.replace(BRACKET_COMMAND, '$1&#91;');
    case 'csv':
      return text.split('\r\n').map(logText).join('\r\n');
    case 'github':
      return withoutBracketCommands(withoutControls(text));
    // Our YAML has such text only between double quotes.
    case 'yaml':
      return text.replace(BRACKET_COMMAND, '$1\\u005b');
    default:
      return logText(text);
  }
}

/** An error and its remedy. Only the line breaks that the code asked for start a line. */
export function failureText(failure: Failure): string {
  const { message, remedy } = linesOf(failure);
  return [`error: ${message.map(printable).join('\n  ')}`, ...remedy.map(printable)].join('\n');
}
