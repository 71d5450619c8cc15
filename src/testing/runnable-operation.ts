import type { Json } from '../json/value.js';
import { isTransportHeader } from '../openapi/message-samples.js';
import { type Described, mapChecks } from '../openapi/wire/description.js';
import type { OperationDescription } from '../runtime/wire/operation.js';
import type { Sampler } from '../schema/samples/sampler.js';

/** An operation as the runtime takes it, without generated code: Ajv validates, and transport headers go unchecked. */
export function runnableOf({ description }: Described, sampler: Sampler): OperationDescription {
  const operation = mapChecks(description, (schema) => (value: unknown) => sampler.issueWith(schema, value as Json));
  for (const answer of Object.values(operation.responses)) {
    answer.headers = answer.headers?.filter(({ name }) => !isTransportHeader(name));
  }
  return operation;
}
