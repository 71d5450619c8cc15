// Which operation a request is for.

import type { OpenApiDocument } from '../../json/value.js';
import { pathShapeOf } from '../../openapi/operations.js';
import { serversOf } from '../../openapi/servers.js';
import type { Described } from '../../openapi/wire/description.js';
import { routeTable } from '../../runtime/server/routes.js';
import type { OperationDescription } from '../../runtime/wire/operation.js';
import { carriersOf, readParameters } from '../../runtime/wire/read-request.js';
import { parameterIssues } from '../../runtime/wire/write-request.js';

export interface Route {
  subject: Described;
  /** What precedes the contract's path in this request. */
  basePath: string;
}

/** Gives the route, or else the methods that the path takes: none when the contract lacks the path. */
export function routerFor(
  document: OpenApiDocument,
  subjects: Described[],
  runnable: (subject: Described) => OperationDescription,
): (request: Request) => Route | string[] {
  const routes = subjects.map((subject) => {
    const { operation } = subject;
    const { path, multiSegment } = operation;
    return { subject, path, multiSegment, bases: ['', ...serversOf(document, operation).bases] };
  });
  const matchesOf = routeTable(routes);
  const basePaths = [...new Set(routes.flatMap(({ bases }) => bases))].sort(
    (left, right) => right.length - left.length,
  );

  return ({ url, method, headers }) => {
    const { pathname, search } = new URL(url);
    const matches = basePaths
      .filter((basePath) => `${pathname}/`.startsWith(`${basePath}/`))
      .flatMap((basePath) =>
        matchesOf(pathname.slice(basePath.length) || '/')
          .filter(({ operation }) => operation.bases.includes(basePath))
          .map(({ operation, path }) => ({
            subject: operation.subject,
            basePath,
            path,
          })),
      );
    const withMethod = (wanted: string) => matches.filter(({ subject }) => subject.operation.method === wanted);
    const [first, ...others] = [...withMethod(method), ...(method === 'HEAD' ? withMethod('GET') : [])];
    if (!first) return [...new Set(matches.map(({ subject }) => subject.operation.method))];

    // Some contracts put several operations on one path, told apart by a required header or query parameter.
    const shapeOf = ({ subject }: Route) => pathShapeOf(subject.operation);
    const rivals = [first, ...others.filter((other) => shapeOf(other) === shapeOf(first))];
    const fitOf = ({ subject, path }: typeof first): number => {
      const { parameters = [], security } = runnable(subject);
      try {
        const args = readParameters(parameters, carriersOf(headers, search, path), security);
        return parameterIssues({ parameters }, args).length > 0
          ? -1
          : parameters.filter((each) => each.required).length;
      } catch {
        return -1;
      }
    };
    if (rivals.length === 1) return first;
    const fits = rivals.map(fitOf);
    return rivals[fits.indexOf(Math.max(...fits))] ?? first;
  };
}
