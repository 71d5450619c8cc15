// What intent files did in a run, and how to write one.
import type { DraftSubject, IntentDraft } from '../publish/intent/draft.js';
import type { IntentEffect } from '../publish/intent/effect.js';
import { counted } from '../support/text.js';
import { markdownCode } from './markdown.js';
import { lines } from './table.js';

const SHOWN_FILES = 3;
const SHOWN_LINES = 40;

function filesText(files: string[]): string {
  const hidden = files.length - SHOWN_FILES;
  return files.slice(0, SHOWN_FILES).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '');
}

/** Sentences, in which file names are users' text. */
export function intentSentences(effect: IntentEffect | undefined): string[] {
  if (!effect) return [];
  const { bump, breaks, inForce, unused } = effect;
  const listed = breaks.length > 0 ? `, with ${counted(breaks.length, 'breaking or unproven change')}` : '';
  return [
    inForce.length > 0 && `Follows ${filesText(inForce)}${bump ? `: a ${bump} is meant${listed}` : ''}.`,
    unused.length > 0 && `No effect (spent, or for other changes): ${filesText(unused)}.`,
  ].filter((sentence) => sentence !== false);
}

/** Empty for a file that is too long to copy. */
export function draftText({ file, content }: IntentDraft): string {
  const shown = content.trimEnd().split('\n');
  return shown.length <= SHOWN_LINES ? lines(`If this major is meant, commit ${file} with:`, '', ...shown) : '';
}

/** The same file on one line and without its comments, which hold users' text. The report lists the changes anyway. */
export function draftMarkdownBlocks(file: string, { after, changes }: DraftSubject): string[] {
  if (changes.length > SHOWN_LINES) return [];
  const breaks = changes.map(({ fingerprint }) => `"${fingerprint}"`).join(', ');
  const content = `{ ${after ? `after: ${after}, ` : ''}bump: major, breaks: [${breaks}] }`;
  return [`If this major is meant, commit ${markdownCode(file)} with: ${markdownCode(content)}`];
}

/** For a check that fails although no change blocks. `after` is the newest release. */
export function harmedConsumerAdvice(after: string): string {
  return `The changes need no major version, but they would break a registered consumer. That consumer can adapt first, and register again. Or publish them as a major: put "after: ${after}" and "bump: major" in an intent file.`;
}

export function writeIntentAdvice(contract: string, source: string): string {
  const command = `waybill publish ${contract} ${source} --write-intent`;
  return `To say that a major is meant, run "${command} major". To waive the changes, run "${command} waivers".`;
}
