// The auditor's question. No I/O, so that the docs site answers it in the browser with the same code.
import type { Contract, Provenance, Release } from '../registry/contract.js';
import { findRelease } from '../registry/releases.js';
import { environmentsOf, type LivePeriod, livePeriods, overlaps } from '../registry/timeline.js';
import { type TimeSpan, timeSpanOf } from '../support/time.js';

export interface LiveVersion extends LivePeriod, Pick<Release, 'deprecated' | 'yanked' | 'disowned'> {
  published: Provenance;
}

export interface Lookup {
  contract: string;
  root: string;
  at: TimeSpan;
  environment?: string;
  /** Empty when nothing was live. */
  versions: LiveVersion[];
  /** Every environment that the log names, which shows a mistyped one. */
  environments: string[];
}

/** The versions that were live at an instant, or at any time of a day, in one environment or in all. */
export function lookup(contract: Contract, { at, environment }: { at: string | Date; environment?: string }): Lookup {
  const span = timeSpanOf(at);
  const versions = livePeriods(contract)
    .filter(
      (period) => (environment ?? period.environment) === period.environment && overlaps(period, span.first, span.last),
    )
    .map((period) => {
      const { entry, recordedAt, signers, deprecated, yanked, disowned } = findRelease(contract, period.version);
      return { ...period, published: { entry, recordedAt, signers }, deprecated, yanked, disowned };
    });
  return {
    contract: contract.name,
    root: contract.root,
    at: span,
    environment,
    versions,
    environments: environmentsOf(contract),
  };
}
