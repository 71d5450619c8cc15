// Trucks are updated one at a time, so some still send version 1.
import { createTelemetryDecoder } from '../../generated/freight/migrations.js';

const METRES_PER_SECOND_IN_ONE_MPH = 0.44704;

export const decodeReading = createTelemetryDecoder({
  // The truck's signature covers the reading as it was sent, and would not hold for this one.
  '2.0.0': ({ speedMph, signature: _, ...reading }) => ({
    ...reading,
    speedMps: speedMph * METRES_PER_SECOND_IN_ONE_MPH,
  }),
});
