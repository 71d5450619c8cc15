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
}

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
  const issue = unreadable ?? validate?.(value);
  const delivered = issue && options?.mismatch === 'report';
  const error = decide(options, delivered ? { ...subject, delivered } : subject, issue, value);
  if (error && !delivered) error.message += REMEDY;
  return error;
}
