// Hosts are a matter of deployment, so the diff passes over them. But a client calls the first server unless it is told
// another, and fails when that one is switched off.

import type { OpenApiDocument } from '../json/value.js';
import { type Operation, operationsOf, wireKey } from '../openapi/operations.js';
import { defaultServerOf, offersOrigin } from '../openapi/servers.js';

/** From each default server of `used` that `target` no longer lists, to the labels of the operations that call it. */
export function lostDefaultServers(used: OpenApiDocument, target: OpenApiDocument): Map<string, string[]> {
  const theirs = new Map<string, Operation>(operationsOf(target).map((each) => [wireKey(each.label), each]));
  const lost = new Map<string, string[]>();
  for (const operation of operationsOf(used)) {
    const server = defaultServerOf(used, operation);
    const successor = theirs.get(wireKey(operation.label));
    if (server === undefined || !successor || offersOrigin(target, successor, server)) continue;
    lost.set(server, [...(lost.get(server) ?? []), operation.label]);
  }
  return lost;
}
