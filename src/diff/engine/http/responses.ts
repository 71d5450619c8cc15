// A status is described by its own entry, else by its range, else by `default`.

import { childPointer } from '../../../json/pointer.js';
import { follow, type Located } from '../../../json/references.js';
import { membersOf } from '../../../json/value.js';
import type { Operation } from '../../../openapi/operations.js';
import { type Both, both, otherSide, type Side } from '../schemas/pair.js';
import { compareContent } from './bodies.js';
import type { Exchange } from './exchange.js';
import { compareHeaders } from './parameters.js';

interface Response extends Located {
  status: string;
  /** Where the operation lists it, which `pointer` is not for a shared response. */
  entry: string;
}

type Responses = Map<string, Response>;

function responsesOf(exchange: Exchange, side: Side, { value, pointer }: Operation): Responses {
  const responses: Responses = new Map();
  for (const [key, item] of membersOf(value.responses)) {
    if (key.startsWith('x-')) continue;
    const entry = childPointer(pointer, 'responses', key);
    const status = key.replace(/xx$/i, 'XX');
    const response = follow(exchange.documents[side], item, entry);
    responses.set(status, { value: response?.value ?? {}, pointer: response?.pointer ?? entry, status, entry });
  }
  return responses;
}

const isSuccess = (status: string) => status.startsWith('2');

/** Beside a listed success, `default` describes errors. */
function fallbackFor(status: string, responses: Responses): Response | undefined {
  const isForErrors = isSuccess(status) && [...responses.keys()].some(isSuccess);
  return responses.get(`${status[0]}XX`) ?? (isForErrors ? undefined : responses.get('default'));
}

function compareResponse(exchange: Exchange, responses: Both<Response>, status: string, schemasOnly: boolean): void {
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
  const responses = both((side) => responsesOf(exchange, side, operations[side]));
  for (const side of ['older', 'newer'] as const) {
    const others = responses[otherSide(side)];
    for (const [status, own] of responses[side]) {
      const twin = others.get(status);
      const partner = twin ?? fallbackFor(status, others);
      if (partner && (!twin || side === 'older')) {
        const pair = side === 'older' ? { older: own, newer: partner } : { older: partner, newer: own };
        // An error that is singled out of a catch-all, or folded into one, is often described more briefly.
        compareResponse(exchange, pair, status, !twin && !isSuccess(status));
      }
      if (twin) continue;
      // A range that comes beside every success there was stands for others.
      const isReplaced = (other: string) => isSuccess(other) && (side === 'older' || !responses[side].has(other));
      const isRespelled = status === '2XX' ? [...others.keys()].some(isReplaced) : others.has('2XX');
      // Clients must be ready for errors that are not listed, but not for another kind of success.
      const isUnexpected = side === exchange.sender && !partner && [...others.keys()].some(isSuccess);
      const isBreaking = isSuccess(status) && !isRespelled && (side === 'older' || isUnexpected);
      const event = side === 'older' ? 'removed' : 'added';
      exchange.report(`status-${event}`, isBreaking, `the ${status} response was ${event}`, side, own.entry);
    }
  }
}
