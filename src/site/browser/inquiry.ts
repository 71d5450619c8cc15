// Verifies the site's registry and answers a question, with the CLI's own code.
import { type Lookup, lookup, lookupDigest, type ReleaseHistory } from '../../audit/lookup/lookup.js';
import type { Heads } from '../../registry/entries/entry.js';
import { Registry } from '../../registry/registry.js';
import { type Verification, verifyRegistry } from '../../registry/verify.js';
import { InputError } from '../../support/errors.js';
import type { Question } from '../addresses.js';
import { SiteStorage } from './site-storage.js';

export interface Findings {
  root: string;
  rootPinned: boolean;
  /** Absent when only what the answer rests on was checked. */
  whole?: Verification;
  byTime?: Lookup;
  byDigest?: ReleaseHistory[];
}

async function checkBrowser(): Promise<void> {
  const remedy = 'Open it over HTTPS in a current browser, or run: waybill verify';
  if (!isSecureContext) {
    const problem = 'browsers check signatures only on HTTPS or localhost, and this page is on neither';
    throw new InputError('no-crypto', problem, { remedy });
  }
  try {
    await crypto.subtle.generateKey('Ed25519', false, ['sign', 'verify']);
  } catch (cause) {
    throw new InputError('no-crypto', 'this browser cannot check Ed25519 signatures', { remedy, cause });
  }
}

/** Throws unless all that it returns was verified. */
export async function verifyAndLookUp(
  address: string,
  heads: Heads,
  question: Question,
  isWhole: boolean,
): Promise<Findings> {
  await checkBrowser();
  const pins = [
    { source: 'the fingerprint that you gave', root: question.root },
    { source: 'this page', heads },
  ];
  const registry = new Registry(new SiteStorage(address, heads), pins, 'every');
  const whole = isWhole ? await verifyRegistry(registry) : undefined;
  const { trust } = await registry.allCheckpoints();
  const findings: Findings = { root: trust.root, rootPinned: question.root !== undefined, whole };

  if (question.digest !== undefined) {
    findings.byDigest = lookupDigest(await registry.contracts(), question.digest);
  } else if (question.contract !== undefined) {
    const contract = await registry.contract(question.contract);
    findings.byTime = lookup(contract, { at: question.at ?? 'now', environment: question.env });
  }
  const named = findings.byDigest ?? findings.byTime?.versions.map((live) => ({ ...live, ...live.published })) ?? [];
  for (const release of named) if (!whole && !release.disowned) await registry.documentBytes(release);
  return findings;
}
