// Two breaks. Flatbeds go, since no driver is there to check the straps. Speed goes from miles per hour to metres per
// second, under a new name: a new unit under the old name would pass every validator and mislead every reader.
import { defineContract } from 'waybill';
import { z } from 'zod';
import { getTelemetry, telemetryFields, telemetryMeta } from './telemetry.js';
import { createTender, equipment, tenderRequestMeta } from './tenders.js';
import previous, * as v1 from './v1.1.0.js';

export const TenderRequest = v1.TenderRequest.extend({ equipment: equipment(['dry_van', 'reefer']) }).meta(
  tenderRequestMeta,
);

export const Telemetry = z
  .object({ ...telemetryFields, speedMps: z.number().min(0).max(45).describe('Ground speed in metres per second.') })
  .meta(telemetryMeta({ speedMps: 29.1 }));

export default defineContract({
  ...previous,
  info: { ...previous.info, version: '2.0.0' },
  operations: {
    ...previous.operations,
    createTender: createTender(TenderRequest),
    getTelemetry: getTelemetry(Telemetry),
  },
});
