// The carrier's own business: tenders, shipments and trucks, kept in memory. It knows nothing of HTTP.
import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type {
  DispatchCommand,
  Shipment,
  ShipmentEvent,
  ShipmentStatus,
  Telemetry,
  Tender,
  TenderRequest,
} from '../../generated/freight/index.js';

const SERVED_REGIONS = ['TX', 'OK', 'NM', 'AZ'];
const CRUISING_MPS = 29.1;

const TAKEN_WHEN: Record<DispatchCommand['type'], ShipmentStatus[]> = {
  START: ['accepted'],
  PAUSE: ['dispatched', 'enroute'],
  RESUME: ['paused'],
};

type Details<Event> = Event extends unknown ? Omit<Event, 'eventId' | 'shipmentId' | 'sequence' | 'occurredAt'> : never;

export function randomId(prefix: string): string {
  return `${prefix}_${randomBytes(8).toString('hex')}`;
}

export class Carrier {
  readonly tenders = new Map<string, Tender>();
  readonly shipments = new Map<string, Shipment>();
  readonly telemetry = new Map<string, Telemetry>();
  onEvent: (event: ShipmentEvent) => void = () => {};
  private readonly newReadings = new EventEmitter().setMaxListeners(0);
  private readonly notBefore = new Map<string, number>();

  tender({ reference, origin, destination, hazmat }: TenderRequest, newId = randomId): Tender {
    const received = { id: newId('tnd'), reference, receivedAt: new Date().toISOString() };
    const isServed = [origin, destination].every(({ region }) => SERVED_REGIONS.includes(region));
    const tender: Tender =
      isServed && !hazmat
        ? { status: 'accepted', ...received, shipmentId: newId('shp') }
        : { status: 'declined', ...received, reason: isServed ? 'hazmat_not_permitted' : 'lane_not_served' };
    this.tenders.set(tender.id, tender);
    if (tender.status === 'accepted') {
      const { id: tenderId, shipmentId: id, receivedAt: updatedAt } = tender;
      const load = { id, tenderId, reference, origin, destination };
      const shipment: Shipment = { ...load, status: 'accepted', truckId: null, sequence: 0, updatedAt };
      this.shipments.set(id, shipment);
      this.record(shipment, { type: 'accepted', tenderId });
    }
    return tender;
  }

  /** False when the shipment is in no state to take it. */
  command(shipment: Shipment, command: DispatchCommand, newId = randomId): boolean {
    if (!TAKEN_WHEN[command.type].includes(shipment.status)) return false;
    if (command.type === 'START') {
      if (command.notBefore) this.notBefore.set(shipment.id, Date.parse(command.notBefore));
      shipment.truckId = newId('trk');
      this.record(shipment, { type: 'dispatched', truckId: shipment.truckId });
    } else if (command.type === 'PAUSE') {
      this.update(shipment, 'paused');
    } else {
      this.record(shipment, { type: 'enroute', position: shipment.origin.position });
    }
    return true;
  }

  /** Stands in for the road: moves each truck one stage on. */
  drive(): void {
    for (const shipment of this.shipments.values()) {
      if (Date.now() < (this.notBefore.get(shipment.id) ?? 0)) continue;
      if (shipment.status === 'dispatched') {
        this.record(shipment, { type: 'enroute', position: shipment.origin.position });
      } else if (shipment.status === 'enroute') {
        this.record(shipment, { type: 'delivered' });
        const documentUrl = `https://api.carrier.example/pod/${shipment.id}.pdf`;
        this.record(shipment, { type: 'pod', signedBy: shipment.destination.name, documentUrl });
      }
    }
  }

  /** Each reading of a truck after the one with this sequence. A reader that falls behind skips to the latest. */
  async *readings(truckId: string, after: number, signal: AbortSignal): AsyncGenerator<Telemetry> {
    for (let last = after; ; ) {
      const reading = this.telemetry.get(truckId);
      if (reading && reading.sequence > last) {
        last = reading.sequence;
        yield reading;
      } else {
        await once(this.newReadings, truckId, { signal });
      }
    }
  }

  private record(shipment: Shipment, details: Details<ShipmentEvent>): void {
    this.update(shipment, details.type === 'pod' ? 'delivered' : details.type);
    shipment.sequence += 1;
    const { id: shipmentId, sequence, updatedAt: occurredAt } = shipment;
    this.onEvent({ ...details, eventId: randomId('evt'), shipmentId, sequence, occurredAt });
  }

  private update(shipment: Shipment, status: ShipmentStatus): void {
    shipment.status = status;
    shipment.updatedAt = new Date().toISOString();
    const { truckId, origin, destination, updatedAt } = shipment;
    if (truckId === null) return;
    this.telemetry.set(truckId, {
      truckId,
      sequence: (this.telemetry.get(truckId)?.sequence ?? 0) + 1,
      recordedAt: updatedAt,
      position: (status === 'delivered' ? destination : origin).position,
      headingDegrees: 158.5,
      speedMps: status === 'enroute' ? CRUISING_MPS : 0,
      vehicleState: status === 'enroute' ? 'autonomous' : 'parked',
      sensors: { lidar_front: { health: 'ok' } },
    });
    this.newReadings.emit(truckId);
  }
}
