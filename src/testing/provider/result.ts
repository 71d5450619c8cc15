export type ProviderFault =
  | 'no-answer'
  | 'server-error'
  | 'undocumented-status'
  | 'undocumented-media-type'
  | 'invalid-header'
  | 'invalid-body'
  | 'invalid-request-accepted'
  | 'credentials-not-required'
  | 'valid-request-refused';

export interface ProviderFinding {
  fault: ProviderFault;
  message: string;
  /** The answer's status, if there was an answer. */
  status?: number;
  /** The smallest request that shows it, with secrets masked. */
  curl: string;
}

export interface OperationTest {
  /** Such as `POST /tenders`. */
  operation: string;
  /** `incomplete`: nothing was wrong, but no request succeeded. `skipped`: nothing was sent. */
  outcome: 'passed' | 'failed' | 'incomplete' | 'skipped';
  requests: number;
  /** How often each status came. */
  statuses: Record<string, number>;
  failures: ProviderFinding[];
  /** Valid requests that got a documented 400 or 422: the provider may have rules that the contract lacks. */
  warnings: ProviderFinding[];
  /** What was not exercised, and why. */
  gaps: string[];
}

export interface ProviderTest {
  /** No failure, and at least one operation passed. With `strict`, all of them did. */
  ok: boolean;
  source: string;
  url: string;
  seed: string;
  operations: OperationTest[];
}
