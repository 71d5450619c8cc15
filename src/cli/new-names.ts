// A contract or an environment is created for good by its first entry, so a name that looks like a typo gets a warning.
import type { Registry } from '../registry/registry.js';
import type { Contract } from '../registry/state/contract.js';
import { didYouMean } from '../support/text.js';
import { warn } from './command.js';

export async function noteNewContract(registry: Registry, name: string): Promise<void> {
  const others = (await registry.contractNames().catch(() => [])).filter((other) => other !== name);
  const suggestion = didYouMean(name, others).trim();
  if (suggestion) warn(`"${name}" is a new contract. ${suggestion}`);
}

/** Each costs a read of its log, and a few are enough to show what a registry calls its environments. */
const CONTRACTS_ASKED = 20;

async function otherContracts(registry: Registry, name: string): Promise<Contract[]> {
  const others = (await registry.contractNames().catch(() => [])).filter((other) => other !== name);
  const read = others.slice(0, CONTRACTS_ASKED).map((other) => registry.currentContract(other).catch(() => []));
  return (await Promise.all(read)).flat();
}

/** Call it once the entry is written. `undo` says how to take that back. */
export async function noteNewEnvironment(
  registry: Registry,
  name: string,
  environment: string,
  undo: string,
): Promise<void> {
  const { environmentsNamedIn, similarEnvironmentHint } = await import('../registry/state/environment-names.js');
  const contract = await registry.currentContract(name).catch(() => undefined);
  const mentions = contract?.entries.filter(({ body }) => 'environment' in body && body.environment === environment);
  if (!contract || mentions?.length !== 1) return;
  let hint = similarEnvironmentHint(
    environment,
    environmentsNamedIn(contract).filter((other) => other !== environment),
  );
  if (!hint) {
    const elsewhere = (await otherContracts(registry, name)).flatMap(environmentsNamedIn);
    if (!elsewhere.includes(environment)) hint = similarEnvironmentHint(environment, elsewhere);
  }
  if (hint) warn(`"${environment}" is a new environment for ${name}. ${hint}If so, ${undo}.`);
}
