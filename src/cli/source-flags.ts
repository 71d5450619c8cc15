import type { SourceDocument } from '../openapi/source-document.js';
import type { MessageDirection, SourceOptions } from '../sources/options.js';
import { placeOf } from '../sources/text/parsed-file.js';
import { note } from './command.js';

/** For `parser.options(...)` in every command that takes a source. */
export const SOURCE_FLAGS = {
  'allow-outside-refs': { type: 'boolean', describe: 'Follow $ref to URLs and to files outside the project' },
  'message-direction': {
    type: 'string',
    requiresArg: true,
    choices: ['both', 'request', 'response'],
    describe: 'Which way named schemas travel, in a source without operations',
  },
} as const;

export interface SourceFlags {
  allowOutsideRefs?: boolean | undefined;
  messageDirection?: MessageDirection | undefined;
}

export function sourceOptionsOf({ allowOutsideRefs, messageDirection }: SourceFlags): SourceOptions {
  return { allowOutsideRefs, messageDirection };
}

/** Prints what a document does not say as its source did. */
export function noteWarnings({ warnings }: Pick<SourceDocument, 'warnings'>): void {
  for (const { message, location } of warnings) {
    note(`warning: ${placeOf(location)}: ${message}`);
  }
}
