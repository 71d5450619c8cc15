import type { SourceDocument } from '../../openapi/source-document.js';
import { loaded } from '../../sources/loaded.js';
import type { MockOptions, RunningMock } from './mock.js';

export type { MockEvent, MockOptions, MockRequest, RunningMock } from './mock.js';
export type { MockRule, MockScenario, MockWebhook } from './scenario.js';
export type { MockDelivery, MockWebhookTarget } from './webhooks.js';

/** Serves a contract over HTTP until `close` is called. */
export async function startMock(source: SourceDocument | string, options?: MockOptions): Promise<RunningMock> {
  return (await import('./mock.js')).startMock(await loaded(source), options);
}
