// Reads what each registered consumer uses, for every question that a provider asks about its consumers.
import type { Change } from '../diff/engine/change.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { Contract, Registration } from '../registry/state/contract.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { sourceFromBytes } from '../sources/in-memory.js';
import { messageOf, VerificationError, WaybillError } from '../support/errors.js';
import { changesFor, dropsInput, relianceOnDocument, relianceOnSlice } from './breaks.js';
import type { ContractReader } from './documents.js';
import { type Footprint, footprintOf } from './live/serving.js';
import type { Failure, Verdict } from './result.js';
import { isInForce } from './waivers.js';

/** A consumer's registration for the environment replaces the one that it has for all of them. */
export function consumersIn({ consumers }: Contract, environment: string): Registration[] {
  const own = consumers.filter((each) => each.environment === environment);
  const named = new Set(own.map(({ consumer }) => consumer));
  return [...own, ...consumers.filter((each) => !each.environment && !named.has(each.consumer))];
}

export interface RegisteredConsumer {
  registration: Registration;
  /** Its locked version, or the document that it expects. */
  source: SourceDocument;
  footprint: Footprint;
  /** The changes in a document that hit it. Those that it has waived are marked. */
  breaksIn(target: SourceDocument): Promise<Change[]>;
  /** The parts of a request that a document no longer has, and that it may send. */
  droppedIn(target: SourceDocument): Promise<Change[]>;
}

/** Why a registration could not be judged. */
export interface Unjudged {
  verdict: Verdict;
  error: Failure;
}

/** Damage to the registry, or a registry out of reach, is no fault of one registration. */
function concernsEveryone(error: unknown, { expects }: Registration): boolean {
  const code = error instanceof WaybillError ? error.code : undefined;
  return code === 'unreachable' || code === 'changed-document' || (code === 'missing-document' && !expects);
}

function unjudged(contract: string, { consumer, environment, entry }: Registration, cause: unknown): Unjudged {
  const { code, exitCode } = cause instanceof WaybillError ? cause : { code: 'bad-registration', exitCode: 2 };
  const withdrawal = `waybill register ${contract} --name ${consumer}${environment ? ` --env ${environment}` : ''} --withdraw`;
  const error = {
    code,
    message: `${entry}: the registration of ${consumer} cannot be used: ${messageOf(cause)}`,
    remedy: `Ask ${consumer} to run "waybill register" again, or end it with: ${withdrawal}`,
  };
  return { verdict: exitCode === 3 ? 'unverified' : 'error', error };
}

function withWaiversOf({ consumer, waivers = [] }: Registration, changes: Change[]): Change[] {
  const now = new Date().toISOString();
  return changes.map((change) => {
    const waiver = waivers.find((each) => each.fingerprint === change.fingerprint && isInForce(each, now));
    if (!waiver) return change;
    return { ...change, waived: { reason: `${waiver.reason} (by ${consumer}, until ${waiver.expires})` } };
  });
}

/** Remembers the result for the last key only. */
function lastResult<Result>(): (key: string, make: () => Result) => Result {
  let last: { key: string; result: Result } | undefined;
  return (key, make) => {
    if (last?.key !== key) last = { key, result: make() };
    return last.result;
  };
}

/**
 * Gives each registration's result, by the consumer's name. Consumers are taken version by version, and those that use
 * the same share one comparison. So only one consumer's documents are in memory at a time.
 */
export async function mapConsumers<Result>(
  { registry, contract, documents }: ContractReader,
  registrations: Registration[],
  judge: (consumer: RegisteredConsumer) => Promise<Result>,
  orElse: (registration: Registration, why: Unjudged) => Result,
): Promise<Result[]> {
  const providerLevels = contract.policy.compatibility.levels;
  const lastLocked = lastResult<Promise<SourceDocument>>();
  const lastUse = lastResult<ReturnType<typeof read>>();

  async function read({ consumer, version, slice, expects, entry }: Registration) {
    const release = () => refuseDisowned(contract, findRelease(contract, version));
    const source =
      expects === undefined
        ? await lastLocked(version, () => documents.readOnce(registry, `${contract.name}@${version}`, release()))
        : sourceFromBytes(`the document of ${consumer}`, await registry.documentBytes({ digest: expects, entry }));
    const reliance = expects === undefined ? relianceOnSlice(source, slice) : relianceOnDocument(source, slice.readers);
    const footprint = footprintOf(version, source.document, expects === undefined ? slice : {});
    return { source, reliance, footprint, changes: new Map<SourceDocument, ReturnType<typeof changesFor>>() };
  }

  async function open(registration: Registration, key: string): Promise<RegisteredConsumer> {
    if (registration.fault) throw new VerificationError(registration.fault.code, registration.fault.problem);
    const { source, reliance, footprint, changes } = await lastUse(key, () => read(registration));
    const changesIn = (target: SourceDocument) => {
      const found =
        changes.get(target) ?? changesFor(reliance, target, { providerLevels, waivers: registration.waivers });
      changes.set(target, found);
      return found;
    };
    const breaksIn = async (target: SourceDocument) => withWaiversOf(registration, (await changesIn(target)).breaks);
    const droppedIn = async (target: SourceDocument) => (await changesIn(target)).warnings.filter(dropsInput);
    return { registration, source, footprint, breaksIn, droppedIn };
  }

  // The places in an expected document name its consumer, so that comparison is not shared.
  const keyOf = ({ version, slice, expects, entry, waivers = [] }: Registration) =>
    JSON.stringify([version, expects ? entry : slice, waivers.map(({ fingerprint }) => fingerprint)]);
  const queue = registrations
    .toSorted((left, right) => compareText(left.consumer, right.consumer))
    .map((registration, place) => ({ registration, place, key: keyOf(registration) }))
    .sort((left, right) => compareText(left.key, right.key));
  const results = new Array<Result>(queue.length);
  for (const { registration, place, key } of queue) {
    try {
      results[place] = await judge(await open(registration, key));
    } catch (error) {
      if (concernsEveryone(error, registration)) throw error;
      results[place] = orElse(registration, unjudged(contract.name, registration, error));
    }
  }
  return results;
}

function compareText(left: string, right: string): number {
  return Number(left > right) - Number(left < right);
}
