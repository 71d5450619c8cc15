// The freight API on the generated router, which parses, validates and deduplicates before these handlers run.
import {
  createServer,
  type FetchHandler,
  type HandlerContext,
  type InvalidRequest,
  type ServerHandlers,
  type ServerOptions,
} from '../../generated/freight/index.js';
import { isSameSecret } from '../same-secret.js';
import { type Carrier, randomId } from './carrier.js';

const NOT_FOUND = { status: 404, body: { code: 'not_found', message: 'Nothing has this id.' } } as const;

function found<Body>(body: Body | undefined) {
  return body === undefined ? NOT_FOUND : ({ status: 200, body } as const);
}

function invalid(message: string, issues: InvalidRequest['issues']) {
  return { status: 400, body: { code: 'invalid_request', message, issues } } as const;
}

function handlersFor(carrier: Carrier): ServerHandlers {
  return {
    createTender({ body }) {
      if (Date.parse(body.pickupWindow.latest) < Date.parse(body.pickupWindow.earliest)) {
        return invalid('The tender is not valid.', [{ path: '/pickupWindow', message: 'ends before it starts' }]);
      }
      return { status: 201, body: carrier.tender(body) };
    },

    getTender: ({ path }) => found(carrier.tenders.get(path.tenderId)),
    getShipment: ({ path }) => found(carrier.shipments.get(path.shipmentId)),
    getTelemetry: ({ path }) => found(carrier.telemetry.get(path.truckId)),

    listShipments({ query: { cursor, limit = 25, status } }) {
      if (cursor !== undefined && !carrier.shipments.has(cursor)) {
        return invalid('There is no such page.', [{ path: 'cursor', message: 'is not from an earlier page' }]);
      }
      const all = [...carrier.shipments.values()];
      const rest = all
        .slice(all.findIndex(({ id }) => id === cursor) + 1)
        .filter((shipment) => status === undefined || shipment.status === status);
      const items = rest.slice(0, limit);
      return { status: 200, body: { items, nextCursor: rest.length > limit ? (items.at(-1)?.id ?? null) : null } };
    },

    sendCommand({ path: { shipmentId }, body }) {
      const shipment = carrier.shipments.get(shipmentId);
      if (!shipment) return NOT_FOUND;
      if (!carrier.command(shipment, body)) {
        return { status: 409, body: { code: 'wrong_state', message: `The shipment is ${shipment.status}.` } };
      }
      const receivedAt = new Date().toISOString();
      return { status: 202, body: { id: randomId('cmd'), shipmentId, type: body.type, receivedAt } };
    },
  };
}

/** What 2.1.0 adds. A router of an earlier version does not call it. */
function streamHandlersFor(carrier: Carrier) {
  async function* events(truckId: string, request: Request) {
    const after = Number(request.headers.get('last-event-id')) || 0;
    for await (const data of carrier.readings(truckId, after, request.signal))
      yield { id: String(data.sequence), data };
  }
  return {
    watchTelemetry: ({ path: { truckId } }: { path: { truckId: string } }, { request }: HandlerContext) =>
      found(carrier.telemetry.has(truckId) ? events(truckId, request) : undefined),
  };
}

/** The router's own refusals, in the contract's words. */
const refusal: ServerOptions['refusal'] = ({ status, detail: message, errors = [] }) => {
  if (status === 401) return { status, body: { code: 'unauthorized', message } };
  if (status === 422) return { status: 409, body: { code: 'key_reused', message } };
  // The first request with this key is still running. The contract's 409 would tell the client to give up.
  if (status === 409) return { status: 429, headers: { 'Retry-After': 1 }, body: { code: 'rate_limited', message } };
  const issues = errors.map((issue) => ({ ...issue, path: issue.path.replace(/^\/body|^\/\w+\//, '') }));
  return status < 500 ? invalid(message, issues) : undefined;
};

/** Serves one customer, who holds `token`. `createRouter` may come from the SDK of a later version. */
export function createProvider(carrier: Carrier, token: string, createRouter = createServer): FetchHandler {
  return createRouter({
    handlers: { ...handlersFor(carrier), ...streamHandlersFor(carrier) },
    authenticate: ({ credentials }) => (isSameSecret(credentials.bearerToken ?? '', token) ? 'tms' : undefined),
    refusal,
  });
}
