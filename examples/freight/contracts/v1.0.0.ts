import { defineContract } from 'waybill';
import { z } from 'zod';
import { about } from './common.js';
import { shipmentEvent } from './events.js';
import { getShipment, listShipments, pageQuery, sendCommand, shipmentFields, shipmentMeta } from './shipments.js';
import { getTelemetry, telemetryFields, telemetryMeta } from './telemetry.js';
import { createTender, equipment, getTender, tenderFields, tenderRequestMeta } from './tenders.js';

export const TenderRequest = z
  .object({ ...tenderFields, equipment: equipment(['dry_van', 'reefer', 'flatbed']) })
  .meta(tenderRequestMeta);

export const Shipment = z.object(shipmentFields).meta(shipmentMeta);

export const Telemetry = z
  .object({ ...telemetryFields, speedMph: z.number().min(0).max(100).describe('Ground speed in miles per hour.') })
  .meta(telemetryMeta({ speedMph: 65 }));

export default defineContract({
  ...about,
  info: { ...about.info, version: '1.0.0' },
  operations: {
    createTender: createTender(TenderRequest),
    getTender,
    listShipments: listShipments(Shipment, pageQuery),
    getShipment: getShipment(Shipment),
    sendCommand,
    getTelemetry: getTelemetry(Telemetry),
  },
  webhooks: { shipmentEvent },
});
