// Only additions: a reefer's temperature, an arrival estimate, and a filter on the list of shipments.
import { defineContract } from 'waybill';
import { z } from 'zod';
import { Timestamp } from './common.js';
import { getShipment, listShipments, pageQuery, ShipmentStatus, shipmentMeta } from './shipments.js';
import { createTender, tenderRequestMeta } from './tenders.js';
import previous, * as v1 from './v1.0.0.js';

export const TenderRequest = v1.TenderRequest.extend({
  temperatureC: z
    .number()
    .min(-30)
    .max(30)
    .optional()
    .describe('The temperature that a reefer must hold, in degrees Celsius.'),
}).meta(tenderRequestMeta);

export const Shipment = v1.Shipment.extend({
  estimatedArrival: Timestamp.optional().describe(
    'When the truck should reach the destination. Absent until it sets off.',
  ),
}).meta(shipmentMeta);

const shipmentQuery = pageQuery.extend({
  status: ShipmentStatus.optional().describe('Lists only the shipments with this status.'),
});

export default defineContract({
  ...previous,
  info: { ...previous.info, version: '1.1.0' },
  operations: {
    ...previous.operations,
    createTender: createTender(TenderRequest),
    listShipments: listShipments(Shipment, shipmentQuery),
    getShipment: getShipment(Shipment),
  },
});
