// Goes through a history as if each release were published in turn, and refuses none for its number. Writes no entry.
import { diffDocuments } from '../../diff/diff.js';
import { type Bump, type Change, type Diff, isBlocking, isSevere } from '../../diff/engine/change.js';
import type { SourceDocument, SourceWarning } from '../../openapi/source-document.js';
import type { Imported } from '../../registry/entries/entry.js';
import { checkReleaseInfo, type ReleaseInfo } from '../../registry/entries/release-info.js';
import { storeDocument } from '../../registry/logs/append.js';
import { isInFuture } from '../../registry/logs/clock.js';
import type { Registry } from '../../registry/registry.js';
import { type Contract, type Release, stateAfter } from '../../registry/state/contract.js';
import { readRelease } from '../../registry/state/published.js';
import { checkLabelFree, labelledRelease } from '../../registry/state/releases.js';
import { checkVersion, compareVersions } from '../../registry/state/versions.js';
import { loadSource } from '../../sources/load.js';
import type { SourceOptions } from '../../sources/options.js';
import { digestOf } from '../../support/bytes.js';
import { InputError } from '../../support/errors.js';
import { timeSpanOf } from '../../support/time.js';
import { baseFor, nextVersion } from '../numbering.js';
import { stampedBytes } from '../plan.js';
import { isSamePolicy, type NamedPolicy, type Trial, tryPublishing } from './policies.js';
import { Problems, type ReleaseToImport } from './release-to-import.js';

export interface ReplayOptions extends SourceOptions {
  onProgress?(progress: { source: string; position: number; total: number }): void;
}

export interface ImportedRelease extends ReleaseInfo, Imported {
  source: string;
  version: string;
  digest: string;
  /** The closest earlier version when it came out. Absent for the first. */
  comparedWith?: string;
  /** The size of its changes since then, under the default policy. */
  bump: Bump;
  /** How many of them are breaking or unproven. */
  breaks: number;
  /** The first that blocks, in words. */
  firstBreak?: string;
  /** The policies that would have refused it, each with the bump that it needed. */
  blockedBy: { policy: string; needs: Bump }[];
  /** The registry held it already. */
  unchanged: boolean;
  /** Absent until it is recorded. */
  entry?: string;
}

/** A past release whose facts are checked, and the release that the registry holds for it, if any. */
interface Candidate extends Imported {
  source: string;
  version?: string;
  info: ReleaseInfo;
  held?: Release;
}

function candidateOf(contract: Contract, past: ReleaseToImport): Candidate {
  const info = checkReleaseInfo(past) ?? {};
  const version = past.version === undefined ? undefined : checkVersion(past.version);
  const releasedAt = past.releasedAt === undefined ? undefined : timeSpanOf(past.releasedAt).first;
  if (releasedAt !== undefined && isInFuture(releasedAt)) {
    throw new InputError('bad-time', `its date ${releasedAt} is in the future`);
  }
  if (version === undefined && info.label === undefined)
    throw new InputError('usage', 'it has no version and no label');
  const held =
    version === undefined
      ? labelledRelease(contract, info.label ?? '')
      : contract.releases.find((release) => release.version.toLowerCase() === version.toLowerCase());
  if (!held) checkLabelFree(contract, info.label);
  return { source: past.source, version, info, releasedAt, held };
}

/** Checks all that needs no document. */
export async function candidatesOf(contract: Contract, history: ReleaseToImport[]): Promise<Candidate[]> {
  const problems = new Problems();
  const sourcesByName = new Map<string, string>();
  const candidates: Candidate[] = [];
  for (const past of history) {
    const candidate = await problems.noting(past.source, async () => candidateOf(contract, past));
    if (!candidate) continue;
    for (const name of [candidate.version ?? [], candidate.info.label ?? []].flat()) {
      const other = sourcesByName.get(name.toLowerCase());
      if (other === undefined) sourcesByName.set(name.toLowerCase(), past.source);
      else
        problems.add(
          past.source,
          `it is ${name}, and so is ${other}`,
          'Give each its own version, as in 1.2.0=<source>.',
        );
    }
    candidates.push(candidate);
  }
  problems.throwIfAny();
  return candidates;
}

function firstBreakIn(changes: Change[]): string | undefined {
  const { message, operations: [operation] = [] } = changes.find(isBlocking) ?? {};
  return operation === undefined || message?.includes(operation) ? message : `${message} (${operation})`;
}

export class Replay {
  /** One of each message, since a history repeats them. */
  readonly warnings = new Map<string, SourceWarning>();
  readonly #contract: Contract;
  readonly #staging: Registry;
  readonly #policies: NamedPolicy[];
  /** Those of the contract, and those that the replay has added. */
  #releases: Release[];

  /** `staging` holds the contract's documents, and gets those of the new releases. */
  constructor(contract: Contract, staging: Registry, policies: NamedPolicy[]) {
    this.#contract = contract;
    this.#staging = staging;
    this.#policies = policies;
    this.#releases = contract.releases;
  }

  /** After the first problem the rest are only read, since their comparisons would rest on a gap. */
  async run(candidates: Candidate[], options: ReplayOptions): Promise<ImportedRelease[]> {
    const problems = new Problems();
    const releases: ImportedRelease[] = [];
    for (const [index, candidate] of candidates.entries()) {
      options.onProgress?.({ source: candidate.source, position: index + 1, total: candidates.length });
      await problems.noting(candidate.source, async () => {
        const source = await loadSource(candidate.source, options);
        for (const warning of source.warnings) this.warnings.set(warning.message, warning);
        if (candidate.held) await this.#checkSameDocument(candidate.held, source);
        if (problems.isEmpty) releases.push(await this.#replay(candidate, source));
      });
    }
    problems.throwIfAny();
    return releases;
  }

  async #checkSameDocument({ version, digest }: Release, source: SourceDocument): Promise<void> {
    if ((await digestOf(stampedBytes(source, version))) === digest) return;
    throw new InputError('version-taken', `${this.#contract.name}@${version} is recorded with other content`, {
      remedy: 'A recorded version never changes, even if its tag was moved.',
    });
  }

  #stateBefore({ held }: Candidate): Contract {
    const contract = this.#contract;
    if (!held) return { ...contract, releases: this.#releases };
    return stateAfter(
      contract,
      contract.entries.findIndex(({ path }) => path === held.entry),
    );
  }

  async #replay(candidate: Candidate, source: SourceDocument): Promise<ImportedRelease> {
    const { held, info, releasedAt } = candidate;
    const before = this.#stateBefore(candidate);
    const trials: (NamedPolicy & Trial)[] = [];
    for (const named of this.#policies) {
      trials.push({
        ...named,
        ...(await tryPublishing(this.#staging, before, named.policy, source, candidate.version)),
      });
    }
    const version = held?.version ?? candidate.version ?? this.#nextVersion(before, trials);
    const base = baseFor(before.releases, version);
    const { bump, changes } = await this.#changesSince(before, base, source, trials[0] as Trial);
    // With no number of its own, a release counts as blocked where it needs a major version.
    const blocking = trials.filter((trial) => (candidate.version ? trial.refusedAgainst : trial.bump === 'major'));
    return {
      source: candidate.source,
      version,
      ...info,
      releasedAt,
      digest: held?.digest ?? (await this.#stage(version, source)),
      comparedWith: base?.version,
      bump,
      breaks: changes.filter(({ level }) => isSevere(level)).length,
      firstBreak: firstBreakIn(changes),
      blockedBy: blocking.map(({ name, bump: needs }) => ({ policy: name, needs })),
      unchanged: held !== undefined,
      entry: held?.entry,
    };
  }

  /** As `publish` would number it, except that a release with no changes takes a number too. */
  #nextVersion({ releases, policy }: Contract, trials: (NamedPolicy & Trial)[]): string {
    const { version } = trials.find((trial) => isSamePolicy(trial.policy, policy.compatibility)) ?? {};
    return version ?? nextVersion(releases, baseFor(releases, undefined)?.version, 'none');
  }

  /** The default policy's trial has them, unless it refused a backport for what a later release lacks. */
  async #changesSince(
    before: Contract,
    base: Release | undefined,
    source: SourceDocument,
    trial: Trial,
  ): Promise<Diff> {
    if (!base) return { bump: 'none', changes: [] };
    if ((trial.refusedAgainst ?? base.version) === base.version) return trial;
    return diffDocuments(await readRelease(this.#staging, before, base), source);
  }

  /** Returns the digest. */
  async #stage(version: string, source: SourceDocument): Promise<string> {
    const bytes = stampedBytes(source, version);
    await storeDocument(this.#staging, bytes);
    const digest = await digestOf(bytes);
    const release = {
      version,
      digest,
      entry: source.name,
      recordedAt: new Date().toISOString(),
      signers: [],
      waivers: [],
      disowned: false,
    };
    this.#releases = [...this.#releases, release].sort((left, right) => compareVersions(left.version, right.version));
    return digest;
  }
}
