// Earlier releases of Waybill compared a copy of each schema that was cut down to the listed fields. The fingerprints
// that they printed name places in that copy, and consumers have them in waivers. This finds the changes they stand for.

import type { Change } from '../diff/engine/change.js';

function isSameEdit(change: Change, earlier: Change, operation: string): boolean {
  const placesIn = ({ sites = [] }: Change) =>
    sites
      .filter((site) => site.operation === operation)
      .map((site) => JSON.stringify([site.in, site.status, site.path]));
  return change.rule === earlier.rule && placesIn(change).some((place) => placesIn(earlier).includes(place));
}

/** The changes, each with its earlier fingerprint in the operations where that one is waived. */
export function withEarlierFingerprints(changes: Change[], earlier: Change[], waived: ReadonlySet<string>): Change[] {
  const excused = earlier.filter(({ fingerprint }) => waived.has(fingerprint));
  return changes.flatMap((change) => {
    if (waived.has(change.fingerprint)) return change;
    const byFingerprint = new Map<string, string[]>();
    for (const operation of change.operations) {
      const { fingerprint } = excused.find((each) => isSameEdit(change, each, operation)) ?? change;
      byFingerprint.set(fingerprint, [...(byFingerprint.get(fingerprint) ?? []), operation]);
    }
    return [...byFingerprint].map(([fingerprint, operations]) => {
      const sites = change.sites?.filter(({ operation }) => operations.includes(operation));
      return { ...change, fingerprint, operations, sites };
    });
  });
}
