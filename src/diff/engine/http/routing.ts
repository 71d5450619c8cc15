// Which operation of the new version answers the calls to one of the old. Hosts are a matter of deployment.
import type { OpenApiDocument } from '../../../json/value.js';
import { type Operation, wireKey } from '../../../openapi/operations.js';
import { serversOf } from '../../../openapi/servers.js';
import { type Both, both, type Side } from '../schemas/pair.js';
import type { Exchange } from './exchange.js';

/** A callback's expression is no template. */
function routeOf({ kind, method, path }: Operation, base = ''): string {
  return `${kind} ${method} ${kind === 'path' ? base + wireKey(path) : path}`;
}

function addressesOf(document: OpenApiDocument, operation: Operation): string[] {
  return serversOf(document, operation).bases.map((base) => routeOf(operation, base));
}

/** The names under which a document files an operation. */
function placeOf({ label, kind, pointer }: Operation): string {
  return kind === 'callback' ? `${label} ${pointer.split('/').at(-3)}` : label;
}

/** For each older operation, its newer one: at the same address if there is one, else at the same path. */
export function matchOperations(
  documents: Both<OpenApiDocument>,
  operations: Both<Operation[]>,
): Map<Operation, Operation | undefined> {
  const [byAddress, byRoute] = [new Map<string, Operation[]>(), new Map<string, Operation[]>()];
  const file = (index: Map<string, Operation[]>, key: string, operation: Operation) =>
    index.set(key, [...(index.get(key) ?? []), operation]);
  for (const operation of operations.newer) {
    for (const address of addressesOf(documents.newer, operation)) file(byAddress, address, operation);
    file(byRoute, routeOf(operation), operation);
  }
  const olderPlaces = new Set(operations.older.map(placeOf));
  return new Map(
    operations.older.map((older) => {
      const atAddress = addressesOf(documents.older, older).flatMap((address) => byAddress.get(address) ?? []);
      const candidates = atAddress.length > 0 ? atAddress : (byRoute.get(routeOf(older)) ?? []);
      // Several callbacks often share one expression, and a few documents repeat a template under other names.
      const free = candidates.filter((newer) => older.kind !== 'callback' || !olderPlaces.has(placeOf(newer)));
      const closest =
        candidates.find((newer) => placeOf(newer) === placeOf(older)) ??
        free.find(({ operationId }) => operationId === older.operationId);
      return [older, closest ?? free[0]];
    }),
  );
}

export function compareBasePaths(exchange: Exchange, operations: Both<Operation>): void {
  const addresses = both((side) => addressesOf(exchange.documents[side], operations[side]));
  const has = (side: Side, others: string[]) => others.every((address) => addresses[side].includes(address));
  if (has('newer', addresses.older) && has('older', addresses.newer)) return;
  const servers = both((side) => serversOf(exchange.documents[side], operations[side]));
  const text = both((side) => servers[side].bases.map((base) => base || '/').join(' or '));
  const side = servers.newer.pointer === '' ? 'older' : 'newer';
  const message = `the base path changed from ${text.older} to ${text.newer}`;
  exchange.report('base-path-changed', !has('newer', addresses.older), message, side, servers[side].pointer);
}
