// Which findings are on something that is deprecated. This informs the reader, and decides no verdict.

import type { Deprecation, Finding, Place } from '../engine/change.js';
import type { Both } from '../engine/schemas/pair.js';
import type { Listing, Listings } from './listings.js';

function areDeprecated<Item>(items: Item[], listingsOf: (item: Item) => Listing[]): boolean {
  return (
    items.length > 0 &&
    items.every((item) => {
      const listings = listingsOf(item);
      return listings.length > 0 && listings.every(({ isDeprecated }) => isDeprecated);
    })
  );
}

/** The bodies, parameters and headers that a finding is in or about. */
export function placesOf({ reach, rule, operations, side, pointer }: Finding, listings: Both<Listings>): Place[] {
  if (reach) return reach.flatMap(({ places }) => places);
  if (!/^(parameter|header|serialization)-/.test(rule)) return [];
  return operations.flatMap((operation) => listings[side].placesOfField(operation, pointer));
}

export function fieldKindOf([place]: Place[]): 'header' | 'parameter' {
  return place?.in === 'response-header' ? 'header' : 'parameter';
}

/** Undefined unless the older version deprecates all that the finding reaches. */
export function deprecationOf(finding: Finding, listings: Both<Listings>): Deprecation | undefined {
  const { older } = listings;
  if (finding.rule === 'deprecation-changed') return undefined;
  if (areDeprecated(finding.operations, (label) => older.ofOperation(label))) return { what: 'operation' };
  const places = placesOf(finding, listings);
  if (areDeprecated(places, (place) => older.ofField(place))) return { what: fieldKindOf(places) };
  if (!finding.isInDeprecatedSchema) return undefined;
  return { what: finding.reach?.every(({ path }) => path.length > 0) ? 'property' : 'schema' };
}
