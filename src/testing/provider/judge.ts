// Holds one answer against the contract.

import { valueAt } from '../../json/pointer.js';
import type { Json } from '../../json/value.js';
import { keyDescribing } from '../../openapi/statuses.js';
import { describeIssue, type ValidationIssue } from '../../runtime/validation/validation.js';
import {
  answerFor,
  contentFor,
  essenceOf,
  hasNoBody,
  type MessageFormat,
  type OperationDescription,
} from '../../runtime/wire/operation.js';
import { decodeMessage, isEndMark } from '../../runtime/wire/read-messages.js';
import { carriersOf, readBody, readParameters } from '../../runtime/wire/read-request.js';
import { parameterIssues } from '../../runtime/wire/write-request.js';
import type { ProviderFault } from './result.js';
import type { Received } from './send.js';
import { SECRET_NAME } from './settings.js';

export interface Verdict {
  fault: ProviderFault;
  message: string;
  /** What the provider sent there. It is masked before it is cut short. */
  seen?: string;
  /** Where the fault lies: verdicts that agree in it and in `fault` are one finding. */
  place: string;
  status?: number;
}

export interface Judged {
  verdict?: Verdict;
  /** The part of the answer that could not be checked. */
  gap?: string;
}

function textOf({ body }: Received): string | undefined {
  return new TextDecoder().decode(body?.subarray(0, 65_536)) || undefined;
}

function placeOf(status: number, { path }: ValidationIssue): string {
  return `${status} ${path.replace(/\/\d+(?=\/|$)/g, '/0')}`;
}

function failed(status: number, fault: ProviderFault, message: string, place: string, seen?: string): Judged {
  return { verdict: { fault, message, place, seen, status } };
}

function invalidBody(status: number, part: string, value: unknown, issue: ValidationIssue): Judged {
  // A member that may not be there can be a writeOnly password.
  const isPrivate = issue.message === 'is not allowed' || SECRET_NAME.test(issue.path);
  const seen = isPrivate ? undefined : JSON.stringify(valueAt(value as Json, issue.path));
  return failed(
    status,
    'invalid-body',
    `in ${part} of the ${status}, ${describeIssue(issue)}`,
    placeOf(status, issue),
    seen,
  );
}

function judgeStream(
  status: number,
  format: MessageFormat,
  { messages, hasEnded }: NonNullable<Received['stream']>,
): Judged {
  for (const [index, message] of messages.entries()) {
    if (isEndMark(format, message)) break;
    const { value, issue = format.validate?.(value) } = decodeMessage(format, message);
    if (issue) return invalidBody(status, `message ${index + 1}`, value, issue);
  }
  if (messages.length === 0) return { gap: `a stream of the ${status} sent no message to check` };
  return hasEnded ? {} : { gap: `only the first messages of the ${status} were checked` };
}

/** What an answer holds, whether or not it matches the contract. */
export async function contentOf(operation: OperationDescription, received: Received): Promise<Json | undefined> {
  const { status, headers, body } = received;
  const type = headers.get('content-type');
  const contents = answerFor(operation, status)?.content ?? [];
  const content = contentFor(contents, type) ?? contents[0];
  return content && body && ((await readBody(content, body, type ?? '')).value as Json);
}

async function judgeDocumented(operation: OperationDescription, received: Received): Promise<Judged> {
  const { status, headers, body } = received;
  const { content: contents = [], headers: parameters = [] } = answerFor(operation, status) ?? {};
  const [headerIssue] = parameterIssues({ parameters }, readParameters(parameters, carriersOf(headers)));
  if (headerIssue) {
    return failed(
      status,
      'invalid-header',
      `in the ${status}, ${describeIssue(headerIssue)}`,
      placeOf(status, headerIssue),
    );
  }
  if (hasNoBody(operation.method, status) || contents.length === 0) return {};
  const type = headers.get('content-type');
  const content = contentFor(contents, type);
  if (!content) {
    const documented = contents.map(({ mediaType }) => mediaType).join(' or ');
    const message = `the ${status} is ${type === null ? 'of no media type' : essenceOf(type)}, not ${documented}`;
    return failed(status, 'undocumented-media-type', message, String(status), textOf(received));
  }
  if (received.stream && content.messages?.validate) return judgeStream(status, content.messages, received.stream);
  if (!body || (!content.validate && content.kind !== 'json')) {
    return { gap: `the ${content.mediaType} body of the ${status} was not checked` };
  }
  const { value, issue = content.validate?.(value) } = await readBody(content, body, type ?? '');
  return issue ? invalidBody(status, 'the body', value, issue) : {};
}

/** `issue` is what makes the request invalid, if anything does. */
export async function judge(
  operation: OperationDescription,
  issue: ValidationIssue | undefined,
  received: Received,
  isAnonymous: boolean,
): Promise<Judged> {
  const { status } = received;
  const isDocumented = keyDescribing(Object.keys(operation.responses), status) !== undefined;
  const request = issue ? `an invalid request (${describeIssue(issue)})` : 'a valid request';
  // A crash is a fault even where `default` documents it. A documented 503 only says "later".
  if (status >= 500 && !(status === 503 && isDocumented)) {
    return failed(status, 'server-error', `${request} got ${status}`, String(status), textOf(received));
  }
  if (issue && status < 400) {
    // A redirect may be to a login page.
    if (isAnonymous && status >= 300) return {};
    if (isAnonymous)
      return failed(status, 'credentials-not-required', `a request without credentials got ${status}`, '');
    return failed(status, 'invalid-request-accepted', `${request} got ${status}, not a 4xx`, placeOf(0, issue));
  }
  if (isDocumented) return judgeDocumented(operation, received);
  if (issue) return {};
  const documented = Object.keys(operation.responses).join(', ');
  if (!documented) return { gap: 'the contract documents no response, so none was checked' };
  const message = `${request} got ${status}, and the contract documents ${documented}`;
  return failed(status, 'undocumented-status', message, String(status), textOf(received));
}
