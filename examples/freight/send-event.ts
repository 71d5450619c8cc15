import { setTimeout as sleep } from 'node:timers/promises';
import { type ShipmentEvent, signWebhook } from '../../generated/freight/index.js';

const WAITS_MS = [0, 500, 2_000, 10_000];

/** Delivers at least once, or rejects. A real carrier keeps its queue in a database, and tries for days. */
export async function sendEvent(event: ShipmentEvent, url: string, secret: string): Promise<void> {
  const body = JSON.stringify(event);
  for (const wait of WAITS_MS) {
    await sleep(wait);
    const signature = await signWebhook(body, { secrets: [secret], id: event.eventId });
    const headers = { 'content-type': 'application/json', ...signature };
    const request = { method: 'POST', headers, body, redirect: 'manual', signal: AbortSignal.timeout(15_000) } as const;
    const response = await fetch(url, request).catch(() => undefined);
    await response?.body?.cancel();
    if (response?.ok) return;
    if (response?.status === 410) break;
  }
  throw new Error(`${url} did not take ${event.eventId}`);
}
