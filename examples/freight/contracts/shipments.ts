import { z } from 'zod';
import {
  CommandId,
  commonErrors,
  IdempotencyHeaders,
  KeyReused,
  notFound,
  ShipmentId,
  Stop,
  TenderId,
  Timestamp,
  TruckId,
  WrongState,
} from './common.js';
import { dallas, houston } from './tenders.js';

export const ShipmentStatus = z.enum(['accepted', 'dispatched', 'enroute', 'paused', 'exception', 'delivered']).meta({
  id: 'ShipmentStatus',
  description:
    'Where a shipment stands. `paused` follows your PAUSE command; `exception` is a stop that the carrier made.',
});

export const shipmentFields = {
  id: ShipmentId,
  tenderId: TenderId,
  reference: z.string().describe('Your own number for the load, from the tender.'),
  status: ShipmentStatus,
  origin: Stop,
  destination: Stop,
  truckId: TruckId.nullable().describe('The truck that hauls it, or null until one is dispatched.'),
  sequence: z.int32().min(1).describe('The sequence number of the latest event that this state includes.'),
  updatedAt: Timestamp,
};

export const shipmentMeta = {
  id: 'Shipment',
  description: 'A load that the carrier accepted.',
  examples: [
    {
      id: 'shp_7k2m9x4q',
      tenderId: 'tnd_7k2m9x4q',
      reference: 'LOAD-48213',
      status: 'enroute',
      origin: dallas,
      destination: houston,
      truckId: 'trk_7k2m9x4q',
      sequence: 3,
      updatedAt: '2026-03-02T14:20:00Z',
    },
  ],
};

export const pageQuery = z.object({
  cursor: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe('The `nextCursor` of the page before. Leave it out for the first page.'),
  limit: z.coerce.number().int().min(1).max(100).default(25).describe('The most shipments that a page may hold.'),
});

export function listShipments<Shipment extends z.ZodType, Query extends z.ZodObject>(shipment: Shipment, query: Query) {
  const page = z
    .object({
      items: z.array(shipment),
      nextCursor: z
        .string()
        .min(1)
        .max(200)
        .nullable()
        .describe('Pass this as `cursor` to get the next page. Null on the last page.'),
    })
    .meta({ id: 'ShipmentPage', description: 'One page of shipments.' });
  return {
    method: 'get',
    path: '/shipments',
    tags: ['Shipments'],
    summary: 'List shipments',
    description: 'Lists your shipments, oldest first, a page at a time.',
    query,
    responses: { 200: { description: 'A page of shipments.', body: page }, ...commonErrors },
  } as const;
}

const params = z.object({ shipmentId: ShipmentId });

export function getShipment<Shipment extends z.ZodType>(shipment: Shipment) {
  return {
    method: 'get',
    path: '/shipments/{shipmentId}',
    tags: ['Shipments'],
    summary: 'Get a shipment',
    description: 'Gives the current state of a shipment. Use it to catch up when you find a gap in its events.',
    params,
    responses: { 200: { description: 'The shipment.', body: shipment }, ...notFound, ...commonErrors },
  } as const;
}

export const StartCommand = z
  .object({ type: z.literal('START'), notBefore: Timestamp.optional().describe('The truck waits until this time.') })
  .meta({ id: 'StartCommand', description: 'Dispatches a truck for an accepted shipment.' });

export const PauseCommand = z
  .object({
    type: z.literal('PAUSE'),
    reason: z.string().min(1).max(200).describe("Shown to the carrier's operators."),
  })
  .meta({ id: 'PauseCommand', description: 'Stops the truck at the next safe place. This is not an emergency stop.' });

export const ResumeCommand = z
  .object({ type: z.literal('RESUME') })
  .meta({ id: 'ResumeCommand', description: 'Sends a paused truck on its way again.' });

export const DispatchCommand = z.discriminatedUnion('type', [StartCommand, PauseCommand, ResumeCommand]).meta({
  id: 'DispatchCommand',
  description: 'An order for the truck that hauls a shipment.',
  examples: [{ type: 'START' }, { type: 'PAUSE', reason: 'The receiving dock is closed.' }, { type: 'RESUME' }],
});

export const CommandReceipt = z
  .object({ id: CommandId, shipmentId: ShipmentId, type: z.enum(['START', 'PAUSE', 'RESUME']), receivedAt: Timestamp })
  .meta({
    id: 'CommandReceipt',
    description: 'Shows that the carrier took a command.',
    examples: [{ id: 'cmd_7k2m9x4q', shipmentId: 'shp_7k2m9x4q', type: 'START', receivedAt: '2026-03-02T13:55:00Z' }],
  });

export const sendCommand = {
  method: 'post',
  path: '/shipments/{shipmentId}/commands',
  tags: ['Shipments'],
  summary: 'Send a dispatch command',
  description:
    'Starts, pauses or resumes a shipment. The truck acts when it is safe to: get the shipment to see the effect.',
  params,
  headers: IdempotencyHeaders,
  body: DispatchCommand,
  responses: {
    202: { description: 'The carrier took the command.', body: CommandReceipt },
    409: {
      description: 'The shipment cannot take this command now, or the key was used for a different request.',
      body: z.discriminatedUnion('code', [WrongState, KeyReused]),
    },
    ...notFound,
    ...commonErrors,
  },
} as const;
