// Judges a logged payload again, allowing for what the record does not hold and for what was never checked.
import type { ErrorObject } from 'ajv';
import { pointerKeys } from '../../json/pointer.js';
import type { Json } from '../../json/value.js';
import type { DecisionLine } from '../../runtime/audit/log-format.js';
import { fieldSteps } from '../../runtime/validation/field-paths.js';
import type { Validator } from '../../schema/validation/ajv.js';
import { issueOf, LOOKS_INSIDE, type PayloadIssue } from '../../schema/validation/issues.js';

/** `unknown` when the outcome turns on a redacted value, or on a field that was not checked. */
export type Verdict = { outcome: 'valid' | 'unknown' } | { outcome: 'invalid'; issue: PayloadIssue };

function isWithin(path: string, holder: string): boolean {
  return path === holder || path.startsWith(`${holder}/`);
}

/** Whether a pointer leads to one of the fields, into it, or to something that holds it. */
function touches(path: string, fields: readonly string[]): boolean {
  const keys = pointerKeys(path);
  return fields.some((field) =>
    fieldSteps(field).every((step, index) => index >= keys.length || typeof step !== 'string' || step === keys[index]),
  );
}

export function verdictOn({ payload, redacted = [], fields, outcome }: DecisionLine, validate: Validator): Verdict {
  if (redacted.includes('')) return { outcome: 'unknown' };
  const errors = validate(payload as Json);
  const counts = (error: ErrorObject): boolean =>
    !redacted.some((pointer) => isWithin(error.instancePath, pointer)) &&
    (!fields || touches(issueOf(error).path, fields));
  const counting = errors.filter(counts);
  const setAside = [...redacted, ...errors.filter((error) => !counts(error)).map((error) => issueOf(error).path)];
  // A choice among schemas may have failed for what is set aside alone, and takes its branches' errors with it.
  const doubted = errors
    .filter(
      ({ keyword, instancePath }) => LOOKS_INSIDE.has(keyword) && setAside.some((path) => isWithin(path, instancePath)),
    )
    .map(({ instancePath }) => instancePath);
  const sure = counting.find(({ instancePath }) => !doubted.some((holder) => isWithin(instancePath, holder)));
  if (sure) return { outcome: 'invalid', issue: issueOf(sure) };
  return { outcome: counting.length > 0 || (outcome === 'invalid' && redacted.length > 0) ? 'unknown' : 'valid' };
}
