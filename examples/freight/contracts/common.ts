// The parts that every version of the freight API shares.
import { z } from 'zod';

function identifier(name: string, prefix: string, description: string) {
  return z
    .string()
    .regex(new RegExp(`^${prefix}_[0-9a-z]{8,32}$`))
    .meta({ id: name, description, examples: [`${prefix}_7k2m9x4q`] });
}

export const TenderId = identifier('TenderId', 'tnd', 'Names a tender. The carrier assigns it.');
export const ShipmentId = identifier(
  'ShipmentId',
  'shp',
  'Names a shipment. The carrier assigns it when it accepts a tender.',
);
export const TruckId = identifier('TruckId', 'trk', "Names a truck in the carrier's fleet.");
export const CommandId = identifier('CommandId', 'cmd', 'Names a dispatch command.');
export const EventId = identifier('EventId', 'evt', 'Names an event. Every delivery of one event has the same id.');

export const Timestamp = z.iso.datetime({ offset: true }).meta({
  id: 'Timestamp',
  description: 'A moment in RFC 3339 form, with `Z` or an offset.',
  examples: ['2026-03-02T14:00:00Z'],
});

export const Position = z
  .object({
    latitude: z.number().min(-90).max(90).describe('Degrees north of the equator.'),
    longitude: z.number().min(-180).max(180).describe('Degrees east of Greenwich.'),
  })
  .meta({ id: 'Position', description: 'A point on WGS 84.', examples: [{ latitude: 32.6518, longitude: -96.7519 }] });

export const Stop = z
  .object({
    name: z.string().min(1).max(120).describe('The name of the terminal or yard.'),
    city: z.string().min(1).max(80),
    region: z
      .string()
      .regex(/^[A-Z]{2}$/)
      .describe('The two-letter code of the state or province.'),
    position: Position.describe('The gate at which the truck enters.'),
  })
  .meta({ id: 'Stop', description: 'A place where freight is picked up or delivered.' });

export const TimeWindow = z
  .object({ earliest: Timestamp, latest: Timestamp })
  .meta({ id: 'TimeWindow', description: 'A span of time. The carrier refuses one whose end is before its start.' });

export const Hazmat = z
  .object({
    unNumber: z
      .string()
      .regex(/^UN[0-9]{4}$/)
      .describe('The UN number of the substance.'),
    hazardClass: z.enum(['1', '2', '3', '4', '5', '6', '7', '8', '9']).describe('The UN hazard class.'),
    emergencyPhone: z
      .string()
      .regex(/^\+[1-9][0-9]{6,14}$/)
      .describe('A number that is answered at all hours, in E.164 form.'),
  })
  .meta({
    id: 'Hazmat',
    description: 'Dangerous goods in a load.',
    examples: [{ unNumber: 'UN3480', hazardClass: '9', emergencyPhone: '+12145550142' }],
  });

export const IdempotencyHeaders = z.object({
  'Idempotency-Key': z
    .string()
    .regex(/^[A-Za-z0-9_-]{8,64}$/)
    .meta({
      description:
        'A key that you make up for each new request. Send the same key when you retry: the carrier then repeats its first answer and does not act twice.',
      examples: ['load-48213-attempt'],
    }),
});

const problem = <const Code extends string>(code: Code) =>
  z.object({
    code: z.literal(code).describe('Tells the kinds of error apart.'),
    message: z.string().describe('Explains the error to a person. Its wording may change.'),
  });

export const InvalidRequest = problem('invalid_request')
  .extend({
    issues: z.array(
      z.object({
        path: z.string().describe('A JSON Pointer into the body, or the name of a parameter.'),
        message: z.string().describe('What is wrong with the value.'),
      }),
    ),
  })
  .meta({
    id: 'InvalidRequest',
    description: 'The request does not follow the contract.',
    examples: [
      {
        code: 'invalid_request',
        message: 'The tender is not valid.',
        issues: [{ path: '/weightKg', message: 'Must be at most 22000.' }],
      },
    ],
  });

function namedProblem<const Code extends string>(id: string, code: Code, description: string) {
  return problem(code).meta({ id, description, examples: [{ code, message: description }] });
}

export const Unauthorized = namedProblem('Unauthorized', 'unauthorized', 'The token is missing, wrong or expired.');
export const NotFound = namedProblem('NotFound', 'not_found', 'Nothing has this id.');
export const KeyReused = namedProblem(
  'KeyReused',
  'key_reused',
  'This Idempotency-Key was used for a different request.',
);
export const WrongState = namedProblem(
  'WrongState',
  'wrong_state',
  'The shipment is in no state to take this command.',
);
export const RateLimited = namedProblem('RateLimited', 'rate_limited', 'There were too many requests.');

/** The errors that any operation can answer with. */
export const commonErrors = {
  400: { description: 'The request does not follow the contract. Do not retry it unchanged.', body: InvalidRequest },
  401: { description: 'The token is missing, wrong or expired.', body: Unauthorized },
  429: {
    description: 'Too many requests. Nothing was done: wait, then retry.',
    headers: z.object({ 'Retry-After': z.int().min(0).max(3600).describe('How many seconds to wait.') }),
    body: RateLimited,
  },
};

export const notFound = { 404: { description: 'Nothing has this id.', body: NotFound } };

export const about = {
  info: {
    title: 'Freight API',
    description: [
      'Links a transport management system (TMS) to a carrier that runs driverless trucks.',
      '',
      '1. **Tender** a load. The carrier accepts it, declines it, or queues it for a later decision.',
      '2. An accepted tender becomes a **shipment**. Start, pause and resume it with dispatch commands.',
      '3. Follow it through **events** sent to your webhook, and through the **telemetry** of its truck.',
      '',
      'Every request that changes something takes an `Idempotency-Key`, so it is always safe to retry.',
      'Responses may gain fields in a minor release: ignore those that you do not know.',
    ].join('\n'),
    license: { name: 'MIT', identifier: 'MIT' },
  },
  servers: [{ url: 'https://api.carrier.example', description: 'Production' }],
  tags: [
    { name: 'Tenders', description: 'Offer loads to the carrier.' },
    { name: 'Shipments', description: 'Follow and direct the loads that the carrier accepted.' },
    { name: 'Telemetry', description: 'See where a truck is and what it is doing.' },
  ],
  securitySchemes: {
    bearerToken: { type: 'http', scheme: 'bearer', description: 'The token that the carrier issued to your TMS.' },
  },
  security: [{ bearerToken: [] }],
};
