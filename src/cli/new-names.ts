// A contract or an environment is created for good by its first entry, so a name that looks like a typo gets a warning.
import type { Registry } from '../registry/registry.js';
import { didYouMean } from '../support/text.js';
import { warn } from './command.js';

export async function noteNewContract(registry: Registry, name: string): Promise<void> {
  const others = (await registry.contractNames().catch(() => [])).filter((other) => other !== name);
  const suggestion = didYouMean(name, others).trim();
  if (suggestion) warn(`"${name}" is a new contract. ${suggestion}`);
}

export async function noteNewEnvironment(registry: Registry, name: string, environment: string): Promise<void> {
  const contract = await registry.currentContract(name).catch(() => undefined);
  const named = contract?.entries.flatMap(({ body }) => (body.kind === 'deploy' ? [body.environment] : [])) ?? [];
  const others = named.filter((other) => other !== environment);
  const suggestion = named.length - others.length === 1 && didYouMean(environment, others);
  if (suggestion) warn(`"${environment}" is a new environment. ${suggestion}If so, retire the version here.`);
}
