// Deprecate, wait, remove: follows each thing that a version removes back through the releases that deprecated it.

import type { OpenApiDocument } from '../../json/value.js';
import type { Deprecation, Finding } from '../engine/change.js';
import type { Policy } from '../engine/policy.js';
import type { Both } from '../engine/schemas/pair.js';
import { fieldKindOf, placesOf } from './deprecations.js';
import { type Listing, Listings } from './listings.js';
import { type Notice, waitAfterNotices, waitWithoutHistory } from './wait.js';

/** What a registry has signed about the time before a comparison. */
export interface SignedHistory {
  /** The moment at which a wait must be over. */
  now: string;
  /** The highest version first. */
  releases: (Omit<Notice, 'sunsets'> & { read(): Promise<OpenApiDocument> })[];
}

interface Removal {
  finding: Finding;
  what: Deprecation['what'];
  /** What was removed, wherever a version has it. Empty if that version has it nowhere. */
  listingsIn(version: Listings): Listing[];
}

type Search = (version: Listings) => Listing[];

/** One search for each place from which the finding removes something. */
function searchesFor(finding: Finding, listings: Both<Listings>): [Deprecation['what'], Search[]] | undefined {
  const { rule, operations, reach = [] } = finding;
  if (rule === 'operation-removed') {
    return ['operation', operations.map((label) => (version) => version.ofOperation(label))];
  }
  if (rule === 'property-removed') {
    const sites = reach.flatMap(({ places, path }) => places.map((place) => ({ ...place, path })));
    return ['property', sites.map((site) => (version) => version.ofProperty(site))];
  }
  if (rule !== 'parameter-removed' && rule !== 'header-removed') return undefined;
  const places = placesOf(finding, listings);
  return [fieldKindOf(places), places.map((place) => (version) => version.ofField(place))];
}

/** Leaves out the namesakes that stay. In a version that is laid out differently, all that might be the same counts. */
function narrowed(search: Search, inOlder: Listing[], pointer: string): Search {
  const own = new Set(inOlder.filter((listing) => listing.pointer === pointer).map(({ id }) => id));
  const namesakes = new Set(own.size === 0 ? [] : inOlder.map(({ id }) => id).filter((id) => !own.has(id)));
  return (version) => {
    const candidates = search(version).filter(({ id }) => !namesakes.has(id));
    const same = candidates.filter(({ id }) => own.has(id));
    return same.length > 0 ? same : candidates;
  };
}

/** Undefined for any other finding, and where some place of it cannot be found again. */
function removalIn(finding: Finding, listings: Both<Listings>): Removal | undefined {
  const [what, wide = []] = searchesFor(finding, listings) ?? [];
  const searches: Search[] = [];
  for (const search of wide) {
    const inOlder = search(listings.older);
    if (inOlder.length === 0) return undefined;
    searches.push(narrowed(search, inOlder, finding.pointer));
  }
  return what && { finding, what, listingsIn: (version) => searches.flatMap((search) => search(version)) };
}

/** Undefined unless the version has the thing, and deprecates it everywhere. */
function sunsetsIfDeprecated(found: Listing[]): Notice['sunsets'] | undefined {
  if (found.length === 0 || !found.every(({ isDeprecated }) => isDeprecated)) return undefined;
  return [...new Set(found.map(({ sunset }) => sunset))];
}

/** For each removal, the last releases in a row that deprecated it, highest first. Each document is read once at most. */
async function noticesOf(removals: Removal[], { releases }: SignedHistory): Promise<Map<Removal, Notice[]>> {
  const notices = new Map(removals.map((removal): [Removal, Notice[]] => [removal, []]));
  const open = new Map(notices);
  for (const { read, ...release } of releases) {
    if (open.size === 0) break;
    const version = new Listings(await read());
    for (const [removal, run] of open) {
      const found = removal.listingsIn(version);
      const sunsets = sunsetsIfDeprecated(found);
      // A comparison with an early release also finds what a later one has already removed.
      const isGoneAlready = found.length === 0 && (run.length === 0 || release.isYanked);
      if (sunsets) run.push({ ...release, sunsets });
      else if (!isGoneAlready) open.delete(removal);
    }
  }
  return notices;
}

/** For each finding that removes something deprecated: when the policy lets that go. */
export async function waitsFor(
  findings: Finding[],
  listings: Both<Listings>,
  policy: Policy,
  history: SignedHistory | undefined,
): Promise<Map<Finding, Deprecation>> {
  const removals = findings.flatMap((finding) => removalIn(finding, listings) ?? []);
  const notices = history && (await noticesOf(removals, history));
  const waits = new Map<Finding, Deprecation>();
  for (const removal of removals) {
    const sunsets = sunsetsIfDeprecated(removal.listingsIn(listings.older));
    const run = notices?.get(removal);
    if (!sunsets && !run?.length) continue;
    const wait = run ? waitAfterNotices(run, policy) : waitWithoutHistory(sunsets ?? [], policy);
    waits.set(removal.finding, { what: removal.what, ...wait });
  }
  return waits;
}
