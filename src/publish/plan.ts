// Decides what publishing a document would do. Writes nothing.

import { type DiffOptions, diffDocuments } from '../diff/diff.js';
import type { Diff } from '../diff/engine/change.js';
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
import { effectOf, firstWaiving, type IntentEffect, withIntentWaivers } from './intent/effect.js';
import type { Intent } from './intent/file.js';
import { type PendingIntent, pendingIn, withoutPublishedBreaks } from './intent/spent.js';
import {
  baseFor,
  isInMajorOf,
  isLargeEnough,
  isLargerThan,
  neighboursOf,
  nextVersion,
  type Step,
  yankedPredecessorOf,
} from './numbering.js';
import { BumpError, checkBumpIsMeant } from './refusals.js';

export interface PlanOptions extends ReleaseInfo {
  /** By default, the lowest that the changes allow. */
  version?: string;
  /** Changes to let through, each by its fingerprint and with a reason. They are recorded in the signed entry. */
  waivers?: Waiver[];
  engine?: DiffOptions['engine'];
  /** Refuses changes that need more, unless `version` or an intent says that they are meant. */
  maxBump?: Step;
  /** From `loadIntents`. What they say is applied once, and is then spent. */
  intents?: Intent[];
  /** @internal The entry exists. Earlier Waybills compared with no yanked major, and what they signed has to verify. */
  isSigned?: boolean;
}

export interface ReleasePlan extends Diff, ReleaseInfo, UpgradeNotice {
  contract: string;
  version: string;
  digest: string;
  /** The registry holds this content under `version` already. */
  unchanged: boolean;
  comparedWith?: string;
  waivers: Waiver[];
  /** What the intents came to. Absent when none was given. */
  intent?: IntentEffect;
  /** It starts a major on purpose: its version was named, or an intent says so. */
  meantMajor?: true;
}

/** The diff that decides the bump, the release that it is with, and every diff that was made to find it. */
interface Comparison {
  against: Release;
  diff: Diff;
  all: Diff[];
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
  /** Worked out anew for each plan, since another writer may have spent them. */
  #intents: PendingIntent[] = [];
  /** The release that the plan in hand follows, and its time. */
  #moment: { after?: Release; time?: string } = {};

  constructor(registry: Registry, source: SourceDocument, options: PlanOptions) {
    this.#registry = registry;
    this.#source = source;
    this.#options = options;
  }

  async #compare(contract: Contract, release: Release, releaseIs: 'older' | 'newer' = 'older'): Promise<Diff> {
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
    return withIntentWaivers(await diff, this.#intents);
  }

  async #holdsSameContent(contract: Contract, release: Release): Promise<boolean> {
    if (release.disowned) return false;
    if ((await digestOf(stampedBytes(this.#source, release.version))) === release.digest) return true;
    return (await this.#compare(contract, release)).changes.length === 0;
  }

  /** The diff with `base`, or under a transitive policy the first with any earlier release that forces a major. */
  async #decisiveDiff(contract: Contract, base: Release, version?: string): Promise<Comparison> {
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

  /** Consumers of a yanked release update within its major, so the next release there must not break them. */
  async #checkYankedPredecessor(contract: Contract, version: string, base: Release | undefined): Promise<Diff[]> {
    const yanked = yankedPredecessorOf(contract.releases, version);
    if (!yanked || yanked === base) return [];
    const diff = await this.#compare(contract, yanked);
    if (diff.bump !== 'major' || this.#options.isSigned) return [diff];
    const message = `${contract.name}@${version} is refused: it would break the consumers of the yanked ${yanked.version}`;
    const remedy = `Publish it as ${nextVersion(contract.releases, yanked.version, 'major')}, or waive these changes.`;
    throw new BumpError(message, remedy, yanked.version, diff);
  }

  /** The plan for content that the registry holds already. Throws if `asked` is taken by other content. */
  async #unchangedPlan(contract: Contract, base?: Release, asked?: string): Promise<ReleasePlan | undefined> {
    const { name, releases } = contract;
    // Versions become folder names on the docs site, where case may be ignored.
    const taken = releases.find(({ version }) => version.toLowerCase() === asked?.toLowerCase());
    // A lone bump asks for a release whatever the document says, as a named version does.
    const current = asked === undefined && !this.#effectOn([])?.bump ? base : taken;
    if (current && isOffered(current) && (await this.#holdsSameContent(contract, current))) {
      const { version, digest } = current;
      const recorded = releaseInfoIn({ ...current });
      return { contract: name, version, digest, ...recorded, unchanged: true, bump: 'none', changes: [], waivers: [] };
    }
    if (!taken) return undefined;
    const state = isOffered(taken) ? 'is published with other content' : 'was published and taken back';
    throw new ContractError(
      'version-taken',
      `${name}@${taken.version} ${state}, and a published version never changes`,
      {
        remedy: `Leave the version out to get the next one: waybill publish ${name} <source>`,
      },
    );
  }

  #effectOn(diffs: Diff[]): IntentEffect | undefined {
    const changes = diffs.flatMap((diff) => diff.changes);
    return this.#intents.length > 0 ? effectOf(this.#intents, changes) : undefined;
  }

  /** The version that was asked for, if it is large enough, or else the lowest that the changes and the intent allow. */
  #versionAfter(contract: Contract, base: Release, { against, diff, all }: Comparison, asked?: string): string {
    const { name, releases, policy } = contract;
    const intent = this.#effectOn(all);
    const meant = intent?.bump ?? 'none';
    const lowest = nextVersion(releases, base.version, isLargerThan(meant, diff.bump) ? meant : diff.bump);
    if (asked === undefined) {
      const waiving = firstWaiving(this.#intents)?.file;
      const limits = { maxBump: this.#options.maxBump, intent, waiving };
      checkBumpIsMeant(`${name}@${lowest}`, against.version, diff, limits);
      return lowest;
    }
    if (policy.compatibility.mode === 'none' || isLargeEnough(asked, base.version, diff.bump)) return asked;
    const latest = baseFor(releases, undefined) ?? base;
    const remedy =
      latest === base
        ? `Publish it as ${lowest}, or leave the version out.`
        : `Take these changes out of the backport, or leave the version out to follow ${latest.version}.`;
    const message = `${name}@${asked} is refused: the changes since ${against.version} need a ${diff.bump} release`;
    throw new BumpError(message, remedy, against.version, diff);
  }

  /** `time` is that of the release's entry. */
  async plan(contract: Contract, time = new Date().toISOString()): Promise<ReleasePlan> {
    const { name, releases } = contract;
    const { engine, intents = [], waivers: given = [] } = this.#options;
    const ownNotes = checkReleaseInfo(this.#options)?.notes;
    const asked = this.#options.version === undefined ? undefined : checkVersion(this.#options.version);
    const base = baseFor(releases, asked);
    this.#moment = { after: base, time };
    this.#intents = pendingIn(contract, base?.version, intents);
    const unchanged = await this.#unchangedPlan(contract, base, asked);
    if (unchanged) return unchanged;

    const comparison = base && (await this.#decisiveDiff(contract, base, asked));
    const diff = comparison?.diff ?? { bump: 'none', changes: [] };
    if (diff.bump === 'major') {
      const options = { engine, policy: contract.policy.compatibility };
      this.#intents = await withoutPublishedBreaks(this.#registry, contract, base?.version, this.#intents, options);
    }
    const version =
      base && comparison
        ? this.#versionAfter(contract, base, comparison, asked)
        : (asked ?? nextVersion(releases, undefined, 'none'));
    const diffs = [
      ...(comparison?.all ?? []),
      ...(await this.#checkLaterReleases(contract, version)),
      ...(await this.#checkYankedPredecessor(contract, version, base)),
    ];
    checkWaiversUsed(given, diffs);
    checkLabelFree(contract, this.#options.label);

    const intent = this.#effectOn(diffs);
    const isNewMajor = base !== undefined && !isInMajorOf(version, base.version);
    const notes = new Set([...this.#intents.map((each) => each.notes), ownNotes].filter(Boolean));
    const info = checkReleaseInfo({ ...this.#options, notes: [...notes].join('\n\n') });
    const digest = await digestOf(stampedBytes(this.#source, version));
    return {
      contract: name,
      version,
      digest,
      ...info,
      ...upgradeNoticeFor({ kind: 'publish', version, digest, info }, contract.entries),
      unchanged: false,
      comparedWith: base?.version,
      waivers: waiversToRecord(given, diffs),
      ...diff,
      ...(intent && { intent }),
      ...(isNewMajor && (asked !== undefined || intent?.bump === 'major') && { meantMajor: true }),
    };
  }
}

/** Those given, and one for each change that an intent waived. */
function waiversToRecord(given: Waiver[], diffs: Diff[]): Waiver[] {
  const reasons = new Map<string, string>();
  for (const { fingerprint, waived } of diffs.flatMap(({ changes }) => changes)) {
    if (waived) reasons.set(fingerprint, waived.reason);
  }
  for (const { fingerprint } of given) reasons.delete(fingerprint);
  return [...given, ...Array.from(reasons, ([fingerprint, reason]) => ({ fingerprint, reason }))];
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
