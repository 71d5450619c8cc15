// Each response is compared with the one that covers its status in the other version.

import { childPointer } from '../../../json/pointer.js';
import { type OperationResponse } from '../../../openapi/messages.js';
import { Operation } from '../../../openapi/operations.js';
import { ANY_SUCCESS } from '../../../openapi/statuses.js';
import { isSuccessKey, keyCovering, listsSuccess } from '../../../runtime/wire/statuses.js';
import { type Both, both, otherSide } from '../schemas/pair.js';
import { compareContent } from './bodies.js';
import { Exchange } from './exchange.js';
import { compareHeaders } from './parameters.js';

function compareResponse(
  exchange: Exchange,
  responses: Both<OperationResponse>,
  status: string,
  schemasOnly: boolean,
): void {
  if (exchange.isUnchanged(responses.older.value, responses.newer.value)) return;
  compareContent(exchange, responses, { in: 'response-body', status }, schemasOnly);
  if (schemasOnly) return;
  const headers = both((side) => ({
    value: responses[side].value.headers,
    pointer: childPointer(responses[side].pointer, 'headers'),
  }));
  compareHeaders(exchange, headers, { in: 'response-header', status });
}

export function compareResponses(exchange: Exchange, operations: Both<Operation>): void {
  if (exchange.isUnchanged(operations.older.value.responses, operations.newer.value.responses)) return;
  const responses = both((side) => operations[side].responses);
  for (const side of ['older', 'newer'] as const) {
    const others = responses[otherSide(side)];
    for (const [status, own] of responses[side]) {
      const twin = others.get(status);
      const partner = others.get(keyCovering([...others.keys()], status) ?? '');
      if (partner && (!twin || side === 'older')) {
        const pair = side === 'older' ? { older: own, newer: partner } : { older: partner, newer: own };
        // An error that is singled out of a catch-all, or folded into one, is often described more briefly.
        compareResponse(exchange, pair, status, !twin && !isSuccessKey(status));
      }
      if (twin) continue;
      // A range that comes beside every success there was stands for others.
      const isReplaced = (other: string) => isSuccessKey(other) && (side === 'older' || !responses[side].has(other));
      const isRespelled = status === ANY_SUCCESS ? [...others.keys()].some(isReplaced) : others.has(ANY_SUCCESS);
      // Clients must be ready for errors that are not listed, but not for another kind of success.
      const isUnexpected = side === exchange.sender && !partner && listsSuccess([...others.keys()]);
      const isBreaking = isSuccessKey(status) && !isRespelled && (side === 'older' || isUnexpected);
      const event = side === 'older' ? 'removed' : 'added';
      exchange.report(`status-${event}`, isBreaking, `the ${status} response was ${event}`, side, own.entry);
    }
  }
}
