import type { OperationDescription } from '../wire/operation.js';

export interface RouteMatch<Operation = OperationDescription> {
  operation: Operation;
  /** The path's values by name, still encoded. */
  path: Record<string, string>;
}

/** One spelling for the characters that some clients percent-encode in a path, and others do not. */
function asInUrl(text: string): string {
  return text.replace(/[^!-~]+|["<>`{}|^[\]]/g, encodeURIComponent).replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    // An escaped dot stays: it is data, where a bare one may part two values.
    return /[\w~-]/.test(character) ? character : escaped.toUpperCase();
  });
}

/** The values in one segment of a path. `pieces` alternate between literal text and names. */
function matchSegment(pieces: string[], segment: string): [string, string][] | undefined {
  const [head = ''] = pieces;
  if (pieces.length === 1) return head === segment ? [] : undefined;
  if (!segment.startsWith(head)) return undefined;
  // From the right, so that in `{name}.{format}` the name keeps its own dots.
  const values: [string, string][] = [];
  let rest = segment.slice(head.length);
  const tail = pieces[pieces.length - 1] ?? '';
  if (!rest.endsWith(tail)) return undefined;
  rest = rest.slice(0, rest.length - tail.length);
  for (let index = pieces.length - 2; index > 0; index -= 2) {
    const before = index > 1 ? (pieces[index - 1] ?? '') : '';
    const start = index > 1 ? rest.lastIndexOf(before, rest.length - before.length - 1) : 0;
    if (start < 0 || start + before.length >= rest.length) return undefined;
    values.push([pieces[index] ?? '', rest.slice(start + before.length)]);
    rest = rest.slice(0, start);
  }
  return values;
}

/** The path in as many parts as the template has segments, where a multi-segment value takes several. */
function regrouped(segments: string[][], multiSegment: string[], given: string[]): string[] {
  const spans = segments.map((pieces) =>
    pieces.some((piece, index) => index % 2 === 1 && multiSegment.includes(piece)),
  );
  let spare = given.length - segments.length;
  let position = 0;
  return segments.map((_, index) => {
    // The last such value takes all that is spare. An earlier one ends where the template's next segment fits.
    const next = index < spans.lastIndexOf(true) ? segments[index + 1] : undefined;
    const start = position++;
    for (; spans[index] && spare > 0 && !(next && matchSegment(next, given[position] ?? '')); spare--) position++;
    return given.slice(start, position).join('/');
  });
}

/** A handler may use a multi-segment value as a path, so an escaped slash must not bring in what a client refuses. */
function isAllowed([name, value]: [string, string], multiSegment: string[]): boolean {
  if (!multiSegment.includes(name)) return !value.includes('/');
  return !/^\/|(^|\/)\.\.?(\/|$)/.test(value.replace(/%2F|%5C/g, '/').replace(/%2E/g, '.'));
}

/** Finds the operations on a path, the most literal template first. */
export function routeTable<Operation extends { path: string; multiSegment?: string[] | undefined }>(
  operations: Operation[],
): (pathname: string) => RouteMatch<Operation>[] {
  const routes = operations.map((operation) => {
    const template = operation.path.replace(/[#?].*/, '');
    const segments = template
      .split('/')
      .map((segment) =>
        segment.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 === 0 ? asInUrl(piece) : piece)),
      );
    const rank = segments.map((pieces) => (pieces.length === 1 ? 0 : pieces.join('') === pieces[1] ? 2 : 1)).join('');
    return { operation, segments, rank };
  });
  routes.sort((left, right) => (left.rank < right.rank ? -1 : left.rank > right.rank ? 1 : 0));
  // Tried after those that fit segment by segment. The longest template leaves the least to its values.
  const spanning = routes
    .filter(({ operation: { path, multiSegment } }) => multiSegment?.some((name) => path.includes(`{${name}}`)))
    .sort((left, right) => right.segments.length - left.segments.length);

  return (pathname) => {
    const given = asInUrl(pathname).split('/');
    const candidates = [
      ...routes.filter(({ segments }) => segments.length === given.length),
      ...spanning.filter(({ segments }) => segments.length < given.length),
    ];
    return candidates.flatMap(({ operation, segments }) => {
      const { multiSegment = [] } = operation;
      const parts = segments.length === given.length ? given : regrouped(segments, multiSegment, given);
      const values: [string, string][] = [];
      for (const [index, pieces] of segments.entries()) {
        const found = matchSegment(pieces, parts[index] ?? '');
        if (!found?.every((value) => isAllowed(value, multiSegment))) return [];
        values.push(...found);
      }
      return [{ operation, path: Object.fromEntries(values) }];
    });
  };
}
