import type { Slice } from '../../openapi/slices/slice.js';
import type { SourceDocument } from '../../openapi/source-document.js';
import type { Registry } from '../../registry/registry.js';
import { sourceFromDocument } from '../../sources/in-memory.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/text.js';

export interface ConsumerChoice {
  consumer: string;
  /** Needed when the consumer is registered for several contracts. */
  contract?: string;
  /** Needed when it is registered for several environments, and not for all. */
  environment?: string;
}

/** What to test for one registered consumer: its slice of the source, or else the document that it expects. */
export async function consumerView(
  registry: Registry,
  source: SourceDocument,
  { consumer, contract, environment }: ConsumerChoice,
): Promise<{ source: SourceDocument; slice: Slice }> {
  const contracts = contract === undefined ? await registry.contracts() : [await registry.currentContract(contract)];
  const all = contracts.flatMap(({ name, consumers }) => consumers.map((each) => ({ ...each, contract: name })));
  const own = all.filter((each) => each.consumer === consumer);
  if (own.length === 0) {
    const names = [...new Set(all.map((each) => each.consumer))];
    throw new InputError('unknown-consumer', `${consumer} is not registered for ${contract ?? 'any contract'}`, {
      remedy: `${didYouMean(consumer, names)}Registered: ${names.join(', ') || 'no one'}.`,
    });
  }
  if (own.some((each) => each.contract !== own[0]?.contract)) {
    throw new InputError('usage', `${consumer} is registered for several contracts`, {
      remedy: `Give --contract with one of: ${[...new Set(own.map((each) => each.contract))].join(', ')}.`,
    });
  }
  const chosen =
    own.find((each) => each.environment === environment) ??
    own.find((each) => each.environment === undefined || (environment === undefined && own.length === 1));
  if (!chosen) {
    const where = environment === undefined ? 'is registered for several environments' : `is not in ${environment}`;
    throw new InputError('usage', `${consumer} ${where}`, {
      remedy: `Give --env with one of: ${own.map((each) => each.environment).join(', ')}.`,
    });
  }
  if (chosen.expects === undefined) return { source, slice: chosen.slice };
  const bytes = await registry.documentBytes({ digest: chosen.expects, entry: chosen.entry });
  return { source: sourceFromDocument(`the document of ${consumer}`, new TextDecoder().decode(bytes)), slice: {} };
}
