// The generated client is the tolerant reader. FUZZ_SEED and FUZZ_RUNS give a longer search.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validatorAt } from '../../src/audit/payloads/payload-schema.js';
import { SchemaReader } from '../../src/schema/reading/reader.js';
import { Random } from '../../src/schema/samples/random.js';
import { Sampler } from '../../src/schema/samples/sampler.js';
import { TolerantReader } from '../../src/schema/tolerant-reader.js';
import { accepts } from '../../src/schema/validation/accepts.js';
import { value as anyValue } from '../diff/random-schemas.js';
import { randomBody } from '../gate/random-bodies.js';
import { api, compile, load, writeSdk } from '../harness/sdk.js';
import { namedSchemas } from '../schema/random-contracts.js';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const CASES = Number(process.env.FUZZ_RUNS ?? 60);

/** The same value, but for one scalar that is another, or one member that is new or gone. */
function disturbed(value, random) {
  if (typeof value !== 'object' || value === null) return random.pick(['new', 'x', 'k0', 7, 0.5, true, null, {}, []]);
  const key = random.chance(0.8) ? random.pick(Object.keys(value)) : undefined;
  if (key === undefined) return Array.isArray(value) ? [...value, ...value] : { ...value, extra: 1 };
  const changed = random.chance(0.2) ? undefined : disturbed(value[key], random);
  return JSON.parse(JSON.stringify(Object.assign(structuredClone(value), { [key]: changed })));
}

/** Families of named schemas, each with a Root, and with its index after every name. */
function familiesFor(is30) {
  const bodies = Array.from({ length: CASES }, (_, index) => {
    const { paths, components } = randomBody(SEED * CASES + index, is30).document;
    return { ...components.schemas, Root: paths['/loads'].get.responses[200].content['application/json'].schema };
  });
  return [...fc.sample(namedSchemas({ is30 }), { seed: SEED, numRuns: CASES }), ...bodies].map((named, index) =>
    JSON.parse(JSON.stringify(named).replace(/\b(Root|Cat|Dog|S\d+)"/g, `$1x${index}"`)),
  );
}

test.each(['3.0.3', '3.1.0'])(
  'decoders and replay accept what the tolerant reader does, and so all that is valid, in OpenAPI %s',
  { timeout: CASES * 3000 },
  async (openapi) => {
    const families = familiesFor(openapi === '3.0.3');
    const document = api({ components: { schemas: Object.assign({}, ...families) } }, openapi);
    const { folder } = await writeSdk(document, { slice: { readers: 'tolerant' } });
    const sdk = await load(folder);
    const [schemas, reader] = [new SchemaReader(document, 'response'), new TolerantReader()];
    const tally = { valid: 0, grown: 0, refused: 0 };
    for (const [index, named] of families.entries()) {
      const name = `Rootx${index}`;
      const pointer = `/components/schemas/${name}`;
      const schema = schemas.read({ value: named[name], pointer });
      const replay = validatorAt(document, pointer, 'response', 'tolerant');
      const random = new Random(SEED, index);
      const samples = ['example', 'smallest', 'random', 'random']
        .map((style) => new Sampler().sample([schema], style, random))
        .flatMap((answer) => (answer.is === 'found' ? [JSON.parse(JSON.stringify(answer.value))] : []));
      const values = [
        ...samples.flatMap((sample) => [sample, ...[1, 2, 3, 4, 5].map(() => disturbed(sample, random))]),
        ...fc.sample(anyValue, { seed: SEED + index, numRuns: 4 }),
      ];
      for (const value of values) {
        const decoded = sdk[`decode${name}`](value);
        // Generated code alone refuses an int64 that JSON.parse may have rounded.
        if (decoded.error?.message.includes('too large to be exact')) continue;
        const [isValid, isTolerated] = [schema, reader.of(schema)].map((each) => accepts(each, value));
        const verdicts = [decoded.ok, replay(value).length === 0, isValid || isTolerated];
        expect(verdicts, JSON.stringify({ value, named })).toEqual([isTolerated, isTolerated, isTolerated]);
        tally[isValid ? 'valid' : isTolerated ? 'grown' : 'refused']++;
      }
    }
    for (const count of Object.values(tally)) expect(count).toBeGreaterThan(CASES * 3);
    expect(await compile(folder)).toBe('');
  },
);
