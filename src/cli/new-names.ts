// A first entry under a name creates it for good, so a name that looks like a slip gets a warning.
import type { Registry } from '../registry/registry.js';
import { didYouMean } from '../support/text.js';
import { note } from './command.js';

export async function noteNewContract(registry: Registry, name: string): Promise<void> {
  const others = (await registry.contractNames().catch(() => [])).filter((other) => other !== name);
  const suggestion = didYouMean(name, others).trim();
  if (suggestion) note(`warning: "${name}" is a new contract. ${suggestion}`);
}

/** For after a deploy. */
export async function noteNewEnvironment(registry: Registry, name: string, environment: string): Promise<void> {
  const contract = await registry.currentContract(name).catch(() => undefined);
  const named = contract?.entries.flatMap(({ body }) => (body.kind === 'deploy' ? [body.environment] : [])) ?? [];
  const others = named.filter((other) => other !== environment);
  const suggestion = named.length - others.length === 1 && didYouMean(environment, others);
  if (suggestion) note(`warning: "${environment}" is a new environment. ${suggestion}If so, retire the version here.`);
}
