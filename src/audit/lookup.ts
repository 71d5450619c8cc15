// The auditor's question. No I/O, so that the docs site answers it in the browser with the same code.
import { type Contract, type Provenance, provenanceOf, type Release } from '../registry/contract.js';
import type { DeploymentEvent } from '../registry/entry.js';
import { findRelease } from '../registry/releases.js';
import { environmentsOf, type LivePeriod, livePeriods, overlaps } from '../registry/timeline.js';
import { InputError } from '../support/errors.js';
import { type TimeSpan, timeSpanOf } from '../support/time.js';

export interface LiveVersion extends LivePeriod, Pick<Release, 'deprecated' | 'yanked' | 'disowned'> {
  published: Provenance;
}

export type LateRecord = Provenance & Omit<DeploymentEvent, 'alongside'>;

export interface Lookup {
  contract: string;
  root: string;
  at: TimeSpan;
  environment?: string;
  /** Empty when nothing was live. */
  versions: LiveVersion[];
  /** Written after the time asked about, and in effect by then: someone who asked then may have had another answer. */
  recordedLater: LateRecord[];
  /** Every environment that the log names, which shows a mistyped one. */
  environments: string[];
}

export interface Timeline {
  contract: string;
  root: string;
  /** Both ends are included. An absent end is open. */
  from?: string;
  to?: string;
  environment?: string;
  /** One for each period in which a version was live, in the order of their starts. */
  versions: LiveVersion[];
  environments: string[];
}

export interface ReleaseHistory extends Release {
  contract: string;
  /** Every period in which it was live. */
  live: LivePeriod[];
}

const EARLIEST = '0000';
const LATEST = '9999-99';

function liveBetween(contract: Contract, first: string, last: string, environment?: string): LiveVersion[] {
  const releases = new Map(contract.releases.map((release) => [release.version, release]));
  return livePeriods(contract)
    .filter((period) => (environment ?? period.environment) === period.environment && overlaps(period, first, last))
    .map((period) => {
      const { entry, recordedAt, signers, deprecated, yanked, disowned } = releases.get(period.version) as Release;
      return { ...period, published: { entry, recordedAt, signers }, deprecated, yanked, disowned };
    });
}

/** The versions that were live at an instant, or at any time of a day, in one environment or in all. */
export function lookup(contract: Contract, { at, environment }: { at: string | Date; environment?: string }): Lookup {
  const span = timeSpanOf(at);
  const recordedLater = contract.deployments
    .filter(({ body }) => (environment ?? body.environment) === body.environment)
    .filter(({ body }) => body.effectiveAt <= span.last && span.first < body.time && body.effectiveAt < body.time)
    .map((entry) => {
      const { kind, version, environment: where, effectiveAt } = entry.body;
      return { kind, version, environment: where, effectiveAt, ...provenanceOf(entry) };
    });
  return {
    contract: contract.name,
    root: contract.root,
    at: span,
    environment,
    versions: liveBetween(contract, span.first, span.last, environment),
    recordedLater,
    environments: environmentsOf(contract),
  };
}

/** What was live at any time of a period. A date as `to` includes that whole day. */
export function timeline(
  contract: Contract,
  options: { from?: string | Date; to?: string | Date; environment?: string } = {},
): Timeline {
  const { environment } = options;
  const from = options.from === undefined ? undefined : timeSpanOf(options.from).first;
  const to = options.to === undefined ? undefined : timeSpanOf(options.to).last;
  if (from !== undefined && to !== undefined && to < from) {
    throw new InputError('bad-time', `the period ends at ${to}, before it starts at ${from}`, {
      remedy: 'Swap its start and its end.',
    });
  }
  const versions = liveBetween(contract, from ?? EARLIEST, to ?? LATEST, environment);
  const { name, root } = contract;
  return { contract: name, root, from, to, environment, versions, environments: environmentsOf(contract) };
}

function historyOf(contract: Contract, release: Release): ReleaseHistory {
  const live = livePeriods(contract).filter(({ version }) => version === release.version);
  return { contract: contract.name, ...release, live };
}

/** Who signed a version, and when it was live. Throws InputError for a version that was never published. */
export function lookupVersion(contract: Contract, version: string): ReleaseHistory {
  return historyOf(contract, findRelease(contract, version));
}

/** The releases with this SHA-256 digest, or with one that starts so. The "sha256:" may be left out. */
export function lookupDigest(contracts: readonly Contract[], digest: string): ReleaseHistory[] {
  const hex = /^(?:sha-?256[:=])?([0-9a-f]{8,64})$/.exec(digest.trim().toLowerCase())?.[1];
  if (hex === undefined) {
    throw new InputError('bad-digest', `"${digest}" is not a SHA-256 digest`, {
      remedy: 'Give its 64 hexadecimal digits, or at least the first 8.',
    });
  }
  return contracts.flatMap((contract) =>
    contract.releases
      .filter((release) => release.digest.startsWith(`sha256:${hex}`))
      .map((release) => historyOf(contract, release)),
  );
}
