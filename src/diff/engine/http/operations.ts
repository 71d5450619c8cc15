// Pairs the operations of two versions, and compares each pair part by part. Callbacks are paired within their operation.

import { type Operation, operationsOf } from '../../../openapi/operations.js';
import type { Direction } from '../../../schema/normal-form.js';
import { isUnstable } from '../policy.js';
import { type Both, both } from '../schemas/pair.js';
import { shown, transition } from '../schemas/words.js';
import { compareRequestBodies } from './bodies.js';
import { Exchange, type Workspace } from './exchange.js';
import { compareParameters } from './parameters.js';
import { compareResponses } from './responses.js';
import { compareBasePaths, matchOperations } from './routing.js';
import { compareSecurity } from './security.js';
import { NewAddresses, type Shadow, valuesLeft } from './shadowing.js';

/** The operation that some callbacks belong to, and the pairs of them that have been compared. */
interface Owner {
  label: string;
  direction: Direction;
  visited: Set<string>;
}

function compareNames(exchange: Exchange, { older, newer }: Both<Operation>): void {
  if (older.operationId !== newer.operationId) {
    const [before, after] = [older, newer].map(({ operationId }) => operationId && shown(operationId));
    exchange.report(
      'operation-id-changed',
      false,
      transition('the operationId', before, after),
      'newer',
      newer.pointer,
    );
  }
  exchange.compareDeprecation(exchange.operation, { older, newer });
  if (isUnstable(newer.value) && !isUnstable(older.value)) {
    exchange.report(
      'operation-became-unstable',
      true,
      `${exchange.operation} is now marked as unstable`,
      'newer',
      newer.pointer,
    );
  }
}

/** All that travels when an old client calls `older` and `newer` answers. */
function compareCalls(
  request: Exchange,
  pair: Both<Operation>,
  visited: Set<string>,
  owner?: Owner,
  shadows: Shadow[] = [],
): void {
  const response = request.reversed();
  compareSecurity(request, pair);
  compareParameters(request, pair, valuesLeft(request, pair, shadows));
  compareRequestBodies(request, pair);
  compareResponses(response, pair);
  const callbacks = both((side) => pair[side].callbacks);
  const label = owner?.label ?? request.operation;
  compareAll(request.workspace, callbacks, { label, direction: response.direction, visited });
}

function compareAll(workspace: Workspace, operations: Both<Operation[]>, owner?: Owner): void {
  const exchangeOf = ({ label, kind }: Operation) =>
    owner
      ? new Exchange(workspace, `${label} of ${owner.label}`, owner.direction)
      : new Exchange(workspace, label, kind === 'path' ? 'request' : 'response');
  const matches = matchOperations(workspace.documents, operations);
  const matched = new Set(matches.values());
  const added = operations.newer.filter((newer) => !matched.has(newer));
  const newAddresses = owner ? undefined : new NewAddresses(workspace, added);
  for (const [older, newer] of matches) {
    const request = exchangeOf(older);
    if (!newer) {
      request.report('operation-removed', true, `${older.label} was removed`, 'older', older.pointer);
      continue;
    }
    const visited = owner?.visited ?? new Set<string>();
    if (visited.size === visited.add(`${request.direction} ${older.pointer} ${newer.pointer}`).size) continue;
    const pair = { older, newer };
    compareNames(request, pair);
    compareBasePaths(request, pair);
    const shadows = newAddresses?.shadowsOver(request, older) ?? [];
    compareCalls(request, pair, visited, owner, shadows);
    for (const { by, pair: shadowed } of shadows) {
      const message = `${by.label} now answers calls that went to ${older.label}`;
      request.report('path-shadowed', false, message, 'newer', by.pointer);
      compareCalls(request, shadowed, visited);
    }
  }
  for (const newer of workspace.findings.severeOnly ? [] : added) {
    exchangeOf(newer).report('operation-added', false, `${newer.label} was added`, 'newer', newer.pointer);
  }
}

/** Operations, webhooks and callbacks. In the last two the provider calls, so the directions are reversed. */
export function compareOperations(workspace: Workspace): void {
  compareAll(
    workspace,
    both((side) => operationsOf(workspace.documents[side])),
  );
}
