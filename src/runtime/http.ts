// What the router and the webhook receiver share.
import type { ValidationIssue } from './validation.js';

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

export function concat(parts: Uint8Array[]) {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Bytes as Web Crypto and fetch take them, under every TypeScript 5 and later. */
export type Bytes = ReturnType<typeof concat>;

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

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text) as Bytes;
}

export function fromBase64(text: string): Bytes | undefined {
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export async function sha256(...parts: Uint8Array[]): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', concat(parts))));
}
