// Adds a stream of telemetry, so that a map need not poll.
import { defineContract } from 'waybill';
import { z } from 'zod';
import { commonErrors, notFound, TruckId } from './common.js';
import previous, { Telemetry } from './v2.0.0.js';

const watchTelemetry = {
  method: 'get',
  path: '/trucks/{truckId}/telemetry/stream',
  tags: ['Telemetry'],
  summary: 'Follow the telemetry',
  description:
    "Sends the latest reading, and then each new one. An event's id is the `sequence` of its reading. With `Last-Event-ID`, only later readings are sent.",
  params: z.object({ truckId: TruckId }),
  responses: {
    200: {
      description: 'Server-sent events. The data of each is one reading.',
      body: { mediaType: 'text/event-stream', schema: Telemetry },
    },
    ...notFound,
    ...commonErrors,
  },
} as const;

export default defineContract({
  ...previous,
  info: { ...previous.info, version: '2.1.0' },
  operations: { ...previous.operations, watchTelemetry },
});
