import { referenceTo } from '../../json/pointer.js';
import type { Json, OpenApiDocument } from '../../json/value.js';
import { ANYTHING, type Schema } from '../../schema/normal-form.js';
import { SchemaReader } from '../../schema/reading/reader.js';
import { Random } from '../../schema/samples/random.js';
import { Sampler, type SampleStyle } from '../../schema/samples/sampler.js';
import { shrink, simpler } from '../../schema/samples/shrink.js';
import { variationsOf } from '../../schema/samples/variations.js';
import type { MigratingDecoder } from './assert.js';

const MAX_VARIATIONS = 5_000;
const MAX_SHRINKS = 5_000;

interface SamplingOptions {
  runs: number;
  seed: number;
}

interface Counterexample {
  value: Json;
  failure: Error;
}

/** Examples, boundary values and random ones, each once and each valid by Ajv. */
function payloadsFor(sampler: Sampler, schema: Schema, later: Schema[], { runs, seed }: SamplingOptions): Json[] {
  const sample = (style: SampleStyle, run = 0): Json[] => {
    const answer = sampler.sample([schema], style, new Random(seed, run));
    return answer.is === 'found' ? [answer.value] : [];
  };
  const payloads = [...sample('smallest'), ...sample('example')];
  // A value just past a later version's limit may be valid in this one. A migration has to handle exactly those.
  for (const start of [...payloads]) {
    for (const limits of [schema, ...later]) {
      let count = 0;
      for (const { value } of variationsOf(sampler, limits, start, new Random(seed))) {
        if (++count > MAX_VARIATIONS) break;
        if (!sampler.issueWith(schema, value)) payloads.push(value);
      }
    }
  }
  for (let run = 0; run < runs; run++) payloads.push(...sample('random', run));
  return [...new Map(payloads.map((payload) => [JSON.stringify(payload), payload])).values()];
}

/** Runs one version's payloads through the chain. `documents` are that version's, and then the later ones'. */
export async function tryPayloads(
  documents: OpenApiDocument[],
  decoder: MigratingDecoder,
  version: string,
  drawing: SamplingOptions,
): Promise<{ payloads: number; smallest?: Counterexample }> {
  const [schema = ANYTHING, ...later] = documents.map((document) => {
    const reader = new SchemaReader(document, 'response', { rejectsWithheld: true });
    return reader.read({ value: { $ref: referenceTo(decoder.schema) }, pointer: decoder.schema });
  });
  const sampler = new Sampler();
  const errorFor = (payload: Json) => {
    // A copy, since a step may change what it is given.
    const result = decoder.upgrade(version, structuredClone(payload));
    return result.ok ? undefined : result.error;
  };

  // The decoder is stricter than Ajv about an int64 past 2^53. Such a payload reaches no step.
  const outcomes = payloadsFor(sampler, schema, later, drawing)
    .map((value) => ({ value, failure: errorFor(value) }))
    .filter(({ failure }) => failure?.reason !== 'invalid-payload');
  const size = ({ value }: Counterexample) => JSON.stringify(value).length;
  const failures = outcomes.flatMap(({ value, failure }) => (failure ? [{ value, failure }] : []));
  const [shortest] = failures.sort((left, right) => size(left) - size(right));
  const smallest =
    shortest &&
    (await shrink<Json, Error>(shortest, {
      candidates: simpler,
      isAllowed: (value) => !sampler.issueWith(schema, value),
      attempt(value) {
        const error = errorFor(value);
        return error?.reason === 'failed-step' ? error : undefined;
      },
      maxAttempts: MAX_SHRINKS,
    }));
  return { payloads: outcomes.length, smallest };
}
