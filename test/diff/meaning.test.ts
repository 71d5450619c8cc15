// Verdicts on schemas whose letter is not their meaning, and the net that catches the idioms which nobody listed.
import { describe, expect, it } from 'vitest';
import { COUNT, closed, extending, MAPPING, requiring, TEXT, vehicles } from '../schema/idioms.js';
import { carrying, diff, object, ref, verdicts } from './support.js';

const documentOf = (direction, schemas, openapi) =>
  JSON.parse(JSON.stringify(carrying(direction, ref('Root'), schemas, openapi)));
const between = (direction, older, newer, openapi) =>
  verdicts(documentOf(direction, older, openapi), documentOf(direction, newer, openapi));
const mapped = (more = {}) => vehicles({ discriminator: { mapping: MAPPING }, ...more });

describe('inheritance', () => {
  const tagged = (tag) => vehicles({ Van: extending('Root', { pallets: COUNT }, { 'x-discriminator-value': tag }) });
  const alone = vehicles({ Van: undefined, Tanker: undefined });
  const levels = (celsius) => vehicles({ Reefer: extending('Van', { celsius }) });

  it.each([
    [
      'a type in a subtype',
      'response',
      vehicles(),
      vehicles({ Van: extending('Root', { pallets: TEXT }) }),
      ['breaking type-changed'],
    ],
    ['a type two levels down', 'request', levels(COUNT), levels(TEXT), ['breaking type-changed']],
    [
      'a new required property',
      'request',
      mapped(),
      mapped({ Van: extending('Root', { pallets: COUNT, doors: COUNT }) }),
      ['breaking required-property-added'],
    ],
    ['a new subtype in a request', 'request', vehicles(), levels(COUNT), ['compatible alternative-added']],
    ['a new subtype in a response', 'response', vehicles(), levels(COUNT), ['breaking alternative-added']],
    ['a subtype that goes', 'request', vehicles(), vehicles({ Van: undefined }), ['breaking alternative-removed']],
    ['the first subtypes', 'request', alone, vehicles(), ['compatible discriminator-changed']],
    ['the last subtypes', 'response', vehicles(), alone, ['breaking alternative-removed']],
    [
      'the discriminator going',
      'response',
      vehicles(),
      vehicles({ base: { discriminator: undefined } }),
      ['breaking alternative-removed'],
    ],
    [
      'another tag',
      'request',
      tagged('v'),
      tagged('w'),
      ['breaking enum-value-removed', 'compatible enum-value-added'],
    ],
    [
      'a mapping that says what the names did',
      'request',
      vehicles(),
      vehicles({ discriminator: { mapping: { Van: 'Van' } } }),
      [],
    ],
  ])('%s', async (_, direction, older, newer, expected) => {
    expect([...new Set(await between(direction, older, newer))]).toEqual(expected);
  });

  it.each(['request', 'response'])('a base that is rewritten as a oneOf raises nothing in a %s', async (direction) => {
    const spelledOut = {
      Root: { oneOf: [ref('Van'), ref('Tanker')], discriminator: { propertyName: 'kind', mapping: MAPPING } },
      Base: requiring({ kind: TEXT }),
      Van: extending('Base', { pallets: COUNT }),
      Tanker: extending('Base', { litres: COUNT }),
    };
    expect(await between(direction, mapped(), spelledOut)).toEqual([]);
  });

  it('a subtype can be sent although its tag is readOnly', async () => {
    const withPallets = (pallets) =>
      vehicles({ base: requiring({ kind: { ...TEXT, readOnly: true } }), Van: extending('Root', { pallets }) });
    expect(await between('request', withPallets(COUNT), withPallets(TEXT))).toEqual(['breaking type-changed']);
  });
});

describe('an edit that no value shows', () => {
  const model = (at, more = {}) => requiring({ kind: { const: 'pickup' }, at, ...more });
  const beside = (keyword, sibling) => (at) => ({ Root: { [keyword]: [ref('Model'), sibling] }, Model: model(at) });
  const anyObject = { type: 'object' };
  const SWALLOWED = 'another alternative accepts';

  it.each([
    ['beside any object', beside('anyOf', anyObject), SWALLOWED],
    ['beside any object in a oneOf', beside('oneOf', anyObject), SWALLOWED],
    ['beside an alternative for unknown tags', beside('anyOf', requiring({ kind: TEXT })), SWALLOWED],
    ['in a list beside any value', (at) => ({ Root: { anyOf: [{ type: 'array', items: model(at) }, {}] } }), SWALLOWED],
    [
      'beside a contradiction',
      (at) => ({ Root: model(at, { id: { allOf: [TEXT, COUNT] } }) }),
      'Root accepts no value',
    ],
    ['in the properties of a list', (at) => ({ Root: { ...model(at), type: 'array' } }), 'Root accepts no object'],
    ['in the items of an object', (at) => ({ Root: { type: 'object', items: at } }), 'Root accepts no array'],
    ['in an object that is a string too', (at) => ({ Root: { allOf: [TEXT, model(at)] } }), 'Root accepts no value'],
  ])('is unproven %s', async (_, schemasWith, reason) => {
    for (const direction of ['request', 'response']) {
      const { changes } = await diff(...[TEXT, COUNT].map((at) => documentOf(direction, schemasWith(at))));
      expect(changes[0]).toMatchObject({ level: 'unproven', rule: 'type-changed' });
      expect(changes[0].message).toContain(reason);
    }
  });

  it('is unproven where it leaves a response property no value', async () => {
    const withId = (id) => ({ Root: { allOf: [object({ id: TEXT }), object({ id })] } });
    expect(await between('response', withId(TEXT), withId(COUNT))).toEqual(['unproven type-narrowed']);
  });

  it('is unproven when a property becomes required beside any object', async () => {
    const withRequired = (required) => ({ Root: { anyOf: [object({ id: TEXT }, { required }), anyObject] } });
    expect(await between('request', withRequired([]), withRequired(['id']))).toEqual([
      'unproven property-became-required',
    ]);
    expect(await between('request', withRequired(['id']), withRequired([]))).toEqual([
      'compatible property-became-optional',
    ]);
  });

  it.each([
    ['comes to a response', 'response', false],
    ['goes from a response', 'response', true],
    ['goes from a request', 'request', true],
  ])('is unproven when an alternative that a sibling swallows %s', async (_, direction, goes) => {
    const page = goes ? anyObject : object({ next: {} });
    const versions = [{ Root: page }, { Root: { anyOf: [page, requiring({ error: TEXT })] } }];
    const found = await between(direction, ...(goes ? versions.toReversed() : versions));
    expect(found).toEqual([`unproven alternative-${goes ? 'removed' : 'added'}`]);
  });

  it.each([
    ['null beside an enum', { type: ['string', 'null'], enum: ['a'] }],
    ['a number in an enum of strings', { ...TEXT, enum: ['a', 404] }],
  ])('is unproven when a sender names %s', async (_, naming) => {
    const versions = [{ Root: { ...TEXT, enum: ['a'] } }, { Root: naming }];
    expect(await between('response', ...versions)).toEqual(['unproven schema-changed']);
    expect(await between('request', ...versions.toReversed())).toEqual(['unproven schema-changed']);
    expect(await between('request', ...versions)).toEqual([]);
  });

  it("is breaking when a value with the sibling's property shows it", async () => {
    const page = object({ next: TEXT });
    const found = await between('response', { Root: page }, { Root: { anyOf: [page, requiring({ error: TEXT })] } });
    expect(found).toEqual(['breaking alternative-added']);
  });

  it('is compatible among plain values, as in an enum beside any string', async () => {
    const open = (...values) => ({ Root: { anyOf: [{ ...TEXT, enum: values }, TEXT] } });
    expect(await between('response', open('a'), open('a', 'b'))).toEqual(['compatible enum-value-added']);
  });

  it('is nothing when its values moved to a new alternative', async () => {
    const whole = { Root: { anyOf: [requiring({ id: { type: ['string', 'integer'] } }), { type: 'null' }] } };
    const split = { Root: { anyOf: [requiring({ id: TEXT }), requiring({ id: COUNT }), { type: 'null' }] } };
    expect(await between('request', whole, split)).toEqual([]);
  });

  it('is nothing in an alternative that its holder rules out', async () => {
    const picking = (at) => ({
      Root: {
        allOf: [{ oneOf: [model(at), requiring({ kind: { const: 'drop' } })] }, object({ kind: { const: 'drop' } })],
      },
    });
    expect(await between('request', picking(TEXT), picking(COUNT))).toEqual([]);
  });
});

describe('a keyword with no effect', () => {
  const holding = (id) => ({ Root: object({ id }), Id: TEXT });

  it.each([
    ['beside a $ref', ref('Id'), 'maxLength'],
    ['for another type', COUNT, 'maxLength'],
    ['misspelt', TEXT, 'max_length'],
  ])('%s is unproven when it comes or changes, and nothing when it goes or stays', async (_, schema, keyword) => {
    const [none, five, three] = [undefined, 5, 3].map((limit) => holding({ ...schema, [keyword]: limit }));
    const reworded = holding({ ...schema, [keyword]: 5, description: 'New.' });
    expect(await between('request', none, five, '3.0.3')).toEqual(['unproven schema-changed']);
    expect(await between('request', five, three, '3.0.3')).toEqual(['unproven schema-changed']);
    expect(await between('request', five, none, '3.0.3')).toEqual([]);
    expect(await between('request', five, reworded, '3.0.3')).toEqual([]);
  });

  it('readOnly beside a $ref matters in requests alone', async () => {
    const pair = [holding(ref('Id')), holding({ ...ref('Id'), readOnly: true })];
    expect(await between('request', ...pair, '3.0.3')).toEqual(['unproven schema-changed']);
    expect(await between('response', ...pair, '3.0.3')).toEqual([]);
  });
});

it.each([
  ['a missing type', { properties: { id: TEXT } }, object({ id: TEXT })],
  ['a number in quotes', { type: 'Number', maximum: '100' }, { type: 'number', maximum: 100 }],
  ['nullable in 3.1', { ...TEXT, nullable: true }, { type: ['string', 'null'] }],
  ['a closed allOf', closed({ allOf: [object({ id: TEXT })] }), closed(object({ id: TEXT }))],
  ['string & {}', { allOf: [TEXT, { type: 'object' }] }, TEXT],
])('writing %s plainly raises nothing', async (_, idiom, plain) => {
  for (const direction of ['request', 'response'])
    expect(await between(direction, { Root: idiom }, { Root: plain })).toEqual([]);
});

it('an optional property that a sibling lists already is compatible', async () => {
  const union = (more) => ({
    Root: {
      oneOf: [
        requiring({ kind: { const: 'a' } }, { properties: { kind: { const: 'a' }, ...more } }),
        requiring({ kind: { const: 'b' }, note: TEXT }),
      ],
    },
  });
  expect(await between('request', union({}), union({ note: TEXT }))).toEqual(['compatible property-added']);
});

it('a witness says so when a validator that goes by the letter would differ', async () => {
  const witnessOf = async (...versions) =>
    (await diff(...versions.map((schemas) => documentOf('request', schemas)))).changes[0].witness;
  const inSubtype = await witnessOf(vehicles(), vehicles({ Van: extending('Root', { pallets: TEXT }) }));
  expect(inSubtype).toMatchObject({ value: { kind: 'Van' }, byMeaning: true });
  expect(await witnessOf({ Root: TEXT }, { Root: COUNT })).not.toHaveProperty('byMeaning');
});

describe('wide unions', () => {
  const oneOf = (count, alternative) => ({
    Root: { oneOf: Array.from({ length: count }, (_, index) => alternative(index)) },
  });

  it('names the one constant that went from 5,000', async () => {
    const port = (index) => ({ const: `P${index}` });
    const { changes } = await diff(documentOf('request', oneOf(5000, port)), documentOf('request', oneOf(4999, port)));
    expect(changes).toMatchObject([{ level: 'breaking', witness: { value: 'P4999' } }]);
  });

  it('finds the one edit among 300 alternatives that have no tag', async () => {
    const event = (limit) => (index) =>
      requiring({ [`event${index}`]: { ...TEXT, maxLength: index === 3 ? limit : undefined } });
    const versions = [oneOf(300, event(undefined)), oneOf(300, event(5))];
    expect(await between('request', ...versions)).toEqual(['breaking length-changed']);
    expect(await between('response', ...versions)).toEqual(['compatible length-changed']);
  });
});

it('a closed object may allow a name for one alternative in one version alone', async () => {
  const union = (...names) => ({
    Root: closed({ type: 'object', anyOf: [object({}), ...names.map((name) => object({ [name]: TEXT }))] }),
  });
  expect(await between('request', union('a', 'b'), union('a'))).toContain('breaking alternative-removed');
});
