// The operations that a URL may reach. The host decides nothing, because one API has many: staging, proxies, gateways.
import type { OpenApiDocument } from '../../../json/value.js';
import { type Operation, pathShapeOf } from '../../../openapi/operations.js';
import { serversOf } from '../../../openapi/servers.js';
import { escaped } from '../../uses.js';
import { HOLE, isPrefixSegment, PATH, type UrlPattern, VALUE } from './url-pattern.js';

const MAX_SEGMENTS = 16;

/** How well a URL fits a path. */
interface Fit {
  /** Segments that both spell out. */
  shared: number;
  /** Segments of the path that a hole would have to spell out. */
  guessed: number;
  /** Holes and parameters that would have to stand for several segments. */
  stretched: number;
  /** Whether the URL has words before the path, which a proxy would have to take off. */
  isPrefixed?: boolean;
}

export interface Match {
  operation: Operation;
  /** Whether the URL has just the segments of the path, at its end. */
  isExact: boolean;
}

const NO_FIT: Fit = { shared: 0, guessed: 0, stretched: 0 };

const segmentsOf = (path: string) => path.split('/').filter(Boolean);
const isParameter = (segment: string) => segment.includes('{}');
const isOnlyHoles = (segment: string) => /^[\uE000-\uE002]+$/.test(segment);

function fits(pattern: string, hole: string | RegExp, text: string): boolean {
  return new RegExp(`^${pattern.split(hole).map(escaped).join('.*')}$`).test(text);
}

function segmentFit(written: string, own: string): Fit | undefined {
  if (written === own) return { ...NO_FIT, shared: 1 };
  if (!isParameter(own)) return HOLE.test(written) && fits(written, HOLE, own) ? { ...NO_FIT, guessed: 1 } : undefined;
  if (own === '{}') return NO_FIT;
  if (fits(own, '{}', written)) return { ...NO_FIT, shared: 1 };
  return HOLE.test(written) ? { ...NO_FIT, guessed: 1 } : undefined;
}

function sum(left: Fit, right: Partial<Fit>): Fit {
  const { shared = 0, guessed = 0, stretched = 0 } = right;
  return { shared: left.shared + shared, guessed: left.guessed + guessed, stretched: left.stretched + stretched };
}

function best(all: Fit[]): Fit[] {
  return all
    .sort(
      (a, b) =>
        b.shared - a.shared ||
        Number(a.isPrefixed ?? 0) - Number(b.isPrefixed ?? 0) ||
        a.guessed - b.guessed ||
        a.stretched - b.stretched,
    )
    .slice(0, 1);
}

const spelled = (segments: string[]) => segments.filter((each) => !isParameter(each)).length;

/** The best way, if any, to lay all of `url` over all of `path`. */
function overlay(url: string[], path: string[]): Fit[] {
  const [written, own] = [url[0], path[0]];
  if (written === undefined || own === undefined) return written === own ? [NO_FIT] : [];
  const first = segmentFit(written, own);
  const ways = first ? overlay(url.slice(1), path.slice(1)).map((rest) => sum(rest, first)) : [];
  // `${fullName}` may be an owner and a repository.
  for (let count = 2; isOnlyHoles(written) && count <= path.length - url.length + 1; count++) {
    const cost = { guessed: spelled(path.slice(0, count)), stretched: 1 };
    ways.push(...overlay(url.slice(1), path.slice(count)).map((rest) => sum(rest, cost)));
  }
  // A last parameter may hold slashes, as the path of a file does.
  if (path.length === 1 && own === '{}' && url.length > 1) ways.push({ shared: 0, guessed: 1, stretched: url.length });
  return best(ways);
}

/** Either may have more before the part that they share: the URL a proxy's prefix, the path what a base URL holds. */
function fitOf({ start, segments }: UrlPattern, path: string[], isKnownUrl: boolean): Fit[] {
  const ways = overlay(segments, path);
  for (let skipped = 1; (isKnownUrl || start !== 'nothing') && skipped < segments.length; skipped++) {
    const isPrefixed = !segments.slice(0, skipped).every(isPrefixSegment);
    const rest = overlay(segments.slice(skipped), path).filter(({ shared }) => shared > 0);
    ways.push(...rest.map((each) => ({ ...each, isPrefixed })));
  }
  for (let skipped = 1; (start === 'base' || start === 'unknown') && skipped < path.length; skipped++) {
    // What a variable of unknown meaning holds may be any start of a path.
    const cost = start === 'base' ? { guessed: spelled(path.slice(0, skipped)), stretched: 1 } : {};
    const rest = overlay(segments, path.slice(skipped)).filter(({ shared }) => shared > 0);
    ways.push(...rest.map((each) => sum(each, cost)));
  }
  return ways;
}

function closestOf({ start, segments }: UrlPattern, candidates: (Fit & { operation: Operation })[]): Match[] {
  // As in a server, what is spelled out goes before a parameter.
  const most = Math.max(...candidates.map(({ shared }) => shared));
  const closest = candidates.filter(({ shared }) => shared === most);
  // Where the path has a parameter for each hole, the holes are taken to be those, unless their names suggest more.
  const plain = segments.some((each) => each.includes(PATH)) ? [] : closest.filter(({ guessed }) => guessed === 0);
  const exact = plain.filter(({ stretched }) => stretched === 0);
  const chosen = [exact, plain].find((each) => each.length > 0) ?? closest;
  return chosen.map(({ operation }) => ({ operation, isExact: chosen === exact && start !== 'unknown' }));
}

export class Routes {
  readonly #paths = new Map<Operation, string[][]>();
  readonly #known = new Map<string, Match[]>();

  constructor(document: OpenApiDocument, operations: Operation[]) {
    for (const operation of operations.filter(({ kind }) => kind === 'path')) {
      const own = segmentsOf(pathShapeOf(operation));
      const served = serversOf(document, operation).bases.map((base) => [...segmentsOf(base), ...own]);
      const start = own.findIndex((each) => !isPrefixSegment(each));
      const spellings = new Map([own, own.slice(Math.max(start, 0)), ...served].map((each) => [each.join('/'), each]));
      this.#paths.set(operation, [...spellings.values()]);
    }
  }

  /**
   * `methods` is undefined where the code does not tell. A text that is not known to be a URL must spell out a part of
   * the path.
   */
  match(url: UrlPattern, methods: string[] | undefined, isKnownUrl: boolean): Match[] {
    if (url.segments.length > MAX_SEGMENTS) return [];
    const key = JSON.stringify([url.start, url.segments, methods, isKnownUrl]);
    const matches = this.#known.get(key) ?? this.#withEndings(url, methods, isKnownUrl);
    this.#known.set(key, matches);
    return matches;
  }

  /** In `/loads${rest}`, the hole may be nothing, a query, more of the segment, or more segments. */
  #withEndings(url: UrlPattern, methods: string[] | undefined, isKnownUrl: boolean): Match[] {
    const [, stem] =
      /^(.*[^\uE000-\uE002.=:@_-]|[\uE000-\uE002])[\uE000-\uE002]+$/.exec(url.segments.at(-1) ?? '') ?? [];
    if (stem === undefined) return this.#match(url, methods, isKnownUrl);
    const before = url.segments.slice(0, -1);
    const matches = [[stem], [stem + VALUE], [stem, PATH]].flatMap((end) =>
      this.#match({ ...url, segments: [...before, ...end] }, methods, isKnownUrl),
    );
    const operations = new Set(matches.map(({ operation }) => operation));
    return [...operations].map((operation) => ({ operation, isExact: false }));
  }

  #match(url: UrlPattern, methods: string[] | undefined, isKnownUrl: boolean): Match[] {
    const words = url.segments.filter((each) => !HOLE.test(each));
    const candidates = [...this.#paths].flatMap(([operation, spellings]) => {
      if (methods && !methods.includes(operation.method)) return [];
      const mayFit = (path: string[]) =>
        isKnownUrl || path.some((each) => words.includes(each) || (isParameter(each) && each !== '{}'));
      return best(spellings.filter(mayFit).flatMap((path) => fitOf(url, path, isKnownUrl))).map((fit) => ({
        operation,
        ...fit,
      }));
    });
    const possible = candidates.filter(({ shared, stretched }) => shared > 0 || (isKnownUrl && stretched === 0));
    const direct = possible.filter(({ isPrefixed }) => !isPrefixed);
    const most = Math.max(-1, ...direct.map(({ shared }) => shared));
    const prefixed = possible.filter(({ shared }) => shared > most);
    return [...closestOf(url, direct), ...closestOf(url, prefixed)];
  }
}

/** The text that an exact match gives each path parameter that fills a segment. */
export function pathValuesOf({ path }: Operation, { segments }: UrlPattern): Map<string, string> {
  const own = segmentsOf(path.replace(/[#?].*/, ''));
  return new Map(
    own.flatMap((segment, index) => {
      const name = /^\{([^{}]*)\}$/.exec(segment)?.[1];
      return name === undefined ? [] : [[name, segments[segments.length - own.length + index] ?? VALUE] as const];
    }),
  );
}
