// Decides what publishing a document would do. Writes nothing.

import { type DiffOptions, diffDocuments } from '../diff/diff.js';
import type { Bump, Change, Diff } from '../diff/engine/change.js';
import { hasWait, type Waiver } from '../diff/engine/policy.js';
import { objectFrom, orderedKeys } from '../json/key-order.js';
import { stringifyJson } from '../json/text.js';
import { isObject, type Json, type JsonObject } from '../json/value.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { type UpgradeNotice, upgradeNoticeFor } from '../registry/entries/additions.js';
import { checkReleaseInfo, type ReleaseInfo, releaseInfoIn } from '../registry/entries/release-info.js';
import type { Registry } from '../registry/registry.js';
import type { Contract, Release } from '../registry/state/contract.js';
import { readRelease } from '../registry/state/published.js';
import { checkLabelFree, isOffered } from '../registry/state/releases.js';
import { signedHistory } from '../registry/state/signed-history.js';
import { checkVersion, isPrerelease, majorOf } from '../registry/state/versions.js';
import { digestOf, utf8 } from '../support/bytes.js';
import { ContractError, InputError } from '../support/errors.js';
import { baseFor, FIRST_VERSION, firstFree, isLargeEnough, lowestAfter, neighboursOf } from './numbering.js';

export interface PlanOptions extends ReleaseInfo {
  /** By default, the lowest that the changes allow. */
  version?: string;
  /** Changes to let through, each by its fingerprint and with a reason. They are recorded in the signed entry. */
  waivers?: Waiver[];
  engine?: DiffOptions['engine'];
}

export interface ReleasePlan extends Diff, ReleaseInfo, UpgradeNotice {
  contract: string;
  version: string;
  digest: string;
  /** The registry holds this content under `version` already. */
  unchanged: boolean;
  comparedWith?: string;
  waivers: Waiver[];
}

/** The version that was asked for is too small a step for the changes. */
export class BumpError extends ContractError {
  readonly bump: Bump;
  readonly changes: Change[];
  readonly comparedWith: string;

  constructor(message: string, remedy: string, comparedWith: string, { bump, changes }: Diff) {
    super('bump-too-small', message, { remedy });
    this.bump = bump;
    this.changes = changes;
    this.comparedWith = comparedWith;
  }
}

function withMember(object: JsonObject, name: string, value: Json): JsonObject {
  const keys = new Set([...orderedKeys(object), name]);
  return objectFrom([...keys].map((key) => [key, key === name ? value : object[key]]));
}

/** The bytes that are published: the author's document, with `info.version` stamped. */
export function stampedBytes({ document }: SourceDocument, version: string): Uint8Array {
  const info = withMember(isObject(document.info) ? document.info : {}, 'version', version);
  return utf8(`${stringifyJson(withMember(document, 'info', info), 2)}\n`);
}

/** Compares one document with a contract's releases. It keeps each diff, so that a retry does not compare again. */
export class Planner {
  readonly #diffs = new Map<string, Promise<Diff>>();
  readonly #registry: Registry;
  readonly #source: SourceDocument;
  readonly #options: PlanOptions;
  /** The release that the plan in hand follows, and its time. */
  #moment: { after?: Release; time?: string } = {};

  constructor(registry: Registry, source: SourceDocument, options: PlanOptions) {
    this.#registry = registry;
    this.#source = source;
    this.#options = options;
  }

  #compare(contract: Contract, release: Release, releaseIs: 'older' | 'newer' = 'older'): Promise<Diff> {
    const { engine, waivers } = this.#options;
    const policy = contract.policy.compatibility;
    const { after = release, time } = this.#moment;
    const last = releaseIs === 'older' ? after : release;
    const history = hasWait(policy) ? signedHistory(this.#registry, contract, last.version, time) : undefined;
    const key = JSON.stringify([release.digest, releaseIs, policy, history]);
    const diff =
      this.#diffs.get(key) ??
      readRelease(this.#registry, contract, release).then((published) => {
        const [older, newer] = releaseIs === 'older' ? [published, this.#source] : [this.#source, published];
        return diffDocuments(older, newer, { engine, waivers, policy, history });
      });
    this.#diffs.set(key, diff);
    return diff;
  }

  async #holdsSameContent(contract: Contract, release: Release): Promise<boolean> {
    if (release.disowned) return false;
    if ((await digestOf(stampedBytes(this.#source, release.version))) === release.digest) return true;
    return (await this.#compare(contract, release)).changes.length === 0;
  }

  /** The diff with `base`, or under a transitive policy the first with any earlier release that forces a major. */
  async #decisiveDiff(
    contract: Contract,
    base: Release,
    version?: string,
  ): Promise<{ against: Release; diff: Diff; all: Diff[] }> {
    const diff = await this.#compare(contract, base);
    const all = [diff];
    const staysInMajor = diff.bump !== 'major' && majorOf(version ?? base.version) === majorOf(base.version);
    if (contract.policy.compatibility.transitive && staysInMajor) {
      for (const against of neighboursOf(contract.releases, base.version).earlier) {
        const wider = await this.#compare(contract, against);
        all.push(wider);
        if (wider.bump === 'major') return { against, diff: wider, all };
      }
    }
    return { against: base, diff, all };
  }

  /** A backport must not offer what a later release of its major lacks, or a range would break its consumers. */
  async #checkLaterReleases(contract: Contract, version: string): Promise<Diff[]> {
    const later = isPrerelease(version) ? [] : neighboursOf(contract.releases, version).later;
    const diffs: Diff[] = [];
    for (const release of contract.policy.compatibility.transitive ? later : later.slice(0, 1)) {
      const diff = await this.#compare(contract, release, 'newer');
      if (diff.bump === 'major') {
        const message = `${contract.name}@${version} is refused: the later ${release.version} would break its consumers`;
        throw new BumpError(message, `Publish these changes after ${release.version} instead.`, release.version, diff);
      }
      diffs.push(diff);
    }
    return diffs;
  }

  /** `time` is that of the release's entry. */
  async plan(contract: Contract, time = new Date().toISOString()): Promise<ReleasePlan> {
    const { name, releases } = contract;
    const info = checkReleaseInfo(this.#options);
    const asked = this.#options.version === undefined ? undefined : checkVersion(this.#options.version);
    const base = baseFor(releases, asked);
    this.#moment = { after: base, time };
    // Versions become folder names on the docs site, where case may be ignored.
    const taken = releases.find(({ version }) => version.toLowerCase() === asked?.toLowerCase());
    const current = asked === undefined && base && isOffered(base) ? base : taken;
    if (current && isOffered(current) && (await this.#holdsSameContent(contract, current))) {
      const { version, digest } = current;
      const recorded = releaseInfoIn({ ...current });
      return { contract: name, version, digest, ...recorded, unchanged: true, bump: 'none', changes: [], waivers: [] };
    }
    if (taken) {
      const state = isOffered(taken) ? 'is published with other content' : 'was published and taken back';
      throw new ContractError(
        'version-taken',
        `${name}@${taken.version} ${state}, and a published version never changes`,
        {
          remedy: `Leave the version out to get the next one: waybill publish ${name} <source>`,
        },
      );
    }

    const decisive = base && (await this.#decisiveDiff(contract, base, asked));
    const diff = decisive?.diff ?? { bump: 'none', changes: [] };
    const lowest = firstFree(releases, base ? lowestAfter(base.version, diff.bump) : FIRST_VERSION);
    if (asked !== undefined && base && decisive && !isLargeEnough(asked, base.version, diff.bump)) {
      const latest = baseFor(releases, undefined) ?? base;
      const remedy =
        latest === base
          ? `Publish it as ${lowest}, or leave the version out.`
          : `Take these changes out of the backport, or leave the version out to follow ${latest.version}.`;
      const message = `${name}@${asked} is refused: the changes since ${decisive.against.version} need a ${diff.bump} release`;
      throw new BumpError(message, remedy, decisive.against.version, diff);
    }
    const version = asked ?? lowest;
    const waivers = this.#options.waivers ?? [];
    checkWaiversUsed(waivers, [...(decisive?.all ?? []), ...(await this.#checkLaterReleases(contract, version))]);
    const digest = await digestOf(stampedBytes(this.#source, version));
    checkLabelFree(contract, info?.label);
    const notice = upgradeNoticeFor({ kind: 'publish', version, digest, info }, contract.entries);
    return {
      contract: name,
      version,
      digest,
      ...info,
      ...notice,
      unchanged: false,
      comparedWith: base?.version,
      waivers,
      ...diff,
    };
  }
}

function checkWaiversUsed(waivers: Waiver[], diffs: Diff[]): void {
  for (const { fingerprint, reason } of waivers) {
    if (reason.trim() === '') {
      throw new InputError('bad-waiver', `the waiver for ${fingerprint} has no reason`, {
        remedy: 'Say why the change is safe.',
      });
    }
    if (diffs.some(({ changes }) => changes.some((change) => change.fingerprint === fingerprint))) continue;
    throw new InputError('bad-waiver', `no change has the fingerprint ${fingerprint}`, {
      remedy: 'Copy it from the output of "waybill diff", or drop the waiver.',
    });
  }
}
