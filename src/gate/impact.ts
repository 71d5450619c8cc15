// The provider's side of the gate: which registered consumers a document would break.
import { type Change, isBlocking } from '../diff/engine/change.js';
import type { SourceDocument } from '../openapi/source-document.js';
import type { Registry } from '../registry/registry.js';
import type { Registration } from '../registry/state/contract.js';
import { type ContractReader, Documents, readVersion } from './documents.js';
import { mapConsumers, type RegisteredConsumer } from './registrations.js';
import type { Failure, Verdict } from './result.js';

export interface ConsumerImpact {
  consumer: string;
  environment?: string;
  /** The version that it has locked. */
  version: string;
  ok: boolean;
  /** The changes that hit its slice, also those that it has waived. */
  changes: Change[];
  /** Names the earlier version, when that one already breaks it in each of these ways. */
  brokenSince?: string;
  /** `error` and `unverified` mean that its registration could not be judged. */
  verdict?: Verdict;
  /** Why it could not be judged. The message names the consumer and its entry. */
  error?: Failure;
  /** From `canDeploy`: the versions that it was judged against, as those that would serve it. */
  servedBy?: string[];
  /** From `canRetire`: the operations that no live version would answer. */
  unserved?: string[];
}

export interface ImpactOptions {
  /** The previous version, to tell new breaks from those that it already had. */
  previous?: string;
}

export function impactOf({ consumer, environment, version }: Registration, changes: Change[]): ConsumerImpact {
  const ok = !changes.some(isBlocking);
  return { consumer, environment, version, ok, verdict: ok ? 'pass' : 'fail', changes };
}

/** The broken come first. A registration that cannot be used is among them, with its error. */
export async function impactsOn(
  reader: ContractReader,
  registrations: Registration[],
  judge: (consumer: RegisteredConsumer) => Promise<ConsumerImpact>,
): Promise<ConsumerImpact[]> {
  const impacts = await mapConsumers(reader, registrations, judge, (registration, why) => ({
    ...impactOf(registration, []),
    ok: false,
    ...why,
  }));
  return impacts.sort((left, right) => Number(left.ok) - Number(right.ok));
}

/** Each registered consumer of a contract, and the changes in `candidate` that hit its slice. The broken come first. */
export async function consumerImpact(
  registry: Registry,
  contract: string,
  candidate: SourceDocument,
  options: ImpactOptions = {},
): Promise<ConsumerImpact[]> {
  const { previous } = options;
  const reader = { registry, contract: await registry.contractOrEmpty(contract), documents: new Documents() };
  let earlierSource: Promise<SourceDocument> | undefined;
  return impactsOn(reader, reader.contract.consumers, async ({ registration, breaksIn }) => {
    const impact = impactOf(registration, await breaksIn(candidate));
    const isOnPrevious = previous === registration.version && registration.expects === undefined;
    if (impact.ok || previous === undefined || isOnPrevious) return impact;
    earlierSource ??= readVersion(reader, previous);
    const earlier = new Set((await breaksIn(await earlierSource)).map(({ fingerprint }) => fingerprint));
    const isOld = impact.changes.filter(isBlocking).every(({ fingerprint }) => earlier.has(fingerprint));
    return isOld ? { ...impact, brokenSince: previous } : impact;
  });
}
