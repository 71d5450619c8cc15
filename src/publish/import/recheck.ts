import { diffDocuments } from '../../diff/diff.js';
import type { Diff } from '../../diff/engine/change.js';
import type { PublishEvent } from '../../registry/entries/entry.js';
import { fault } from '../../registry/faults.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract } from '../../registry/state/contract.js';
import { readRelease } from '../../registry/state/published.js';
import { sourceFromBytes } from '../../sources/in-memory.js';
import { digestOf } from '../../support/bytes.js';
import { baseFor } from '../numbering.js';
import { stampedBytes } from '../plan.js';

/** Checks someone else's imported release in all but its number, and returns its changes under the policy. */
export async function recheckImport(
  registry: Registry,
  before: Contract,
  { version, digest, comparedWith, waivers }: PublishEvent,
  entry: string,
): Promise<Diff> {
  const source = sourceFromBytes(`${before.name}@${version}`, await registry.documentBytes({ digest, entry }));
  const base = baseFor(before.releases, version);
  // Another base, or a waiver, would hide breaks from the changelog.
  if (base?.version !== comparedWith || waivers || (await digestOf(stampedBytes(source, version))) !== digest) {
    throw fault(
      'invalid-entry',
      entry,
      `it is not what importing its document as ${version} gives`,
      'Import it again.',
    );
  }
  if (!base) return { bump: 'none', changes: [] };
  return diffDocuments(await readRelease(registry, before, base), source, { policy: before.policy.compatibility });
}
