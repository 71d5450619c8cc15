// The state that a contract's log adds up to.
import { DEFAULT_POLICY, type Policy, type Waiver } from '../compat/policy.js';
import type { JudgedEntry, Signer } from './authority.js';
import type { ContractEvent, DeploymentEvent, Heads, RegisterEvent } from './entry.js';
import { fault } from './faults.js';
import { compareVersions } from './versions.js';

/** Which entry says so, who signed it, and when by their clock. */
export interface Provenance {
  entry: string;
  recordedAt: string;
  signers: Signer[];
}

export interface Release extends Provenance {
  version: string;
  digest: string;
  comparedWith?: string;
  breaks?: number;
  waivers: Waiver[];
  deprecated?: Provenance & { reason?: string; sunset?: string; successor?: string };
  yanked?: Provenance & { reason: string };
  /** Published with a stolen key. The number stays taken, and the document is not served. */
  disowned: boolean;
}

export type Registration = Provenance & Omit<RegisterEvent, 'kind'>;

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

export function provenanceOf({ path, body, signers }: JudgedEntry): Provenance {
  return { entry: path, recordedAt: body.time, signers };
}

/** Every document that a contract's log names, for `Registry.documentBytes`. Disowned entries name none. */
export function documentsOf({ entries }: Pick<Contract, 'entries'>): { digest: string; entry: string }[] {
  return entries.flatMap(({ body, path, disowned }) => {
    const digest = body.kind === 'publish' ? body.digest : body.kind === 'register' ? body.expects : undefined;
    return digest === undefined || disowned ? [] : [{ digest, entry: path }];
  });
}

export function replayContract(
  entries: JudgedEntry<ContractEvent>[],
): Pick<Contract, 'releases' | 'policy' | 'deployments' | 'consumers'> {
  const releases = new Map<string, Release>();
  const consumers = new Map<string, Registration>();
  const deployments: Contract['deployments'] = [];
  let policy = { compatibility: DEFAULT_POLICY, signersNeeded: 1 };

  for (const entry of entries) {
    const { path, body, disowned } = entry;
    const released = (version: string): Release => {
      const release = releases.get(version);
      if (!release) throw fault('invalid-entry', path, `it is about version ${version}, which was not published`);
      return release;
    };
    if (body.kind === 'publish') {
      const { version, digest, comparedWith, breaks, waivers = [] } = body;
      const taken = releases.get(version);
      if (!taken)
        releases.set(version, { version, digest, comparedWith, breaks, waivers, disowned, ...provenanceOf(entry) });
      else if (!disowned) throw fault('invalid-entry', path, `it publishes ${version}, as ${taken.entry} already did`);
      continue;
    }
    if (disowned) continue;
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
        const registration = {
          consumer,
          environment,
          version: released(body.version).version,
          slice,
          expects,
          waivers,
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
