import { toBase64, utf8 } from '../bytes.js';
import { definedEntries, fault, missing, own, type ValidationIssue, within } from '../validation/validation.js';
import { type Arguments, contentFor, GROUPS, type OperationDescription, type SecurityScheme } from './operation.js';
import { asIs, isAbsent, joinPairs, percentEncode, toPairs, toSegment } from './styles.js';
import { type WireBody, writeBody } from './write-body.js';

export interface BasicCredential {
  username: string;
  password: string;
}

/** A request that can be sent, and sent again. */
export interface WireRequest {
  /** The path and the query, to follow the base URL. */
  target: string;
  headers: Headers;
  body?: WireBody;
}

function pathOf(operation: OperationDescription, args: Arguments): string {
  // Some contracts tell operations on one path apart by a fragment, which is never sent.
  return operation.path.replace(/#.*/, '').replace(/\{([^{}]+)\}/g, (_, name: string) => {
    const parameter = operation.parameters?.find((each) => each.in === 'path' && each.name === name);
    const text = toSegment(parameter ?? { name, style: 'simple' }, own(args.path, name), percentEncode);
    return operation.multiSegment?.includes(name) ? text.replace(/%2F/g, '/') : text;
  });
}

/** A path value that would send the request to another resource. URLs drop `.` and `..` however they are encoded. */
export function pathIssue(operation: OperationDescription, args: Arguments): ValidationIssue | undefined {
  for (const segment of operation.path.split('/')) {
    const names = Array.from(segment.matchAll(/\{([^{}]+)\}/g), ([, name = '']) => name);
    const absent = names.find((name) => isAbsent(own(args.path, name)));
    if (absent !== undefined) return within('path', missing(absent));
    if (
      names[0] !== undefined &&
      /^(\/|$)|(^|\/)(\.|%2e){1,2}(\/|$)/i.test(pathOf({ ...operation, path: segment }, args))
    ) {
      return within(
        'path',
        within(names[0], fault(`must not be empty, "." or ".."${operation.multiSegment ? ' in any segment' : ''}`)),
      );
    }
  }
  return undefined;
}

/** The faults in the parameters, with paths such as `/query/limit`. */
export function parameterIssues({ parameters = [] }: Pick<OperationDescription, 'parameters'>, args: Arguments) {
  return parameters.flatMap(({ in: place, name, required, validate }): ValidationIssue[] => {
    const value = own(args[GROUPS[place]], name);
    const issue = value === undefined ? required && fault('is required') : validate?.(value);
    return issue ? [within(GROUPS[place], within(name, issue))] : [];
  });
}

export function writeRequest(operation: OperationDescription, args: Arguments): WireRequest {
  const request: WireRequest = { target: pathOf(operation, args), headers: new Headers() };
  for (const parameter of operation.parameters ?? []) {
    const value = own(args[GROUPS[parameter.in]], parameter.name);
    if (isAbsent(value)) continue;
    if (parameter.in === 'header') request.headers.set(parameter.name, toSegment(parameter, value, asIs));
    else if (parameter.in !== 'path') {
      addPairs(request, parameter.in, toPairs(parameter, value, parameter.style === 'cookie' ? asIs : percentEncode));
    }
  }
  const contents = operation.body?.content ?? [];
  const content = args.contentType === undefined ? contents[0] : contentFor(contents, args.contentType);
  if (args.body !== undefined && contents.length > 0) {
    if (!content) throw new TypeError(`${operation.id} takes no body of type ${args.contentType}`);
    const [body, contentType] = writeBody(content, args.body, args.contentType);
    request.body = body;
    request.headers.set('content-type', contentType);
  }
  return request;
}

function addPairs(request: WireRequest, place: 'query' | 'cookie', pairs: [string, string][]): void {
  if (pairs.length === 0) return;
  if (place === 'query') request.target += (request.target.includes('?') ? '&' : '?') + joinPairs(pairs, '&');
  else request.headers.set('cookie', [request.headers.get('cookie') ?? [], joinPairs(pairs, '; ')].flat().join('; '));
}

export function addHeaders(request: WireRequest, headers: Record<string, string | undefined> | undefined): void {
  for (const [name, value] of definedEntries(headers)) request.headers.set(name, value);
}

export function addCredential(request: WireRequest, scheme: SecurityScheme, given: string | BasicCredential): void {
  const secret = typeof given === 'string' ? given : toBase64(utf8(`${given.username}:${given.password}`));
  if (scheme.in === 'header') request.headers.set(scheme.name, scheme.prefix ? `${scheme.prefix} ${secret}` : secret);
  else if (scheme.in === 'cookie') addPairs(request, 'cookie', [[scheme.name, secret]]);
  else addPairs(request, 'query', [[percentEncode(scheme.name), percentEncode(secret)]]);
}
