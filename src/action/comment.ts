import { joinBlocks } from '../report/markdown-blocks.js';
import type { Annotation } from '../report/workflow-command.js';
import { messageOf } from '../support/errors.js';
import { type GitHub, GitHubError, type PullRequest } from './github.js';
import type { Report } from './report.js';
import { input, listInput } from './runner.js';

/** GitHub counts characters. Bytes are never fewer. */
const MAX_COMMENT = 65_536;

/** Steps that check different things keep a comment each. */
function marker(): string {
  const parts = [
    input('mode') ?? 'consumer',
    input('contract')?.split('@')[0],
    input('against'),
    ...listInput('folder'),
  ];
  const key = input('comment-key') ?? parts.filter((part) => part && part !== '.').join(' ');
  return `<!-- waybill-gate ${encodeURIComponent(key).replaceAll('-', '%2D').slice(0, 1000)} -->`;
}

/** Keeps the gate's one comment up to date. A failure here changes no verdict, and comes back as an annotation. */
export async function comment(
  github: GitHub,
  pull: PullRequest,
  { verdict, blocks }: Report,
  when: 'always' | 'failure',
): Promise<Annotation[]> {
  const start = marker();
  const body = joinBlocks([start, ...blocks], MAX_COMMENT, "The job's summary has more.");
  try {
    const existing = await github.findComment(pull, start);
    if (existing && existing.body !== body) await github.updateComment(existing.id, body);
    if (!existing && (when === 'always' || verdict !== 'pass')) await github.createComment(pull, body);
    return [];
  } catch (error) {
    const isDenied = error instanceof GitHubError && [403, 404].includes(error.status ?? 0) && !error.isRateLimit;
    const isExpected = isDenied && pull.isFromFork;
    const remedy = isDenied ? ' Give the job "pull-requests: write", or set "comment: never".' : '';
    const reason = isExpected ? 'a pull request from a fork has a read-only token.' : `${messageOf(error)}.${remedy}`;
    const message = `No comment was written: ${reason} The verdict stands, and the job's summary has the report.`;
    return [{ severity: isExpected ? 'notice' : 'warning', title: 'Waybill', message }];
  }
}
