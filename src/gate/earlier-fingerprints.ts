// Earlier releases of Waybill compared a copy of each schema that was cut down to the listed fields. The fingerprints
// that they printed name places in that copy, and consumers have them in waivers. This finds the changes they stand for.

import type { Change } from '../diff/engine/change.js';

/** The name that the consumer's code most likely spells out. */
export function fieldOf({ sites = [], witness, location }: Change): string | undefined {
  const [site] = sites;
  const last = site?.path.findLast((step) => typeof step === 'string' && step !== '*');
  return (
    (last as string | undefined) ?? site?.name ?? witness?.name ?? /\/properties\/([^/~]+)$/.exec(location.pointer)?.[1]
  );
}

/** The message without its subject, which is the part that the copy changed. */
function eventOf({ message }: Change): string {
  return message.replace(/^.*?(?:: | (?=is (?:now|no longer) ))/, '');
}

function isSameEdit(change: Change, earlier: Change, operation: string): boolean {
  const pathsIn = ({ sites = [] }: Change) =>
    sites.filter((site) => site.operation === operation).map(({ path }) => JSON.stringify(path));
  return (
    change.rule === earlier.rule &&
    earlier.operations.includes(operation) &&
    (eventOf(change) === eventOf(earlier)
      ? fieldOf(change) === fieldOf(earlier)
      : pathsIn(change).some((path) => pathsIn(earlier).includes(path)))
  );
}

/**
 * The changes, with the earlier fingerprint for each operation in which one is waived. One edit can stand for several
 * earlier changes, as when two read fields share a schema. Then all of those must be waived, as they had to be before.
 */
export function withEarlierFingerprints(changes: Change[], earlier: Change[], waived: ReadonlySet<string>): Change[] {
  return changes.flatMap((change) => {
    if (waived.has(change.fingerprint)) return change;
    const byFingerprint = new Map<string, string[]>();
    for (const operation of change.operations) {
      const own = earlier.filter((each) => isSameEdit(change, each, operation)).map(({ fingerprint }) => fingerprint);
      const isWaived = own.length > 0 && own.every((fingerprint) => waived.has(fingerprint));
      for (const fingerprint of isWaived ? own : [change.fingerprint]) {
        byFingerprint.set(fingerprint, [...(byFingerprint.get(fingerprint) ?? []), operation]);
      }
    }
    return [...byFingerprint].map(([fingerprint, operations]) => {
      const sites = change.sites?.filter(({ operation }) => operations.includes(operation));
      return { ...change, fingerprint, operations, sites };
    });
  });
}
