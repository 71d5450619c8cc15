// Finds the consumers that a retirement would leave with no version that serves them.
import { type Change, isBlocking } from '../../diff/engine/change.js';
import { type Deployment, type DeploymentOptions, planRetirement } from '../../publish/deployments.js';
import type { Registry } from '../../registry/registry.js';
import { failureOf, WaybillError } from '../../support/errors.js';
import { type ContractReader, Documents } from '../documents.js';
import { type ConsumerImpact, impactOf, impactsOn } from '../impact.js';
import { consumersIn, type RegisteredConsumer } from '../registrations.js';
import { type Failure, VERDICTS, type Verdict, worstOf } from '../result.js';
import {
  changesIn,
  type LiveVersion,
  readLiveVersion,
  readLiveVersions,
  type Use,
  useNamed,
  versionsServing,
} from './serving.js';

export interface RetirementCheck extends Deployment {
  ok: boolean;
  verdict: Verdict;
  /** The consumers that it strands, and those that could not be judged. */
  stranded: ConsumerImpact[];
  /** Why no consumer could be judged. */
  unchecked?: Failure;
}

/** A use is stranded if the retired version served it, and each version that still does breaks it. */
async function judge(
  retired: LiveVersion,
  staying: LiveVersion[],
  consumer: RegisteredConsumer,
): Promise<ConsumerImpact> {
  const { registration, footprint, breaksIn } = consumer;
  const affected = footprint.uses.filter((use) =>
    versionsServing(footprint, use, [retired, ...staying]).includes(retired),
  );
  const stranded = new Set(affected);
  const servers = new Map(affected.map((use) => [use, versionsServing(footprint, use, staying)]));
  const breaks: Change[] = [];
  for (const version of staying) {
    const serves = (use: Use) => stranded.has(use) && servers.get(use)?.includes(version) === true;
    if (!affected.some(serves)) continue;
    const changes = changesIn(footprint, (await breaksIn(version.source)).filter(isBlocking), serves);
    const broken = new Set(changes.flatMap(({ operations }) => operations).map((label) => useNamed(footprint, label)));
    for (const use of affected.filter(serves)) if (!broken.has(use)) stranded.delete(use);
    breaks.push(...changes.filter((change) => breaks.every(({ fingerprint }) => fingerprint !== change.fingerprint)));
  }
  const impact = impactOf(
    registration,
    changesIn(footprint, breaks, (use) => stranded.has(use)),
  );
  const unserved = affected.filter((use) => servers.get(use)?.length === 0).map(({ label }) => label);
  return unserved.length > 0 ? { ...impact, ok: false, verdict: 'fail', unserved } : impact;
}

async function strandedBy(
  reader: ContractReader,
  { version, environment, live }: Deployment,
): Promise<ConsumerImpact[]> {
  const registrations = consumersIn(reader.contract, environment);
  if (registrations.length === 0) return [];
  const retired = await readLiveVersion(reader, version);
  const staying = await readLiveVersions(reader, live);
  const impacts = await impactsOn(reader, registrations, (consumer) => judge(retired, staying, consumer));
  return impacts.filter(({ ok }) => !ok);
}

/** What `retire` would record, and the registered consumers that it would strand. It writes nothing. */
export async function canRetire(
  registry: Registry,
  name: string,
  version: string,
  options: Omit<DeploymentOptions, 'key'>,
): Promise<RetirementCheck> {
  const contract = await registry.currentContract(name);
  const plan = planRetirement(contract, version, options);
  try {
    const stranded = await strandedBy({ registry, contract, documents: new Documents() }, plan);
    const verdict = worstOf(stranded.flatMap((each) => each.verdict ?? []));
    return { ...plan, ok: verdict === 'pass', verdict, stranded };
  } catch (error) {
    // A version whose document is lost or disowned must still be able to retire.
    if (!(error instanceof WaybillError)) throw error;
    return { ...plan, ok: false, verdict: VERDICTS[error.exitCode], stranded: [], unchecked: failureOf(error) };
  }
}
