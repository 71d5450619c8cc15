// What the router and the webhook receiver share.
import { type Bytes, concat } from '../bytes.js';
import type { ValidationIssue } from '../validation/validation.js';

export type FetchHandler = (request: Request) => Promise<Response>;

const TITLES = {
  400: 'Bad Request',
  401: 'Unauthorized',
  404: 'Not Found',
  405: 'Method Not Allowed',
  409: 'Conflict',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  500: 'Internal Server Error',
};

export type ProblemStatus = keyof typeof TITLES;

export interface Problem {
  title: string;
  status: ProblemStatus;
  detail: string;
  errors?: ValidationIssue[] | undefined;
}

const problems = /* @__PURE__ */ new WeakMap<Response, Problem>();

/** A problem document (RFC 9457). */
export function problem(
  status: ProblemStatus,
  detail: string,
  { errors, headers }: { errors?: ValidationIssue[] | undefined; headers?: Record<string, string> } = {},
): Response {
  const body = { type: 'about:blank', title: TITLES[status], status, detail, errors };
  const init = { status, headers: { 'content-type': 'application/problem+json', ...headers } };
  const response = new Response(JSON.stringify(body), init);
  problems.set(response, body);
  return response;
}

/** What a response says, if `problem` made it. */
export function problemIn(response: Response): Problem | undefined {
  return problems.get(response);
}

export function busy(detail: string): Response {
  return problem(409, detail, { headers: { 'retry-after': '1' } });
}

export function tooLarge(limit: number): Response {
  return problem(413, `The body is larger than ${limit} bytes.`);
}

/** The body, or undefined as soon as it proves longer than `limit`. */
export async function readLimited(message: Request | Response, limit: number): Promise<Bytes | undefined> {
  if (Number(message.headers.get('content-length')) > limit) return undefined;
  const reader = message.body?.getReader();
  const parts: Uint8Array[] = [];
  let length = 0;
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    length += chunk.value.length;
    if (length > limit) return undefined;
    parts.push(chunk.value);
  }
  return concat(parts);
}
