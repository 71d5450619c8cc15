// What was live, and when. A version is live from the instant of its deploy up to, but not at, the instant of its end.
import type { DeploymentEvent } from '../entries/entry.js';
import { type JudgedEntry, type Provenance, provenanceOf } from '../trust/authority.js';
import type { Contract, Release } from './contract.js';
import { majorOf } from './versions.js';

export interface DeploymentRecord extends Provenance {
  /** The entry was written after the time that it gives. It says so itself, or a checkpoint shows it. */
  afterTheFact: boolean;
}

export interface LivePeriod {
  version: string;
  digest: string;
  environment: string;
  from: string;
  /** Absent while it is still live. */
  until?: string;
  started: DeploymentRecord;
  ended?: DeploymentRecord;
}

export function isAfterTheFact({ body, missedBy }: JudgedEntry): boolean {
  return missedBy !== undefined || ('effectiveAt' in body && body.effectiveAt < body.time);
}

/** Whether a deploy or a retirement ends a version that is live in its environment. */
export function endsVersion(
  { kind, version, alongside }: { kind: DeploymentEvent['kind']; version: string; alongside?: boolean },
  live: string,
): boolean {
  return kind === 'retire' ? live === version : !alongside && live !== version && majorOf(live) === majorOf(version);
}

/** Every period, in the order of their starts. Entries that take effect at one instant apply in the log's order. */
export function livePeriods(contract: Pick<Contract, 'deployments' | 'releases'>): LivePeriod[] {
  const releases = new Map(contract.releases.map((release) => [release.version, release]));
  const periods: LivePeriod[] = [];
  const open = new Map<string, LivePeriod[]>();
  const inEffectOrder = contract.deployments.toSorted(
    ({ body: left }, { body: right }) =>
      Number(left.effectiveAt > right.effectiveAt) - Number(left.effectiveAt < right.effectiveAt),
  );
  for (const entry of inEffectOrder) {
    const { kind, version, environment, effectiveAt } = entry.body;
    const record = Object.assign(provenanceOf(entry), { afterTheFact: isAfterTheFact(entry) });
    const running: LivePeriod[] = [];
    for (const period of open.get(environment) ?? []) {
      if (endsVersion(entry.body, period.version)) Object.assign(period, { until: effectiveAt, ended: record });
      else running.push(period);
    }
    if (kind === 'deploy' && !running.some((period) => period.version === version)) {
      const { digest } = releases.get(version) as Release;
      const period = { version, digest, environment, from: effectiveAt, started: record };
      periods.push(period);
      running.push(period);
    }
    open.set(environment, running);
  }
  return periods.filter(({ from, until }) => from !== until);
}

/** Whether a period holds any instant from `first` to `last`, both included. */
export function overlaps({ from, until }: LivePeriod, first: string, last: string): boolean {
  return from <= last && (until === undefined || first < until);
}

/** What is live after all that the log records, in one environment or in all. */
export function liveNow(contract: Contract, environment?: string): LivePeriod[] {
  return livePeriods(contract).filter(
    (period) => period.until === undefined && (environment === undefined || period.environment === environment),
  );
}

export function environmentsOf(contract: Contract): string[] {
  return [...new Set(contract.deployments.map(({ body }) => body.environment))].sort();
}
