import { definedEntries, fault, isRecord, type ValidationIssue } from '../validation/validation.js';
import {
  answerFor,
  type Content,
  contentFor,
  hasNoBody,
  type OperationDescription,
  type Serialisation,
} from './operation.js';
import { carriersOf, readParameters } from './read-request.js';
import { asIs, toPairs, toSegment } from './styles.js';
import { writeBody } from './write-body.js';
import { parameterIssues } from './write-request.js';

/** What a handler answers with. */
export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, unknown> | undefined;
  /** Default: the preferred media type of that status. */
  contentType?: string | undefined;
}

export interface WrittenReply {
  response: Response;
  content: Content | undefined;
  /** The body as the client will read it. */
  payload: unknown;
  issue: ValidationIssue | undefined;
}

/** Set-Cookie cannot be joined by commas. Each item, each member that is exploded and each line is a header of its own. */
function headerLines(header: Serialisation, value: unknown): string[] {
  if (header.name.toLowerCase() !== 'set-cookie') return [toSegment(header, value, asIs)];
  if (isRecord(value) && header.explode && !header.json)
    return toPairs(header, value, asIs).map((pair) => pair.join('='));
  // Only a header that is described as text has lines. In any other, a line break is refused.
  const cookies = header.lines && typeof value === 'string' ? value.trim().split(/\r?\n/) : [value].flat();
  return cookies.map((cookie) => toSegment(header, cookie, asIs));
}

/** The part of the contract that describes the body of a reply. */
export function contentOfReply(operation: OperationDescription, { status, contentType }: Reply): Content | undefined {
  const contents = hasNoBody(operation.method, status) ? [] : (answerFor(operation, status)?.content ?? []);
  return contentType === undefined ? contents[0] : contentFor(contents, contentType);
}

/** Writes a reply, and holds what was written against the contract. */
export function writeResponse(operation: OperationDescription, reply: Reply): WrittenReply {
  const { status, body, contentType } = reply;
  const answer = answerFor(operation, status);
  const content = contentOfReply(operation, reply);
  const parameters = answer?.headers ?? [];

  const headers = new Headers();
  for (const [name, value] of definedEntries(reply.headers)) {
    const declared = parameters.find((parameter) => parameter.name.toLowerCase() === name.toLowerCase());
    // Of two spellings of one name, the later wins.
    headers.delete(name);
    for (const line of headerLines(declared ?? { name, style: 'simple' }, value)) headers.append(name, line);
  }
  const undescribed: Content = { mediaType: 'application/json', kind: 'json' };
  const sendsBody = body !== undefined && !hasNoBody(operation.method, status);
  const [written = null, type] = sendsBody ? writeBody(content ?? undescribed, body, contentType) : [];
  if (type) headers.set('content-type', type);
  // Parsed again, so that a Date or a toJSON is judged as it arrives.
  const payload: unknown =
    content?.kind === 'json' && typeof written === 'string' ? (content.validate?.codec ?? JSON).parse(written) : body;

  function findIssue(): ValidationIssue | undefined {
    if (!answer) return fault(`has the undocumented status ${status}`);
    if (body !== undefined && !content) return fault(`has a body that the contract does not give status ${status}`);
    if (body === undefined && content) return fault('has no body');
    const [headerIssue] = parameterIssues({ parameters }, readParameters(parameters, carriersOf(headers)));
    return headerIssue ?? content?.validate?.(payload);
  }
  return { response: new Response(written, { status, headers }), content, payload, issue: findIssue() };
}
