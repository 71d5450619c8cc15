// What the TMS serves: one endpoint for the carrier's webhooks, and one for readings that its trucks push.
import { createWebhookReceiver, type FetchHandler, type Telemetry } from '../../generated/freight/index.js';
import { isSameSecret } from '../same-secret.js';
import { decodeReading } from './telemetry.js';
import type { Tms } from './tms.js';

export function eventEndpoint(tms: Tms, secret: string): FetchHandler {
  return createWebhookReceiver({
    secrets: [secret],
    order: ({ payload }) => ({ key: payload.shipmentId, position: payload.sequence }),
    handlers: { shipmentEvent: ({ payload }) => tms.takeEvent(payload) },
  });
}

/** Keeps each truck's latest reading in `trucks`. */
export function telemetryEndpoint(trucks: Map<string, Telemetry>, token: string): FetchHandler {
  return async (request) => {
    if (!isSameSecret(request.headers.get('authorization') ?? '', `Bearer ${token}`)) {
      return new Response(null, { status: 401 });
    }
    const message = decodeReading(await request.json().catch(() => undefined));
    if (!message.ok) {
      const { reason, message: detail } = message.error;
      return Response.json({ reason, detail }, { status: reason === 'failed-step' ? 500 : 400 });
    }
    const { truckId, sequence } = message.data;
    if (sequence > (trucks.get(truckId)?.sequence ?? -1)) trucks.set(truckId, message.data);
    return new Response(null, { status: 204 });
  };
}
