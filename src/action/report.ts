import type { Bump } from '../compat/change.js';
import { VERDICTS, type Verdict } from '../gate/result.js';
import { failureAnnotation, failureMarkdown } from '../report/check-formats.js';
import { VERDICT_WORDS } from '../report/check-text.js';
import { lines } from '../report/table.js';
import type { Annotation } from '../report/workflow-command.js';
import { InputError, messageOf, WaybillError } from '../support/errors.js';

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
  const { code, message, remedy, exitCode } =
    thrown instanceof WaybillError
      ? thrown
      : new InputError('internal', `unexpected failure: ${messageOf(thrown)}`, { remedy: 'Please report this.' });
  const error = { code, message, remedy };
  const verdict = VERDICTS[exitCode];
  return {
    verdict,
    json: { ok: false, verdict, error },
    text: lines(`error: ${message}`, remedy),
    blocks: [`## The contract gate ${VERDICT_WORDS[verdict]}`, failureMarkdown(error)],
    annotations: [failureAnnotation(error)],
  };
}
