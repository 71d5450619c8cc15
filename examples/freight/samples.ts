import type { TenderRequest } from '../../generated/freight/index.js';
import type { Carrier } from './carrier.js';
import { dallas, houston } from './contracts/tenders.js';

/** A load that the example carrier accepts. */
export function sampleLoad(reference: string): TenderRequest {
  return {
    reference,
    origin: dallas,
    destination: houston,
    pickupWindow: { earliest: '2026-03-02T14:00:00Z', latest: '2026-03-02T18:00:00Z' },
    weightKg: 18000,
    equipment: 'dry_van',
  };
}

/** Gives the ids in the contract's examples a paused shipment to name, so that those examples work as written. */
export function addExampleShipment(carrier: Carrier): void {
  const exampleId = (prefix: string) => `${prefix}_7k2m9x4q`;
  carrier.tender(sampleLoad('LOAD-48213'), exampleId);
  const shipment = carrier.shipments.get(exampleId('shp'));
  if (!shipment) throw new Error('The carrier declined the sample load');
  carrier.command(shipment, { type: 'START' }, exampleId);
  carrier.command(shipment, { type: 'PAUSE', reason: 'The dock is closed.' });
}
