// A payload is valid or not for every feature alike. FUZZ_SEED and FUZZ_RUNS give a longer search.
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { validatorAt } from '../../src/audit/payloads/payload-schema.js';
import { Schema } from '../../src/schema/normal-form.js';
import { SchemaReader } from '../../src/schema/reading/reader.js';
import { Random } from '../../src/schema/samples/random.js';
import { Sampler } from '../../src/schema/samples/sampler.js';
import { variationsOf } from '../../src/schema/samples/variations.js';
import { Solver } from '../../src/schema/solver/solver.js';
import { accepts } from '../../src/schema/validation/accepts.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { startMock } from '../../src/testing/mock/index.js';
import { value as anyValue } from '../diff/random-schemas.js';
import { writeFiles } from '../harness/cli.js';
import { api, compile, json, load, ref, writeSdk } from '../harness/sdk.js';
import { INHERITED_NAMES, NUMBERS, namedSchemas, TEXTS } from './random-contracts.js';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const CASES = Number(process.env.FUZZ_RUNS ?? 120);

/** The same value, but for one scalar, item or member. */
function disturbed(value, random) {
  if (typeof value === 'number') return random.pick(NUMBERS);
  if (typeof value !== 'object' || value === null) return random.pick(TEXTS);
  const key = random.chance(0.8) ? random.pick(Object.keys(value)) : undefined;
  if (key === undefined) {
    return Array.isArray(value) ? [...value, ...value] : { ...value, [random.pick(INHERITED_NAMES)]: {} };
  }
  return Object.assign(structuredClone(value), { [key]: disturbed(value[key], random) });
}

/** The sampler's values, and those to judge: at each limit of the schema, just past it, and anywhere. */
function valuesFor(schema, index) {
  const [sampler, random] = [new Sampler(), new Random(SEED, index)];
  const answers = ['example', 'smallest', 'random', 'random'].map((style) => sampler.sample([schema], style, random));
  const samples = answers.filter(({ is }) => is === 'found').map(({ value }) => value);
  const varied = samples.slice(0, 1).flatMap((start) => [...variationsOf(sampler, schema, start, random)]);
  const all = [
    ...samples,
    ...random.shuffled(varied.map(({ value }) => value)).slice(0, 12),
    ...samples.flatMap((sample) => [1, 2, 3].map(() => disturbed(sample, random))),
    ...fc.sample(anyValue, { seed: SEED + index, numRuns: 5 }),
  ];
  return { samples, texts: [...new Set(all.map((value) => JSON.stringify(value)))] };
}

/** The one deliberate difference: generated code refuses an int64 that JSON.parse may have rounded. */
function mayBeRounded(named, text) {
  const isHuge = (value) => (value instanceof Object ? Object.values(value).some(isHuge) : Math.abs(value) >= 2 ** 53);
  return JSON.stringify(named).includes('int64') && isHuge(JSON.parse(text));
}

const requiring = (name) => ({ properties: { [name]: true }, required: [name] });
it.each([
  ['beside contains', { contains: { type: 'number' }, unevaluatedItems: false }, [1, 2], [1, 'x']],
  ['in a union', { anyOf: [{ items: { type: 'number' } }, true], unevaluatedItems: false }, [1, 2], [1, 'x']],
  [
    'with inherited names',
    { patternProperties: { '^a': true }, unevaluatedProperties: false },
    { a: 1 },
    { valueOf: 1 },
  ],
  [
    'past the limit on cases',
    { anyOf: [...'abcdefghi'].map(requiring), unevaluatedProperties: false },
    { a: 1 },
    { a: 1, z: 1 },
  ],
])('validate knows what is unevaluated %s', (_, Root, valid, invalid) => {
  const validate = validatorAt(api({ components: { schemas: { Root } } }), '/components/schemas/Root', 'request');
  expect([valid, invalid].map((value) => validate(value).length === 0)).toEqual([true, false]);
});

describe.each(['3.0.3', '3.1.0'])('random schemas of OpenAPI %s', { timeout: CASES * 2000 }, (openapi) => {
  const arbitrary = namedSchemas({ is30: openapi === '3.0.3' });
  const families = fc
    .sample(arbitrary, { seed: SEED, numRuns: CASES })
    .map((named, index) => JSON.parse(JSON.stringify(named).replace(/(Root|Cat|Dog)"/g, `$1${index}"`)));
  const post = (index) => ({
    requestBody: json(ref(`Root${index}`), { required: true }),
    responses: { 204: { description: '' } },
  });
  const components = { schemas: Object.assign({}, ...families) };
  const paths = Object.fromEntries(families.map((_, index) => [`/${index}`, { post: post(index) }]));
  const document = api({ components, paths }, openapi);
  let cases;
  let folder;
  let mock;

  beforeAll(async () => {
    const reader = new SchemaReader(document, 'request');
    cases = families.map((named, index) => {
      const [name, pointer] = [`Root${index}`, `/components/schemas/Root${index}`];
      const schema = reader.read({ value: named[name], pointer });
      return { index, name, pointer, named, schema, ...valuesFor(schema, index) };
    });
    ({ folder } = await writeSdk(api({ components }, openapi), { targets: ['zod'] }));
    mock = await startMock(sourceFromDocument('api.json', document));
  });
  afterAll(() => mock?.close());

  it('get one verdict from validate, the mock, the decoder, Zod and the solver', async () => {
    const [sdk, zod] = [await load(folder), await load(folder, 'zod')];
    const disagreements = [];
    const tally = { valid: 0, invalid: 0 };
    for (const { index, name, pointer, named, schema, texts } of cases) {
      const validate = validatorAt(document, pointer, 'request');
      for (const body of texts.filter((text) => !mayBeRounded(named, text))) {
        const value = JSON.parse(body);
        const headers = { 'content-type': 'application/json' };
        const judges = {
          validate: () => validate(value).length === 0,
          async mock() {
            const response = await fetch(`${mock.url}/${index}`, { method: 'POST', headers, body });
            const text = await response.text();
            return response.status < 500 ? response.ok : text;
          },
          decoder: () => sdk[`decode${name}`](value).ok,
          zod: () => zod[name].safeParse(value).success,
          accepts: () => accepts(schema, value),
          find: () => new Solver().find({ yes: [schema, new Schema({ enum: [value] })], no: [] }).is === 'found',
        };
        const verdicts = {};
        for (const [judge, verdict] of Object.entries(judges)) {
          verdicts[judge] = await Promise.resolve().then(verdict).catch(String);
        }
        tally[verdicts.validate ? 'valid' : 'invalid']++;
        if (new Set(Object.values(verdicts)).size === 1) continue;
        disagreements.push(JSON.stringify({ verdicts, value, ...named }));
        break;
      }
    }
    expect(disagreements).toEqual([]);
    expect(Math.min(tally.valid, tally.invalid)).toBeGreaterThan(CASES * 4);
  });

  it('have generated types that every sampled value fits', async () => {
    // To TypeScript every object has a `constructor`, so none fits a type in which that member may be left out.
    const typed = cases.filter(({ named }) => !INHERITED_NAMES.some((name) => JSON.stringify(named).includes(name)));
    // A JSON text is also the type of just that value. As an expression, it could hold no member that is not listed.
    const lines = typed.flatMap(({ name, samples }) =>
      samples.map((sample) => `void (0 as unknown as ${JSON.stringify(sample)} satisfies types.${name});`),
    );
    writeFiles(folder, { 'samples.ts': ["import type * as types from './sdk/types.js';", ...lines].join('\n') });
    expect(lines.length).toBeGreaterThan(CASES * 2);
    const withCase = (_, line) => {
      const index = /Root(\d+)\);$/.exec(lines[line - 2])[1];
      return `${lines[line - 2]} ${JSON.stringify(families[index])}`;
    };
    expect((await compile(folder)).replace(/^samples\.ts\((\d+),\d+\)/gm, withCase)).toBe('');
  });
});
