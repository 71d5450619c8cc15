// The provider's side of the gate: which registered consumers a document would break.
import { type Change, isBlocking } from '../diff/engine/change.js';
import type { SourceDocument } from '../openapi/source-document.js';
import { checkName } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Contract, Registration } from '../registry/state/contract.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { environmentsOf } from '../registry/state/timeline.js';
import { messageOf, VerificationError, WaybillError } from '../support/errors.js';
import { breaksOf, type Reliance, relianceOnDocument, relianceOnSlice } from './breaks.js';
import { Documents } from './documents.js';
import { releaseStatusFindings } from './release-status.js';
import { type Failure, type Verdict, worstOf } from './result.js';
import { isInForce } from './waivers.js';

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
}

export interface ImpactOptions {
  /** The previous version, to tell new breaks from those that it already had. */
  previous?: string;
}

/** Damage to the registry, or a registry out of reach, is no fault of one registration. */
function concernsEveryone(error: unknown, { expects }: Registration): boolean {
  const code = error instanceof WaybillError ? error.code : undefined;
  return code === 'unreachable' || code === 'changed-document' || (code === 'missing-document' && !expects);
}

function notJudged(contract: string, registration: Registration, cause: unknown): ConsumerImpact {
  const { consumer, environment, version, entry } = registration;
  const { code, exitCode } = cause instanceof WaybillError ? cause : { code: 'bad-registration', exitCode: 2 };
  const withdrawal = `waybill register ${contract} --name ${consumer}${environment ? ` --env ${environment}` : ''} --withdraw`;
  const error = {
    code,
    message: `${entry}: the registration of ${consumer} cannot be used: ${messageOf(cause)}`,
    remedy: `Ask ${consumer} to run "waybill register" again, or end it with: ${withdrawal}`,
  };
  return {
    consumer,
    environment,
    version,
    ok: false,
    verdict: exitCode === 3 ? 'unverified' : 'error',
    changes: [],
    error,
  };
}

async function impactOn(
  registry: Registry,
  contract: Contract,
  registrations: Registration[],
  candidate: SourceDocument,
  { previous, documents = new Documents() }: ImpactOptions & { documents?: Documents },
): Promise<ConsumerImpact[]> {
  const now = new Date().toISOString();
  const read = (version: string) =>
    documents.read(registry, `${contract.name}@${version}`, refuseDisowned(contract, findRelease(contract, version)));
  const relianceOf = async ({ consumer, version, slice, expects, entry }: Registration): Promise<Reliance> =>
    expects === undefined
      ? relianceOnSlice(await read(version), slice)
      : relianceOnDocument(await documents.read(registry, `the document of ${consumer}`, { digest: expects, entry }));

  async function judge(registration: Registration): Promise<ConsumerImpact> {
    const { consumer, environment, version, expects, waivers = [], fault } = registration;
    if (fault) throw new VerificationError(fault.code, fault.problem);
    const reliance = await relianceOf(registration);
    const changes = await breaksOf(reliance, candidate);
    for (const change of changes) {
      const waiver = waivers.find((each) => each.fingerprint === change.fingerprint && isInForce(each, now));
      if (waiver) change.waived = { reason: `${waiver.reason} (by ${consumer}, until ${waiver.expires})` };
    }
    const blocking = changes.filter(isBlocking);
    const mayBeOld = blocking.length > 0 && previous !== undefined && (previous !== version || expects !== undefined);
    const earlier = new Set(
      (mayBeOld ? await breaksOf(reliance, await read(previous)) : []).map((each) => each.fingerprint),
    );
    const brokenSince =
      mayBeOld && blocking.every(({ fingerprint }) => earlier.has(fingerprint)) ? previous : undefined;
    const ok = blocking.length === 0;
    return { consumer, environment, version, ok, verdict: ok ? 'pass' : 'fail', changes, brokenSince };
  }

  const impacts: ConsumerImpact[] = [];
  for (const registration of registrations) {
    try {
      impacts.push(await judge(registration));
    } catch (error) {
      if (concernsEveryone(error, registration)) throw error;
      impacts.push(notJudged(contract.name, registration, error));
    }
  }
  return impacts.sort((left, right) => Number(left.ok) - Number(right.ok) || (left.consumer < right.consumer ? -1 : 1));
}

/** Each registered consumer of a contract, and the changes in `candidate` that hit its slice. The broken come first. */
export async function consumerImpact(
  registry: Registry,
  contract: string,
  candidate: SourceDocument,
  options: ImpactOptions = {},
): Promise<ConsumerImpact[]> {
  const state = await registry.contractOrEmpty(contract);
  return impactOn(registry, state, state.consumers, candidate, options);
}

export interface DeployCheck {
  contract: string;
  version: string;
  environment: string;
  ok: boolean;
  /** The worst verdict among the version itself and its consumers. */
  verdict?: Verdict;
  /** Why the version should not be deployed to any environment. */
  refusal?: string;
  warnings: string[];
  consumers: ConsumerImpact[];
}

/** A consumer's registration for the environment replaces the one that it has for all of them. */
function consumersIn({ consumers }: Contract, environment: string): Registration[] {
  const own = consumers.filter((each) => each.environment === environment);
  const general = consumers.filter(
    (each) => !each.environment && !own.some(({ consumer }) => consumer === each.consumer),
  );
  return [...own, ...general];
}

/** Whether a published version can run in an environment without breaking a consumer that is registered there. */
export async function canDeploy(
  registry: Registry,
  name: string,
  wanted: string,
  options: { environment: string },
): Promise<DeployCheck> {
  const environment = checkName('environment', options.environment);
  const contract = await registry.currentContract(name);
  const release = refuseDisowned(contract, findRelease(contract, wanted));
  const { version } = release;
  const status = releaseStatusFindings(contract, release, new Date().toISOString());
  const refusal = status?.level === 'error' ? status.message : undefined;
  const warnings = status?.level === 'warning' ? [status.message] : [];

  // A mistyped name must not pass by having no consumers.
  const isKnown = [...environmentsOf(contract), ...contract.consumers.map((each) => each.environment)].includes(
    environment,
  );
  if (!isKnown && contract.consumers.some((each) => each.environment)) {
    warnings.push(`nothing of ${name} is recorded in ${environment}, so the consumers of every environment count`);
  }
  const registrations = isKnown ? consumersIn(contract, environment) : contract.consumers;
  const documents = new Documents();
  const candidate = await documents.read(registry, `${name}@${version}`, release);
  const consumers = await impactOn(registry, contract, registrations, candidate, { documents });
  const verdict = worstOf([
    refusal === undefined ? 'pass' : 'fail',
    ...consumers.flatMap((each) => each.verdict ?? []),
  ]);
  return { contract: name, version, environment, ok: verdict === 'pass', verdict, refusal, warnings, consumers };
}
