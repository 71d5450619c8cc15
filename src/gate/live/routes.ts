// The addresses at which a version answers, to tell versions that run side by side from one that replaces another.
import type { OpenApiDocument } from '../../json/value.js';
import { type Operation, operationsOf, wireKey } from '../../openapi/operations.js';
import { locationsOf } from '../../openapi/servers.js';

/** One address of an operation, such as GET, `api.example.com`, `/api/v1` and `/loads/{}`. */
export interface Route {
  method: string;
  /** Undefined where the document leaves it open. */
  host: string | undefined;
  /** The path up to its first segment that names a version. Empty if none does. */
  prefix: string;
  rest: string;
}

/** Such as v2, v1beta1, 2.1 or 2024-10-01. */
const VERSIONED_PREFIX = /^.*?\/(?:v\d[^/]*|\d[\d._-]*)(?=\/|$)/i;

export function routesOf(document: OpenApiDocument, operation: Operation): Route[] {
  return locationsOf(document, operation).map(({ host, base }) => {
    const path = base + wireKey(operation.path);
    const [prefix = ''] = VERSIONED_PREFIX.exec(path) ?? [];
    return { method: operation.method, host, prefix, rest: path.slice(prefix.length) };
  });
}

function mayShareHost(left: Route, right: Route): boolean {
  return left.host === undefined || right.host === undefined || left.host === right.host;
}

function areNeighbours(left: Route, right: Route): boolean {
  return left.prefix === right.prefix && mayShareHost(left, right);
}

export class RouteTable {
  readonly #routes: Route[];
  readonly #byRest = new Map<string, Route[]>();
  readonly #replaced = new Map<RouteTable, Map<string, boolean>>();

  constructor(document: OpenApiDocument) {
    const operations = operationsOf(document).filter(({ kind }) => kind === 'path');
    this.#routes = operations.flatMap((operation) => routesOf(document, operation));
    for (const route of this.#routes) {
      this.#byRest.set(`${route.method} ${route.rest}`, [...this.#underAnyPrefix(route), route]);
    }
  }

  #underAnyPrefix({ method, rest }: Route): Route[] {
    return this.#byRest.get(`${method} ${rest}`) ?? [];
  }

  /** Its own routes that a call to one of these addresses would reach. */
  reachedBy(routes: Route[]): Route[] {
    return routes.flatMap((route) => this.#underAnyPrefix(route).filter((own) => areNeighbours(own, route)));
  }

  /** Whether it has any route with this host and prefix. */
  hasNeighbourOf(route: Route): boolean {
    return this.#routes.some((own) => areNeighbours(own, route));
  }

  /**
   * Whether it replaces another version: all of it, or the part with the host and prefix of `near`. It does if it keeps
   * more of those routes in place than it moves. So `/v2` does not replace `/v1` for sharing `/health` with it.
   */
  replaces(other: RouteTable, near?: Route): boolean {
    const answers = this.#replaced.get(other) ?? new Map<string, boolean>();
    const key = near ? `${near.host} ${near.prefix}` : '';
    const answer =
      answers.get(key) ?? this.#keepsMost(other.#routes.filter((each) => !near || areNeighbours(each, near)));
    this.#replaced.set(other, answers.set(key, answer));
    return answer;
  }

  /** With no routes, nothing shows that the two are served apart. */
  #keepsMost(routes: Route[]): boolean {
    const surviving = routes.filter((route) => this.#underAnyPrefix(route).length > 0);
    const kept = surviving.filter((route) => this.reachedBy([route]).length > 0);
    return routes.length === 0 || kept.length > surviving.length - kept.length;
  }
}
