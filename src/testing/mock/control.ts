// POST /__waybill/webhooks: lets a person or a test in any language have a webhook sent.
import { checkDataFile } from '../../sources/text/check-file.js';
import { parseFile } from '../../sources/text/parse.js';
import { InputError } from '../../support/errors.js';
import { mockProblem, problemFor } from './problems.js';
import { webhookCheck } from './scenario.js';
import type { WebhookSender } from './webhooks.js';

export const CONTROL_PATH = '/__waybill/webhooks';

export async function control(request: Request, bytes: Uint8Array, sender: WebhookSender): Promise<Response> {
  if (request.method !== 'POST') return mockProblem(405, 'This path takes POST.', { allow: 'POST' });
  // Any web page could otherwise have signed events sent to the receiver.
  const origin = request.headers.get('origin');
  if (origin !== null && !/^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(origin)) {
    return mockProblem(403, 'Only a page on localhost may have a webhook sent.');
  }
  try {
    const file = await parseFile(bytes, 'the request');
    const webhook = checkDataFile(file, webhookCheck, 'usage', 'Send a body like {"name":"shipmentEvent"}.');
    return Response.json({ deliveries: await sender.send(webhook) });
  } catch (error) {
    if (error instanceof InputError) return problemFor(error);
    throw error;
  }
}
