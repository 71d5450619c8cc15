// A route handler for the carrier's webhooks. With more than one instance, give it a `store` that they share.
import { revalidatePath } from 'next/cache';
import { createWebhookReceiver } from '@/generated/freight';

export const POST = createWebhookReceiver({
  // A function, because `next build` loads this module where the secret may not be set.
  secrets: () => [process.env.WEBHOOK_SECRET ?? ''],
  handlers: { shipmentEvent: ({ payload }) => revalidatePath(`/shipments/${payload.shipmentId}`) },
});
