import { z } from 'zod';
import { commonErrors, notFound, Position, Timestamp, TruckId } from './common.js';

export const VehicleState = z.enum(['parked', 'autonomous', 'remote_assist', 'pulling_over', 'stopped']).meta({
  id: 'VehicleState',
  description: 'What the truck is doing. In `remote_assist`, an operator is advising it.',
});

export const SensorReading = z
  .object({
    health: z.enum(['ok', 'degraded', 'failed']),
    temperatureC: z.number().optional().describe('The temperature of the sensor, in degrees Celsius.'),
  })
  .meta({ id: 'SensorReading', description: 'The condition of one sensor.' });

/** The fields of a reading, but for the speed, which differs between versions. */
export const telemetryFields = {
  truckId: TruckId,
  sequence: z
    .int()
    .min(0)
    .describe('Rises with each reading of this truck. Drop a reading that is lower than one you have.'),
  recordedAt: Timestamp,
  position: Position,
  headingDegrees: z.number().min(0).lt(360).describe('The direction of travel, clockwise from true north.'),
  vehicleState: VehicleState,
  sensors: z
    .record(z.string(), SensorReading)
    .describe('The sensors by name. The names differ between models of truck.'),
  signature: z.string().min(1).optional().describe("The truck's signature over the reading, if it has a signing unit."),
};

export function telemetryMeta(speed: Record<string, number>) {
  const example = {
    truckId: 'trk_7k2m9x4q',
    sequence: 90412,
    recordedAt: '2026-03-02T15:10:05Z',
    position: { latitude: 31.9686, longitude: -96.4178 },
    headingDegrees: 158.5,
    vehicleState: 'autonomous',
    sensors: { lidar_front: { health: 'ok', temperatureC: 41.5 }, radar_rear: { health: 'ok' } },
    ...speed,
  };
  return { id: 'Telemetry', description: 'One reading from a truck.', examples: [example] };
}

export function getTelemetry<Telemetry extends z.ZodType>(telemetry: Telemetry) {
  return {
    method: 'get',
    path: '/trucks/{truckId}/telemetry',
    tags: ['Telemetry'],
    summary: 'Get the latest telemetry',
    description:
      'Gives the latest reading from a truck that hauls one of your shipments. Check `recordedAt` for its age.',
    params: z.object({ truckId: TruckId }),
    responses: { 200: { description: 'The latest reading.', body: telemetry }, ...notFound, ...commonErrors },
  } as const;
}
