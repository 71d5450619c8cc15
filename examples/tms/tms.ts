// A transport management system: it books loads, starts each once, and follows them. A real one keeps `loads` in a database.
import {
  type ApiClient,
  createTender,
  getShipment,
  getTender,
  listShipments,
  orThrow,
  paginateByCursor,
  type Shipment,
  type ShipmentEvent,
  type ShipmentStatus,
  sendCommand,
  type Tender,
  type TenderRequest,
  TransportError,
} from '../../generated/freight/index.js';

export interface Load {
  request: TenderRequest;
  /** Kept with the load, so that no repeat of the tender can book a second truck. */
  idempotencyKey: string;
  /** `unconfirmed`: the carrier may or may not have it, so do not offer it elsewhere yet. */
  status: 'unconfirmed' | 'queued' | 'declined' | 'refused' | ShipmentStatus;
  /** Of the latest event that `status` includes. */
  sequence: number;
  tenderId?: string;
  shipmentId?: string;
  proofOfDelivery?: string;
}

/** Undefined where no answer came. Any other error, such as a broken contract, needs a person. */
function unlessLost(error: unknown): undefined {
  if (!(error instanceof TransportError)) throw error;
}

export class Tms {
  /** By reference. */
  readonly loads = new Map<string, Load>();

  constructor(
    private readonly carrier: ApiClient,
    private readonly onChange: (load: Load) => void = () => {},
  ) {}

  /** Safe to call again for the same reference. */
  async book(request: TenderRequest): Promise<Load> {
    const known = this.loads.get(request.reference);
    const load = known ?? { request, idempotencyKey: crypto.randomUUID(), status: 'unconfirmed', sequence: 0 };
    this.loads.set(request.reference, load);
    if (load.status !== 'unconfirmed') return load;

    const options = { idempotencyKey: load.idempotencyKey };
    const result = await createTender(this.carrier, { body: load.request }, options).catch(unlessLost);
    if (result?.ok) await this.takeAnswer(load, result.data);
    else if (result?.status === 400) this.move(load, 'refused', 0);
    return load;
  }

  /** If this throws, the carrier sends the event again. */
  async takeEvent(event: ShipmentEvent): Promise<void> {
    const { shipmentId, sequence } = event;
    let load = [...this.loads.values()].find((each) => each.shipmentId === shipmentId);
    if (!load || sequence > load.sequence + 1) {
      // The tender's answer or an event has not come. Only the carrier knows what it said.
      load = this.takeShipment(await orThrow(getShipment(this.carrier, { path: { shipmentId } })));
    }
    if (!load) return;
    // Even when it is late: nothing else holds the document.
    if (event.type === 'pod') load.proofOfDelivery = event.documentUrl;
    if (sequence > load.sequence) this.move(load, event.type === 'pod' ? 'delivered' : event.type, sequence);
    await this.start(load);
  }

  /** Run this on a timer: a missed event that no other follows leaves no gap to notice. */
  async reconcile(): Promise<void> {
    const shipments = paginateByCursor((cursor) => listShipments(this.carrier, { query: { cursor } }), {
      items: (page) => page.items,
      next: (page) => page.nextCursor,
    });
    for await (const shipment of shipments) this.takeShipment(shipment);
    for (const load of this.loads.values()) {
      const { status, tenderId } = load;
      if (status === 'unconfirmed') await this.book(load.request);
      else if (status === 'queued' && tenderId) {
        await this.takeAnswer(load, await orThrow(getTender(this.carrier, { path: { tenderId } })));
      } else await this.start(load);
    }
  }

  private async takeAnswer(load: Load, tender: Tender): Promise<void> {
    load.tenderId = tender.id;
    if (tender.status === 'accepted') load.shipmentId = tender.shipmentId;
    // Events can overtake the answer.
    if (load.sequence === 0) this.move(load, tender.status, tender.status === 'accepted' ? 1 : 0);
    await this.start(load);
  }

  /** Undefined for a shipment that was not booked here. */
  private takeShipment({ id, tenderId, reference, status, sequence }: Shipment): Load | undefined {
    const load = this.loads.get(reference);
    if (!load || (load.tenderId ?? tenderId) !== tenderId) return undefined;
    Object.assign(load, { tenderId, shipmentId: id });
    if (sequence >= load.sequence) this.move(load, status, sequence);
    return load;
  }

  /** The answer, an event and `reconcile` may each get here. They share one key, so one truck is dispatched. */
  private async start({ status, shipmentId }: Load): Promise<void> {
    if (status !== 'accepted' || !shipmentId) return;
    const args = { path: { shipmentId }, body: { type: 'START' } } as const;
    // If it does not get through, the load stays `accepted` and `reconcile` tries again.
    await sendCommand(this.carrier, args, { idempotencyKey: `start-${shipmentId}` }).catch(unlessLost);
  }

  private move(load: Load, status: Load['status'], sequence: number): void {
    const isChange = load.status !== status;
    Object.assign(load, { status, sequence });
    if (isChange) this.onChange(load);
  }
}
