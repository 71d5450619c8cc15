// Replays a contract's log into its state: releases, policy, deployments and consumers.
import { DEFAULT_POLICY, type Policy, type Waiver } from '../../diff/engine/policy.js';
import type { ContractEvent, DeploymentEvent, Heads, Imported, RegisterEvent } from '../entries/entry.js';
import { type ReleaseInfo, releaseInfoIn } from '../entries/release-info.js';
import { fault } from '../faults.js';
import { type CheckpointEntry, missedEntries } from '../logs/checkpoints.js';
import { contractLog } from '../names.js';
import { hasEffect, type JudgedEntry, type Provenance, provenanceOf } from '../trust/authority.js';
import { type RegistrationFault, registrationFault } from './registration-fault.js';
import { compareVersions } from './versions.js';

export interface Release extends Provenance, ReleaseInfo {
  version: string;
  digest: string;
  comparedWith?: string;
  breaks?: number;
  waivers: Waiver[];
  imported?: Imported;
  deprecated?: Provenance & { reason?: string; sunset?: string; successor?: string };
  yanked?: Provenance & { reason: string };
  /** Published with a stolen key. The number stays taken, and the document is not served. */
  disowned: boolean;
}

export type Registration = Provenance &
  Omit<RegisterEvent, 'kind'> & {
    /** Why it cannot be used. Its slice is then empty, and means nothing. */
    fault?: RegistrationFault;
  };

export interface Contract {
  name: string;
  /** The registry's root fingerprint. */
  root: string;
  /** The heads of this log and of the trust log: what a reader pins. */
  heads: Heads;
  entries: JudgedEntry<ContractEvent>[];
  /** Lowest version first. */
  releases: Release[];
  policy: { compatibility: Policy; signersNeeded: number };
  /** Deploys and retirements, in the order recorded. */
  deployments: JudgedEntry<DeploymentEvent>[];
  consumers: Registration[];
}

/** Every document that a contract's log names, for `Registry.documentBytes`. Disowned entries name none. */
export function documentsOf({ entries }: Pick<Contract, 'entries'>): { digest: string; entry: string }[] {
  return entries.flatMap(({ body, path, disowned }) => {
    const digest = body.kind === 'publish' ? body.digest : body.kind === 'register' ? body.expects : undefined;
    return digest === undefined || disowned ? [] : [{ digest, entry: path }];
  });
}

/**
 * Imports must come before every release whose number was checked, or they would be a way around the policy. A yank or
 * a set-aside does not reopen a contract to them.
 */
export function endsImports({ imported, disowned }: Pick<Release, 'imported' | 'disowned'>): boolean {
  return !imported && !disowned;
}

/** A label stays with the first release that took it. A disowned release keeps its label, as it does its number. */
function infoOf({ body, disowned }: JudgedEntry, takenLabels: Set<string>): ReleaseInfo {
  const { label, ...others } = releaseInfoIn(body.info);
  const isFree = label !== undefined && !takenLabels.has(label.toLowerCase());
  if (isFree) takenLabels.add(label.toLowerCase());
  return { ...(isFree && { label }), ...(!disowned && others) };
}

export function replayContract(
  entries: JudgedEntry<ContractEvent>[],
): Pick<Contract, 'releases' | 'policy' | 'deployments' | 'consumers'> {
  const releases = new Map<string, Release>();
  const labels = new Set<string>();
  const consumers = new Map<string, Registration>();
  const deployments: Contract['deployments'] = [];
  let lastChecked: string | undefined;
  let policy = { compatibility: DEFAULT_POLICY, signersNeeded: 1 };

  for (const entry of entries) {
    const { path, body, disowned, setAside } = entry;
    const released = (version: string): Release => {
      const release = releases.get(version);
      if (!release) throw fault('invalid-entry', path, `it is about version ${version}, which was not published`);
      return release;
    };
    if (body.kind === 'publish') {
      const { version, digest, comparedWith, breaks, waivers = [], imported } = body;
      if (imported && !disowned && lastChecked) {
        throw fault('invalid-entry', path, `it imports ${version}, though ${lastChecked} had published a release`);
      }
      if (endsImports({ imported, disowned })) lastChecked = path;
      const taken = releases.get(version);
      if (!taken) {
        const release = { version, digest, comparedWith, breaks, waivers, disowned, ...provenanceOf(entry) };
        releases.set(version, Object.assign(release, infoOf(entry, labels), imported && { imported }));
      } else if (!disowned)
        throw fault('invalid-entry', path, `it publishes ${version}, as ${taken.entry} already did`);
      // It may have been live, so its document stays on record, and its number stays taken.
      if (setAside && !taken) released(version).yanked = { ...setAside, reason: `set aside: ${setAside.reason}` };
      continue;
    }
    if (!hasEffect(entry)) continue;
    switch (body.kind) {
      case 'deprecate': {
        const { reason, sunset, successor } = body;
        released(body.version).deprecated = { reason, sunset, successor, ...provenanceOf(entry) };
        break;
      }
      case 'yank':
        released(body.version).yanked ??= { reason: body.reason, ...provenanceOf(entry) };
        break;
      case 'policy':
        policy = { compatibility: body.compatibility, signersNeeded: body.signersNeeded };
        break;
      case 'deploy':
      case 'retire':
        released(body.version);
        if (body.effectiveAt > body.time) throw fault('invalid-entry', path, 'it takes effect after it was recorded');
        deployments.push(entry as JudgedEntry<DeploymentEvent>);
        break;
      case 'register': {
        const { consumer, environment, slice, expects, waivers } = body;
        const flaw = registrationFault(body, releases.has(body.version));
        const registration = {
          consumer,
          environment,
          version: body.version,
          slice,
          expects,
          waivers,
          ...(flaw && { slice: {}, fault: flaw }),
        };
        consumers.set(`${consumer} ${environment ?? ''}`, { ...registration, ...provenanceOf(entry) });
        break;
      }
      case 'withdraw':
        consumers.delete(`${body.consumer} ${body.environment ?? ''}`);
    }
  }
  return {
    releases: [...releases.values()].sort((left, right) => compareVersions(left.version, right.version)),
    policy,
    deployments,
    consumers: [...consumers.values()],
  };
}

/** Marks the entries that claim a time before one of these checkpoints, which did not see them. */
export function withMissedMarked(contract: Contract, checkpoints: CheckpointEntry[]): Contract {
  const missed = missedEntries(contractLog(contract.name), contract.entries, checkpoints);
  if (missed.size === 0) return contract;
  const entries = contract.entries.map((entry) => {
    const missedBy = missed.get(entry.path);
    return missedBy ? { ...entry, missedBy } : entry;
  });
  return { ...contract, entries, ...replayContract(entries) };
}

/** The contract as its first `count` entries left it, before a later one could set any of them aside. */
export function stateAfter(contract: Contract, count: number): Contract {
  const laterPaths = new Set(contract.entries.slice(count).map(({ path }) => path));
  const entries = contract.entries
    .slice(0, count)
    .map((entry) =>
      entry.setAside && laterPaths.has(entry.setAside.entry) ? { ...entry, setAside: undefined } : entry,
    );
  return { ...contract, entries, ...replayContract(entries) };
}
