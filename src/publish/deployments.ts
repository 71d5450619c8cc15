import type { DeploymentEvent } from '../registry/entries/entry.js';
import { appendToContract, type Receipt, type SigningKey } from '../registry/logs/append.js';
import { aheadOfClock } from '../registry/logs/clock.js';
import { checkName } from '../registry/names.js';
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { similarEnvironmentHint } from '../registry/state/environment-names.js';
import { findRelease, refuseDisowned } from '../registry/state/releases.js';
import { endsVersion, environmentsOf, livePeriods, overlaps } from '../registry/state/timeline.js';
import { ContractError, InputError } from '../support/errors.js';
import { instantOf } from '../support/time.js';

export interface DeploymentOptions {
  key: SigningKey;
  environment: string;
  /** When it took effect, if that was before now. */
  at?: string | Date;
}

export interface Deployment extends Partial<Receipt> {
  contract: string;
  version: string;
  environment: string;
  effectiveAt: string;
  afterTheFact: boolean;
  /** The registry said so already, and nothing was recorded. */
  unchanged: boolean;
  /** The versions that this deploy ended. */
  replaced: string[];
  /** The versions that are live there from `effectiveAt`. */
  live: string[];
  yanked: boolean;
}

// The clock of the machine that deployed may run a little ahead of this one.
const MAX_AT_LEAD = 60_000;

function versionsLiveAt(contract: Contract, environment: string, time: string): string[] {
  return livePeriods(contract)
    .filter((period) => period.environment === environment && overlaps(period, time, time))
    .map(({ version }) => version);
}

/** A deploy that is dated ahead would undo this one when its time came. */
function checkNoneAhead({ deployments }: Contract, environment: string, now: string): void {
  const ahead = deployments.find(({ body }) => body.environment === environment && body.effectiveAt > now);
  if (ahead) throw aheadOfClock(ahead, ahead.body.effectiveAt);
}

type DeploymentChange = Pick<DeploymentEvent, 'kind' | 'version' | 'alongside'>;
type Circumstances = Omit<DeploymentOptions, 'key'>;

function checked(kind: DeploymentEvent['kind'], options: Circumstances): { environment: string; at?: string } {
  const environment = checkName('environment', options.environment);
  const at = options.at === undefined ? undefined : instantOf(options.at);
  if (at !== undefined && Date.parse(at) > Date.now() + MAX_AT_LEAD) {
    throw new InputError('bad-time', `${at} is in the future`, { remedy: `Record a ${kind} once it has happened.` });
  }
  return { environment, at };
}

/** What an entry that is written at `time` would bring about. */
function plan(
  contract: Contract,
  change: DeploymentChange,
  { environment, at }: { environment: string; at?: string },
  time: string,
): Deployment {
  const { name } = contract;
  const { kind } = change;
  const release = findRelease(contract, change.version);
  const { version } = kind === 'deploy' ? refuseDisowned(contract, release) : release;
  // The entry's own time follows its log, which another writer's fast clock may have moved ahead.
  const now = [time, new Date().toISOString()].sort()[0] as string;
  const effectiveAt = at !== undefined && at < now ? at : now;
  checkNoneAhead(contract, environment, now);
  const before = versionsLiveAt(contract, environment, effectiveAt);
  if (kind === 'retire' && !before.includes(version)) {
    const known = environmentsOf(contract);
    const hint = known.includes(environment) ? '' : similarEnvironmentHint(environment, known);
    throw new ContractError('not-live', `${name}@${version} is not live in ${environment} at ${effectiveAt}`, {
      remedy: `${hint}Live there: ${before.join(', ') || 'nothing'}. See the history with: waybill log ${name}`,
    });
  }
  const others = before.filter((each) => each !== version);
  const replaced = others.filter((each) => endsVersion({ ...change, version }, each));
  return {
    contract: name,
    version,
    environment,
    effectiveAt,
    afterTheFact: effectiveAt < time,
    unchanged: kind === 'deploy' && before.includes(version) && replaced.length === 0,
    replaced,
    live: [...others.filter((each) => !replaced.includes(each)), ...(kind === 'deploy' ? [version] : [])],
    yanked: !!release.yanked,
  };
}

async function record(
  registry: Registry,
  name: string,
  change: DeploymentChange,
  options: DeploymentOptions,
): Promise<Deployment> {
  const { kind, alongside } = change;
  const circumstances = checked(kind, options);
  let result: Deployment | undefined;
  const receipt = await appendToContract(registry, name, options.key, async (contract, time) => {
    result = plan(await registry.existing(contract), change, circumstances, time);
    const { version, environment, effectiveAt, unchanged } = result;
    return unchanged ? undefined : { event: { kind, version, environment, effectiveAt, alongside } };
  });
  return { ...(result as Deployment), ...receipt };
}

/** What `retire` would give now, without an entry. */
export function planRetirement(contract: Contract, version: string, options: Circumstances): Deployment {
  return plan(contract, { kind: 'retire', version }, checked('retire', options), new Date().toISOString());
}

/** Records that a version runs in an environment. It replaces the live versions of its major, unless `alongside`. */
export function deploy(
  registry: Registry,
  contract: string,
  version: string,
  options: DeploymentOptions & { alongside?: boolean },
): Promise<Deployment> {
  return record(registry, contract, { kind: 'deploy', version, alongside: options.alongside || undefined }, options);
}

/** Records that a version no longer runs in an environment. */
export function retire(
  registry: Registry,
  contract: string,
  version: string,
  options: DeploymentOptions,
): Promise<Deployment> {
  return record(registry, contract, { kind: 'retire', version }, options);
}
