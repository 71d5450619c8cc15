// Ajv reads the schemas as they are written, so it shares nothing with the engine. The schemas are therefore plain ones,
// whose letter is their meaning.
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { typesImplied } from '../../src/schema/reading/idioms.js';
import { notesOn } from '../../src/schema/reading/notes.js';
import { edited, nestedUnions, rewritten, schemas, subschemasOf, value } from './random-schemas.js';
import { REFACTORINGS } from './refactorings.js';
import { api, carrying, diff, json, object, ref, verdicts } from './support.js';

const ANY_TYPE = ['string', 'number', 'boolean', 'object', 'array', 'null'];
const SEED = Number(process.env.FUZZ_SEED ?? 20_260_101);
const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const VALUES = fc.sample(value, { seed: SEED, numRuns: 400 });
const settings = { seed: SEED, numRuns: RUNS, endOnFailure: true };

const ajv = new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } });
ajv.opts.unevaluated = false;
addFormats(ajv);

function oracle(schema) {
  const Root = JSON.parse(JSON.stringify(schema));
  // Ajv lets an empty array pass `contains` in places, so what the keyword implies is spelled out for it.
  for (const part of subschemasOf(Root)) {
    if (part.contains !== undefined) part.minItems = Math.max(part.minItems ?? 0, part.minContains ?? 1);
  }
  return ajv.compile({ ...ref('Root'), components: { schemas: { Root } } });
}

function documentOf(direction, schema) {
  const Root = JSON.parse(JSON.stringify(schema));
  for (const part of subschemasOf(Root)) if (typesImplied(part).length > 0) part.type = ANY_TYPE;
  const document = carrying(direction, ref('Root'), { Root });
  fc.pre(notesOn(document).every(({ kind }) => ['unread', 'dead-value', 'empty'].includes(kind)));
  return document;
}

/** Random keywords often contradict each other, swallow a sibling or have no effect. Such edits are never called safe. */
const isHidden = ({ message }) => /accepts no \w+, so|another alternative accepts|has no effect/.test(message);

const direction = fc.constantFrom('request', 'response');
const editedPair = fc
  .tuple(
    fc.oneof(schemas(2), nestedUnions(2)),
    fc.nat(),
    fc.option(fc.nat(), { freq: 2 }),
    fc.oneof(fc.constant({}), schemas(1)),
  )
  .map(([schema, ...edit]) => [schema, edited(schema, ...edit)]);

test('no sampled value contradicts "compatible", and every witness holds', async () => {
  const seen = { safe: 0, witnessed: 0, unproven: 0 };
  const check = async (way, [older, newer]) => {
    const [sent, received] = (way === 'request' ? [older, newer] : [newer, older]).map(oracle);
    const { changes } = await diff(documentOf(way, older), documentOf(way, newer));
    const witnesses = changes.flatMap(({ witness }) => (witness ? [witness.value] : []));
    for (const one of witnesses) expect([sent(one), received(one)]).toEqual([true, false]);
    const outcome =
      witnesses.length > 0
        ? 'witnessed'
        : changes.some((change) => change.level === 'unproven' && !isHidden(change))
          ? 'unproven'
          : 'safe';
    seen[outcome]++;
    if (outcome === 'safe') expect(VALUES.filter((one) => sent(one) && !received(one))).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(direction, fc.oneof(editedPair, fc.tuple(schemas(2), schemas(2))), check), settings);
  expect(Math.min(seen.safe, seen.witnessed)).toBeGreaterThan(RUNS / 5);
  expect(seen.unproven).toBeLessThan(RUNS / 50);
});

test('a document equals itself, also across a move of its schemas', async () => {
  const check = async (way, schema) => {
    expect(await diff(documentOf(way, schema), documentOf(way, schema))).toEqual({ bump: 'none', changes: [] });
    const moved = documentOf(way, schema);
    REFACTORINGS.inline(moved);
    expect(await verdicts(documentOf(way, schema), moved)).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(direction, schemas(2, { unevaluated: true }), check), settings);
});

test('a rewrite that keeps the meaning never blocks, unless a schema hides what it does', async () => {
  let hidden = 0;
  const check = async (way, schema, place, rewrite) => {
    const documents = [schema, rewritten(schema, place, rewrite)].map((one) => documentOf(way, one));
    const { changes } = await diff(...documents, { policy: { mode: 'full' }, severeOnly: true });
    expect(changes.filter((change) => !isHidden(change))).toEqual([]);
    if (changes.length > 0) hidden++;
  };
  await fc.assert(fc.asyncProperty(direction, schemas(2), fc.nat(), fc.nat(), check), settings);
  expect(hidden).toBeLessThan(RUNS / 20);
});

test.each(Object.keys(REFACTORINGS))('the refactoring "%s" raises nothing', async (name) => {
  // The alternatives overlap and refer back to their union, which is the hard case.
  const node = (kind) => object({ [kind]: { type: 'string', nullable: true }, next: ref('Route'), id: ref('Id') });
  const schemas = {
    Id: { type: 'integer', minimum: 0, exclusiveMinimum: true, readOnly: true },
    Route: { oneOf: [ref('Road'), node('rail'), node('sea')] },
    Road: { ...node('road'), required: ['id', 'road'] },
  };
  const older = api(
    { requestBody: json(ref('Route')), responses: { 200: json(ref('Route')) } },
    { openapi: '3.0.3', components: { schemas } },
  );
  older.paths['/loads'].parameters = [{ name: 'id', in: 'query', schema: ref('Id') }];
  const newer = JSON.parse(JSON.stringify(older));
  REFACTORINGS[name](newer);
  expect(newer).not.toEqual(older);
  const found = await verdicts(older, JSON.parse(JSON.stringify(newer)), { policy: { mode: 'full' } });
  expect(found.filter((verdict) => verdict !== 'compatible component-renamed')).toEqual([]);
});
