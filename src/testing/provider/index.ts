import type { SourceDocument } from '../../openapi/source-document.js';
import { loaded } from '../../sources/loaded.js';
import type { ProviderTest } from './result.js';
import type { ProviderTestOptions } from './test-provider.js';

export { type ConsumerChoice, consumerView } from './consumer-view.js';
export type { OperationTest, ProviderFault, ProviderFinding, ProviderTest } from './result.js';
export type { ProviderTestOptions } from './test-provider.js';

/** Sends requests to a running provider, and holds each answer against the contract. */
export async function testProvider(
  source: SourceDocument | string,
  options: ProviderTestOptions,
): Promise<ProviderTest> {
  return (await import('./test-provider.js')).testProvider(await loaded(source), options);
}
