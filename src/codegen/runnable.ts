import type { Json } from '../document/json.js';
import type { OperationDescription } from '../runtime/operation.js';
import { isTransportHeader } from '../samples/messages.js';
import type { Sampler } from '../samples/sampler.js';
import { type Described, mapChecks } from './describe.js';

/** An operation as the runtime takes it, without generated code: Ajv validates, and transport headers go unchecked. */
export function runnableOf({ description }: Described, sampler: Sampler): OperationDescription {
  const operation = mapChecks(description, (schema) => (value: unknown) => sampler.issueWith(schema, value as Json));
  for (const answer of Object.values(operation.responses)) {
    answer.headers = answer.headers?.filter(({ name }) => !isTransportHeader(name));
  }
  return operation;
}
