// Which operation of the new version answers the calls to one of the old. Hosts are a matter of deployment.
import { itemsOf, type Json, member, type OpenApiDocument, textOf } from '../../document/json.js';
import type { Operation } from '../../document/operations.js';
import { childPointer } from '../../document/pointer.js';
import { type Both, both, type Side } from '../schemas/pair.js';
import type { Exchange } from './exchange.js';

const MAX_URLS = 200;

function basePathsOf(server: Json): string[] {
  let urls = [textOf(member(server, 'url')) ?? ''];
  for (const placeholder of new Set(urls[0]?.match(/\{[^{}]*\}/g))) {
    const variable = member(member(server, 'variables'), placeholder.slice(1, -1));
    const values = [...new Set([member(variable, 'default') ?? '{}', ...itemsOf(member(variable, 'enum'))])];
    const filled = urls.flatMap((url) => values.map((value) => url.split(placeholder).join(String(value))));
    urls = [...new Set(filled.map((url) => url.replace(/^([^/]*\/\/)[^/{]+(?=\/|$)/, '$1host')))].slice(0, MAX_URLS);
  }
  return urls.map((url) => `/${url.replace(/^[^/]*\/\/[^/]*/, '')}/`.replace(/\/(\.?\/)+/g, '/').slice(0, -1));
}

const known = new WeakMap<Json[], string[]>();

function serversOf(document: OpenApiDocument, operation: Operation): { bases: string[]; pointer: string } {
  const holder = [operation, operation.pathItem, { value: document, pointer: '' }].find(
    ({ value }) => itemsOf(value.servers).length > 0,
  );
  if (!holder || operation.kind !== 'path') return { bases: [''], pointer: '' };
  const servers = itemsOf(holder.value.servers);
  const bases = known.get(servers) ?? [...new Set(servers.flatMap(basePathsOf))];
  known.set(servers, bases);
  return { bases, pointer: childPointer(holder.pointer, 'servers') };
}

/** The names in a template do not travel. A callback's expression is no template. */
function routeOf({ kind, method, path }: Operation, base = ''): string {
  return `${kind} ${method} ${kind === 'path' ? base + path.replace(/\{[^{}]*\}/g, '{}') : path}`;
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
