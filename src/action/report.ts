import type { Bump } from '../diff/engine/change.js';
import { VERDICTS, type Verdict } from '../gate/result.js';
import { failureAnnotation, failureMarkdown } from '../report/check-formats.js';
import { VERDICT_WORDS } from '../report/check-text.js';
import { failureText } from '../report/log-text.js';
import type { Annotation } from '../report/workflow-command.js';
import { failureOf } from '../support/errors.js';
import { explained } from '../support/files.js';

/** What either mode found, in each of the forms that the Action gives out. */
export interface Report {
  verdict: Verdict;
  bump?: Bump;
  version?: string;
  json: object;
  text: string;
  /** Markdown, the most important first. */
  blocks: string[];
  annotations: Annotation[];
}

/** An unforeseen failure checked nothing, so it is an error and not a finding. */
export function failureReport(thrown: unknown): Report {
  const failure = explained(thrown, 'Please report this.');
  const error = failureOf(failure);
  const verdict = VERDICTS[failure.exitCode];
  return {
    verdict,
    json: { ok: false, verdict, error },
    text: failureText(error),
    blocks: [`## The contract gate ${VERDICT_WORDS[verdict]}`, failureMarkdown(error)],
    annotations: [failureAnnotation(error)],
  };
}
