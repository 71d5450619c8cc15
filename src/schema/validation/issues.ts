import type { ErrorObject } from 'ajv/dist/2020.js';
import { childPointer } from '../../json/pointer.js';
import { stringifyJson } from '../../json/text.js';
import type { Json } from '../../json/value.js';

export interface PayloadIssue {
  /** A JSON Pointer into the payload. */
  path: string;
  message: string;
}

/** One of Ajv's complaints, in plain words and at the member that it is about. */
export function issueOf({ keyword, instancePath, params, message = 'is not valid' }: ErrorObject): PayloadIssue {
  const { missingProperty, additionalProperty, unevaluatedProperty, allowedValues } = params;
  const surplus: string | undefined = additionalProperty ?? unevaluatedProperty;
  if (keyword === 'required') return { path: childPointer(instancePath, missingProperty), message: 'is required' };
  if (surplus !== undefined) return { path: childPointer(instancePath, surplus), message: 'is not allowed' };
  if (keyword === 'false schema') return { path: instancePath, message: 'is not allowed' };
  if (keyword !== 'enum') return { path: instancePath, message };
  const shown = (allowedValues as Json[]).slice(0, 10).map((value) => stringifyJson(value));
  return { path: instancePath, message: `must be one of ${shown.join(', ')}${allowedValues.length > 10 ? ', …' : ''}` };
}

/** Each complaint once. That a condition's consequence failed adds nothing to the complaint about why it did. */
export function issuesOf(errors: ErrorObject[]): PayloadIssue[] {
  const issues = errors.filter(({ keyword }) => keyword !== 'if').map(issueOf);
  return [...new Map(issues.map((issue) => [`${issue.path} ${issue.message}`, issue])).values()];
}

/** Keywords whose verdict on a value depends on what lies inside it. */
export const LOOKS_INSIDE = new Set(
  'anyOf oneOf not if contains uniqueItems enum const unevaluatedProperties unevaluatedItems'.split(' '),
);
