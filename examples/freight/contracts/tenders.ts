import { z } from 'zod';
import {
  commonErrors,
  Hazmat,
  IdempotencyHeaders,
  KeyReused,
  notFound,
  ShipmentId,
  Stop,
  TenderId,
  Timestamp,
  TimeWindow,
} from './common.js';

export function equipment<const Types extends readonly string[]>(types: Types) {
  return z.enum(types).meta({ id: 'Equipment', description: 'The type of trailer that the load needs.' });
}

/** The fields of a tender, but for `equipment`, which differs between versions. */
export const tenderFields = {
  reference: z.string().min(1).max(64).describe('Your own number for the load.'),
  origin: Stop.describe('Where the truck picks the load up.'),
  destination: Stop.describe('Where the truck delivers it.'),
  pickupWindow: TimeWindow.describe('When the load is ready at the origin.'),
  weightKg: z.int().min(1).max(22000).describe('The weight of the cargo in kilograms, without the trailer.'),
  hazmat: Hazmat.optional().describe('Leave this out only if the load holds no dangerous goods.'),
};

const decided = { id: TenderId, reference: tenderFields.reference, receivedAt: Timestamp };

export const AcceptedTender = z
  .object({ status: z.literal('accepted'), ...decided, shipmentId: ShipmentId })
  .meta({ id: 'AcceptedTender', description: 'The carrier will haul the load, as this shipment.' });

export const DeclinedTender = z
  .object({
    status: z.literal('declined'),
    ...decided,
    reason: z.enum(['lane_not_served', 'no_capacity', 'hazmat_not_permitted']).describe('Why the carrier said no.'),
  })
  .meta({ id: 'DeclinedTender', description: 'The carrier will not haul the load. Offer it elsewhere.' });

export const QueuedTender = z
  .object({
    status: z.literal('queued'),
    ...decided,
    decideBy: Timestamp.describe('The carrier decides by this time.'),
  })
  .meta({
    id: 'QueuedTender',
    description: 'The carrier has not decided yet. Get the tender again to learn the outcome.',
  });

export const Tender = z.discriminatedUnion('status', [AcceptedTender, DeclinedTender, QueuedTender]).meta({
  id: 'Tender',
  description: "An offer of a load, and the carrier's answer to it.",
  examples: [
    {
      status: 'accepted',
      id: 'tnd_7k2m9x4q',
      reference: 'LOAD-48213',
      receivedAt: '2026-03-01T09:30:00Z',
      shipmentId: 'shp_7k2m9x4q',
    },
  ],
});

export const dallas = {
  name: 'South Dallas Terminal',
  city: 'Dallas',
  region: 'TX',
  position: { latitude: 32.6518, longitude: -96.7519 },
};
export const houston = {
  name: 'North Houston Yard',
  city: 'Houston',
  region: 'TX',
  position: { latitude: 29.9511, longitude: -95.4172 },
};

export const tenderRequestMeta = {
  id: 'TenderRequest',
  description: 'A load that you offer to the carrier.',
  examples: [
    {
      reference: 'LOAD-48213',
      origin: dallas,
      destination: houston,
      pickupWindow: { earliest: '2026-03-02T14:00:00Z', latest: '2026-03-02T18:00:00Z' },
      weightKg: 18000,
      equipment: 'dry_van',
    },
  ],
};

export function createTender<Request extends z.ZodType>(body: Request) {
  return {
    method: 'post',
    path: '/tenders',
    tags: ['Tenders'],
    summary: 'Tender a load',
    description: 'Offers a load to the carrier. A declined tender is an answer, not an error: read `status`.',
    headers: IdempotencyHeaders,
    body,
    responses: {
      201: { description: 'The carrier accepted, declined or queued the tender.', body: Tender },
      409: { description: 'The key was used for a different request.', body: KeyReused },
      ...commonErrors,
    },
  } as const;
}

export const getTender = {
  method: 'get',
  path: '/tenders/{tenderId}',
  tags: ['Tenders'],
  summary: 'Get a tender',
  description: 'Gives the current answer to a tender. Use it to learn what became of one that was queued.',
  params: z.object({ tenderId: TenderId }),
  responses: { 200: { description: 'The tender.', body: Tender }, ...notFound, ...commonErrors },
} as const;
