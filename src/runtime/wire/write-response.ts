import { definedEntries, fault, type ValidationIssue } from '../validation/validation.js';
import { answerFor, type Content, contentFor, hasNoBody, type OperationDescription } from './operation.js';
import { carriersOf, readParameters } from './read-request.js';
import { asIs, toSegment } from './styles.js';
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

/** Writes a reply, and holds what was written against the contract. */
export function writeResponse(operation: OperationDescription, reply: Reply): WrittenReply {
  const { status, body, contentType } = reply;
  const answer = answerFor(operation, status);
  const contents = hasNoBody(operation.method, status) ? [] : (answer?.content ?? []);
  const content = contentType === undefined ? contents[0] : contentFor(contents, contentType);
  const parameters = answer?.headers ?? [];

  const headers = new Headers();
  for (const [name, value] of definedEntries(reply.headers)) {
    const declared = parameters.find((parameter) => parameter.name.toLowerCase() === name.toLowerCase());
    // Of two spellings of one name, the later wins.
    headers.delete(name);
    for (const each of name.toLowerCase() === 'set-cookie' ? [value].flat() : [value]) {
      headers.append(name, toSegment(declared ?? { name, style: 'simple' }, each, asIs));
    }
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
