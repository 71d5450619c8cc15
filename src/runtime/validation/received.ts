// What becomes of a value that the provider sent: a response, a message or a webhook's payload.
import {
  type DecisionOptions,
  decide,
  type Subject,
  type ValidationError,
  type ValidationIssue,
  type Validator,
} from './validation.js';

export interface ReceivingOptions extends DecisionOptions {
  /** With `report`, data that breaks the contract is delivered, with the fault as `mismatch`. Default `refuse`. */
  mismatch?: 'refuse' | 'report' | undefined;
  /** Whether strings must have their `format`. Default true. */
  validateFormats?: boolean | undefined;
}

/** Generated validators read this. They are synchronous, so no other value is checked while it is false. */
export let checksFormats = true;

export const REMEDY = ". Use `mismatch: 'report'`, or check only some `fields`";

/**
 * Checks a received value, tells `onDecision`, and gives the mismatch if there is one. The caller hands the value on
 * with it when `options.mismatch` is `report`, and otherwise refuses the value.
 * `unreadable` is a fault that showed without the schema, such as text that is not JSON.
 */
export function checkReceived(
  options: ReceivingOptions | undefined,
  subject: Subject,
  value: unknown,
  validate: Validator | undefined,
  unreadable?: ValidationIssue,
): ValidationError | undefined {
  let issue = unreadable ?? validate?.(value);
  if (!issue) return decide(options, subject, issue, value);
  const decided = { ...subject };
  // Second, so that leaving formats out never refuses a valid value, as it could under `not` or `if`.
  if (options?.validateFormats === false) {
    try {
      checksFormats = false;
      issue = unreadable ?? validate?.(value);
    } finally {
      checksFormats = true;
    }
    if (!issue) decided.formats = 'unchecked';
  }
  if (issue && options?.mismatch === 'report') decided.delivered = true;
  const error = decide(options, decided, issue, value);
  if (error && !decided.delivered) error.message += REMEDY;
  return error;
}
