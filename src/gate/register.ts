// A consumer tells the provider what it uses, in a signed entry.
import { join } from 'node:path';
import { CONFIG_FILE, type ContractConfig, sliceOf } from '../consumer/config.js';
import { readDataFile } from '../consumer/data-file.js';
import { readExpected } from '../consumer/expected-document.js';
import {
  chosenContracts,
  lockedRelease,
  openProject,
  type Project,
  type ProjectOptions,
  registryFor,
} from '../consumer/project.js';
import { stringifyJson } from '../json/text.js';
import { member, textOf } from '../json/value.js';
import type { Slice } from '../openapi/slices/slice.js';
import { laterSliceFields } from '../registry/entries/additions.js';
import type { RegisterEvent } from '../registry/entries/entry.js';
import { appendToContract, type Receipt, type SigningKey } from '../registry/logs/append.js';
import { checkName } from '../registry/names.js';
import type { Contract, Registration } from '../registry/state/contract.js';
import { readRelease } from '../registry/state/published.js';
import { refuseDisowned } from '../registry/state/releases.js';
import { digestOf, utf8 } from '../support/bytes.js';
import { ContractError, InputError } from '../support/errors.js';
import { didYouMean } from '../support/text.js';
import { relianceOnSlice } from './breaks.js';
import { lockInconsistencies, notLocked } from './lock-consistency.js';

export interface RegisterOptions extends ProjectOptions {
  key: SigningKey;
  /** Only this contract. */
  contract?: string;
  /** By default "name" in waybill.json, or else in package.json. */
  name?: string;
  /** By default the registration holds for every environment. */
  environment?: string;
  /**
   * Also records `sends`, `errorFields` and `readers`, which older readers of the registry refuse. By default they are
   * recorded once any registration for the contract has them, or its policy has named tolerant readers.
   */
  fullSlice?: boolean;
}

export interface RegistrationOutcome extends Partial<Receipt> {
  contract: string;
  consumer: string;
  environment?: string;
  version?: string;
  /** The registry said so already, and nothing was recorded. */
  unchanged: boolean;
  /** Who had signed the registration that this one ends, when that was another key. */
  replacedSigner?: string;
  /** The fields of the slice that were not recorded, for the sake of older readers. */
  leftOut?: string[];
}

type Identity = Pick<RegisterEvent, 'consumer' | 'environment'>;

/** Older readers refuse such a log already, so a full slice shuts nobody out. */
function takesFullSlices({ entries }: Contract): boolean {
  return entries.some(({ body }) =>
    body.kind === 'register'
      ? laterSliceFields(body.slice).length > 0
      : body.kind === 'policy' && body.compatibility.readers !== undefined,
  );
}

async function identityOf(project: Project, options: RegisterOptions): Promise<Identity> {
  const packageName = async () =>
    textOf(member((await readDataFile(join(project.folder, 'package.json')))?.value, 'name'));
  const name = options.name ?? project.config.name ?? (await packageName())?.replace(/^@/, '').replace('/', '.');
  if (name === undefined) {
    throw new InputError('no-consumer-name', 'this consumer has no name to register under', {
      remedy: `Give --name, or set "name" in ${CONFIG_FILE}.`,
    });
  }
  const environment = options.environment === undefined ? undefined : checkName('environment', options.environment);
  return { consumer: checkName('consumer', name), environment };
}

function isOf({ consumer, environment }: Identity): (registration: Registration) => boolean {
  return (each) => each.consumer === consumer && each.environment === environment;
}

function otherSigner(registration: Registration | undefined, key: SigningKey): string | undefined {
  const [signer] = registration?.signers ?? [];
  return signer?.fingerprint === key.fingerprint ? undefined : signer?.name;
}

function contentOf({ version, slice, expects, waivers }: Omit<RegisterEvent, 'kind'>): string {
  return JSON.stringify([version, sliceOf(slice), expects, waivers]);
}

function contractsMeant(project: Project, contract: string | undefined): string[] {
  return contract === undefined ? chosenContracts(project, undefined).map(([name]) => name) : [contract];
}

/** Each contract may name a registry of its own. Needs no key, so that the CLI can ask before it looks for one. */
export async function checkRegistriesWritable(project: Project, contract: string | undefined): Promise<void> {
  for (const name of contractsMeant(project, contract)) {
    (await registryFor(project, name, project.contracts.get(name) ?? {})).storage.checkWritable?.();
  }
}

/** Checks all that can be checked before any entry is written. */
async function prepare(
  project: Project,
  name: string,
  config: ContractConfig,
  identity: Identity,
  fullSlice?: boolean,
) {
  const lock = project.locked.get(name);
  const [problem] = lock ? await lockInconsistencies(project, name, config, lock) : [notLocked(project, name)];
  if (!lock || problem) {
    throw new ContractError('stale-lock', `cannot register: ${problem?.message}`, { remedy: `Run: ${problem?.next}` });
  }
  const registry = await registryFor(project, name, config);
  const contract = await registry.currentContract(name);
  const release = refuseDisowned(contract, lockedRelease(contract, lock));
  const whole = sliceOf(config);
  const isFull = fullSlice ?? takesFullSlices(contract);
  const leftOut = isFull ? [] : laterSliceFields(whole);
  const slice: Slice = { ...whole, ...Object.fromEntries(leftOut.map((field) => [field, undefined])) };
  // An entry cannot be taken back, and a slice that does not fit would fail each of the provider's checks.
  relianceOnSlice(await readRelease(registry, contract, release), slice);
  const expected = config.expects === undefined ? undefined : await readExpected(project.folder, config.expects);
  const document = expected && utf8(`${stringifyJson(expected.document, 2)}\n`);
  const event: RegisterEvent = {
    kind: 'register',
    ...identity,
    version: release.version,
    slice,
    expects: document && (await digestOf(document)),
    waivers: config.waivers?.length ? config.waivers : undefined,
  };
  return { name, registry, event, document, leftOut };
}

/** Records the locked version and the slice of each contract in waybill.json, in place of any earlier record. */
export async function register(options: RegisterOptions): Promise<RegistrationOutcome[]> {
  const project = await openProject(options);
  const chosen = chosenContracts(project, options.contract);
  await checkRegistriesWritable(project, options.contract);
  const identity = await identityOf(project, options);
  const prepared = [];
  for (const [name, config] of chosen) prepared.push(await prepare(project, name, config, identity, options.fullSlice));

  const outcomes: RegistrationOutcome[] = [];
  for (const { name, registry, event, document, leftOut } of prepared) {
    let earlier: Registration | undefined;
    const receipt = await appendToContract(registry, name, options.key, async ({ consumers }) => {
      earlier = consumers.find(isOf(identity));
      return earlier && !earlier.fault && contentOf(earlier) === contentOf(event) ? undefined : { event, document };
    });
    const replacedSigner = receipt && otherSigner(earlier, options.key);
    outcomes.push({
      contract: name,
      ...identity,
      version: event.version,
      unchanged: !receipt,
      replacedSigner,
      ...(leftOut.length > 0 && { leftOut }),
      ...receipt,
    });
  }
  return outcomes;
}

/** Ends a registration. With `contract` and `name` it needs no waybill.json, so a provider can drop a dead consumer. */
export async function withdraw(options: RegisterOptions): Promise<RegistrationOutcome[]> {
  const project = await openProject(options);
  const names = contractsMeant(project, options.contract);
  await checkRegistriesWritable(project, options.contract);
  const identity = await identityOf(project, options);
  const outcomes: RegistrationOutcome[] = [];
  for (const name of names) {
    const registry = await registryFor(project, name, project.contracts.get(name) ?? {});
    const { entries } = await registry.currentContract(name);
    const everKnown = entries.flatMap(({ body }) => (body.kind === 'register' ? [body.consumer] : []));
    if (options.contract !== undefined && !everKnown.includes(identity.consumer)) {
      throw new InputError('unknown-consumer', `${identity.consumer} was never registered for ${name}`, {
        remedy: `${didYouMean(identity.consumer, everKnown)}See the registrations with: waybill log ${name}`,
      });
    }
    // With no environment named, the consumer leaves them all.
    const isMeant = ({ consumer, environment }: Registration) =>
      consumer === identity.consumer && environment === (identity.environment ?? environment);
    const before = outcomes.length;
    for (let isDone = false; !isDone; ) {
      let ended: Registration | undefined;
      const receipt = await appendToContract(registry, name, options.key, async ({ consumers }) => {
        ended = consumers.find(isMeant);
        return ended && { event: { kind: 'withdraw', consumer: ended.consumer, environment: ended.environment } };
      });
      isDone = !receipt;
      if (!receipt && outcomes.length > before) break;
      const environment = ended ? ended.environment : identity.environment;
      const replacedSigner = otherSigner(ended, options.key);
      outcomes.push({ contract: name, ...identity, environment, unchanged: !receipt, replacedSigner, ...receipt });
    }
  }
  return outcomes;
}
