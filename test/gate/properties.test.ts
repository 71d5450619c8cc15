// The gate and the generated client, held to the diff of the whole operation over random bodies.
import { expect, test } from 'vitest';
import { breaksOf, relianceOnSlice } from '../../src/gate/breaks.js';
import { sliceDocument } from '../../src/openapi/slices/slice.js';
import { describeOperations } from '../../src/openapi/wire/description.js';
import { Random } from '../../src/schema/samples/random.js';
import { Sampler } from '../../src/schema/samples/sampler.js';
import { accepts } from '../../src/schema/validation/accepts.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { diff } from '../diff/support.js';
import { sdkFor } from '../harness/sdk.js';
import { randomBody } from './random-bodies.js';

const FIRST = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 120);

const sliceOf = (...fields) => ({ operations: ['getLoads'], fields: { getLoads: fields } });
const bodyOf = (document) => describeOperations(document)[0].description.responses[200].content[0].validate;

function gate(document, slice, target) {
  return breaksOf(relianceOnSlice(sourceFromDocument('old', document), slice), sourceFromDocument('new', target));
}

function* bodies(count = RUNS) {
  for (let seed = FIRST; seed < FIRST + count; seed++) {
    const body = randomBody(seed, seed % 3 === 0);
    yield { ...body, seed, leaf: body.pick(body.leaves) };
  }
}

test('no slice fails against its own document, and its client takes what that document sends', async () => {
  for (const { document, leaves, pick, seed } of bodies()) {
    const slice = sliceOf(pick(leaves).field, pick(leaves).field);
    expect(await gate(document, slice, structuredClone(document)), `seed ${seed}`).toEqual([]);
    const [whole, cut] = [bodyOf(document), bodyOf(sliceDocument(document, slice))];
    for (const round of [1, 2, 3, 4]) {
      const sample = new Sampler().sample([whole], 'random', new Random(seed, round));
      if (sample.is === 'found')
        expect(accepts(cut, sample.value), `seed ${seed}: ${JSON.stringify(sample)}`).toBe(true);
    }
  }
});

test("a break at a listed path always fails the gate and the client's validation", async () => {
  let witnessed = 0;
  for (const { document, leaf, planted, seed } of bodies()) {
    const target = planted(leaf, { type: 'boolean' });
    const above = leaf.field.replace(/(\[\]|\.?[^.[\]]+)$/, '');
    if ((await diff(document, target)).bump !== 'major') continue;
    for (const slice of [sliceOf(leaf.field), sliceOf(above)]) {
      const breaks = await gate(document, slice, target);
      expect(breaks, `seed ${seed}: ${leaf.field}`).not.toEqual([]);
      const cut = bodyOf(sliceDocument(document, slice));
      for (const { value } of breaks.flatMap(({ witness }) => witness ?? [])) {
        expect(accepts(cut, value), `seed ${seed}: ${leaf.field} in ${JSON.stringify(value)}`).toBe(false);
        witnessed++;
      }
    }
  }
  expect(witnessed).toBeGreaterThan(RUNS);
});

test('a listed field that goes fails the gate whenever it fails the diff', async () => {
  let failed = 0;
  for (const { document, leaf, planted, seed } of bodies()) {
    const target = planted(leaf, undefined);
    const isBreaking = (await diff(document, target)).bump === 'major';
    expect((await gate(document, sliceOf(leaf.field), target)).length > 0, `seed ${seed}: ${leaf.field}`).toBe(
      isBreaking,
    );
    failed += Number(isBreaking);
  }
  expect(failed).toBeGreaterThan(RUNS / 2);
});

test('a break beside the listed paths never fails the gate', async () => {
  let passed = 0;
  for (const { document, leaves, leaf, planted, pick, seed } of bodies()) {
    // A map's values stand under every name.
    const covers = (path, other) =>
      new RegExp(`^${path.replace(/[.[\]]/g, '\\$&').replaceAll('*', '[^.[]+')}($|[.[])`).test(other);
    const mayMeet = ({ field }) =>
      covers(field, leaf.field) || covers(leaf.field, field) || field.includes('*') !== leaf.field.includes('*');
    const other = pick(leaves.filter((each) => !mayMeet(each)));
    if (!other) continue;
    for (const replacement of [{ type: 'boolean' }, undefined]) {
      const breaks = await gate(document, sliceOf(other.field), planted(leaf, replacement));
      expect(
        breaks.map(({ message }) => message),
        `seed ${seed}: ${leaf.field} beside ${other.field}`,
      ).toEqual([]);
    }
    passed++;
  }
  expect(passed).toBeGreaterThan(RUNS / 2);
});

test('a sent part that changes its type or goes always fails the gate', async () => {
  const asRequest = (document) => {
    const { responses } = document.paths['/loads'].get;
    const post = { operationId: 'book', requestBody: { ...responses[200], required: true }, responses: {} };
    return { ...document, paths: { '/loads': { post } } };
  };
  let failed = 0;
  for (const { document, leaves, leaf, planted, seed } of bodies()) {
    // The list leaves out the property that a dependent schema waits for.
    if (JSON.stringify(document).includes('dependentSchemas')) continue;
    const slice = { sends: { book: { [`body.${leaf.field}`.replace('.[', '[')]: true } } };
    for (const replacement of [{ type: 'boolean' }, undefined]) {
      const [older, newer] = [document, planted(leaf, replacement)].map(asRequest);
      const { bump, changes } = await diff(older, newer);
      if (bump !== 'major' && !changes.some(({ rule }) => rule === 'property-removed')) continue;
      // Of several alternatives that list the field, the list does not say which is sent.
      if (leaves.filter(({ field }) => field === leaf.field).length > 1) continue;
      expect(await gate(older, slice, newer), `seed ${seed}: ${leaf.field}`).not.toEqual([]);
      failed++;
    }
  }
  expect(failed).toBeGreaterThan(RUNS / 2);
});

test('the generated client refuses those witnesses too', async () => {
  for (const { document, leaf, planted, seed } of bodies(12)) {
    const slice = sliceOf(leaf.field);
    const [{ witness } = {}] = await gate(document, slice, planted(leaf, { type: 'boolean' }));
    if (!witness) continue;
    const sdk = await sdkFor(document, { slice });
    const client = sdk.createClient({ baseUrl: 'http://127.0.0.1', fetch: async () => Response.json(witness.value) });
    await expect(sdk.getLoads(client), `seed ${seed}`).rejects.toThrow(sdk.ValidationError);
  }
});
