import { isSevere } from '../diff/engine/change.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { EntryBody, PublishEvent } from '../registry/entries/entry.js';
import { checkReleaseInfo, releaseInfoIn } from '../registry/entries/release-info.js';
import { fault } from '../registry/faults.js';
import type { Receipt } from '../registry/logs/append.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { sourceFromDocument } from '../sources/in-memory.js';
import { enforceLint } from '../sources/lint.js';
import { Planner, type PlanOptions, type ReleasePlan, stampedBytes } from './plan.js';
import { type Proposal, recordOrPropose, type Signing } from './proposal.js';

export interface PublishOptions extends PlanOptions {
  /** False skips the lint that runs where the project has a redocly.yaml. */
  lint?: boolean;
}

export type Publication = ReleasePlan & Partial<Receipt> & Partial<Proposal>;

/** What `publish` would do, with nothing written and no key needed. Throws BumpError as `publish` does. */
export async function planRelease(
  registry: Registry,
  contract: string,
  source: SourceDocument,
  options: PublishOptions = {},
): Promise<ReleasePlan> {
  if (options.lint !== false) await enforceLint(source);
  return new Planner(registry, source, options).plan(await registry.contractOrEmpty(contract));
}

/** Recorded so that consumers need not diff the whole contract. Undefined if the policy changes what the diff finds. */
function breaksIn({ comparedWith, changes }: ReleasePlan, { policy }: Contract): number | undefined {
  const { transitive, levels, readers } = policy.compatibility;
  if (comparedWith === undefined || transitive || readers === 'tolerant' || Object.keys(levels).length > 0)
    return undefined;
  // A consumer's own comparison knows no exemptions, and so finds no operation that became exempt.
  return changes.filter(
    ({ level, direction, rule }) => isSevere(level) && !direction && rule !== 'operation-became-exempt',
  ).length;
}

/** Signs a document into the registry, under a version that is large enough for what changed. */
export async function publish(
  registry: Registry,
  contract: string,
  source: SourceDocument,
  options: PublishOptions & Signing,
): Promise<Publication> {
  if (options.lint !== false) await enforceLint(source);
  const planner = new Planner(registry, source, options);
  let plan: ReleasePlan | undefined;
  const outcome = await recordOrPropose(registry, contract, options, async (current, time) => {
    plan = await planner.plan(current, time);
    if (plan.unchanged) return undefined;
    const { version, digest, comparedWith } = plan;
    const engine = options.engine === 'waybill' ? undefined : options.engine;
    const waivers = plan.waivers.map(({ fingerprint, reason }) => ({ fingerprint, reason }));
    return {
      event: {
        kind: 'publish',
        version,
        digest,
        comparedWith,
        breaks: engine ? undefined : breaksIn(plan, current),
        engine,
        waivers: waivers.length > 0 ? waivers : undefined,
        info: checkReleaseInfo(plan),
      },
      document: stampedBytes(source, version),
    };
  });
  return { ...(plan as ReleasePlan), ...outcome };
}

/** What publishing an entry's document under its version would give, from the contract as it was before. */
export async function planAgain(
  registry: Registry,
  before: Contract,
  { version, digest, waivers, engine, info, time }: EntryBody<PublishEvent>,
  entry: string,
): Promise<ReleasePlan> {
  const text = new TextDecoder().decode(await registry.documentBytes({ digest, entry }));
  const source = sourceFromDocument(`${before.name}@${version}`, text);
  const options = { version, waivers, engine, ...releaseInfoIn(info), isSigned: true };
  return new Planner(registry, source, options).plan(before, time);
}

/** Checks that someone else's release has the version that its changes demand. */
export async function recheckRelease(
  registry: Registry,
  before: Contract,
  event: EntryBody<PublishEvent>,
  entry: string,
): Promise<ReleasePlan> {
  const { version, digest, comparedWith } = event;
  const plan = await planAgain(registry, before, event, entry);
  if (!plan.unchanged && plan.digest === digest && plan.comparedWith === comparedWith) return plan;
  throw fault(
    'invalid-entry',
    entry,
    `it is not what publishing its document as ${version} gives`,
    'Publish it again.',
  );
}
