import { describe, expect, test } from 'vitest';
import { api, carrying, diff, json, object, ref, verdicts } from './support.js';

const text = (more = {}) => ({ type: 'string', ...more });
const whole = (more = {}) => ({ type: 'integer', ...more });
const list = (more) => ({ type: 'array', ...more });
const request = (older, newer) => diff(carrying('request', older), carrying('request', newer));
const severe = ({ changes }) => changes.filter(({ level }) => level === 'breaking' || level === 'unproven');
const generic = (items) => ({
  $id: 'https://example.com/page',
  $ref: '#/components/schemas/List',
  $defs: { item: { $dynamicAnchor: 'item', ...items } },
});

describe('the narrower schema breaks requests with a witness, and the wider one does not', () => {
  test.each([
    ['decimal multiples', { type: 'number', multipleOf: 0.1 }, { type: 'number', multipleOf: 0.3 }, 1],
    ['int64 to int32', whole({ format: 'int64' }), whole({ format: 'int32' }), 2 ** 31],
    ['a lookahead', text({ pattern: '^\\w{3}$' }), text({ pattern: '^(?=.*\\d)\\w{3}$' }), 'aaa'],
    ['a length that a pattern implies', text({ maxLength: 2 }), text({ pattern: '^a{0,2}$' }), 'te'],
    [
      'a pattern that backtracks',
      text({ minLength: 60 }),
      text({ minLength: 60, pattern: '^([a-z]+)*@$' }),
      'text'.padEnd(60, 'x'),
    ],
    ['a format within a length', text({ maxLength: 10 }), text({ format: 'date' }), 'text'],
    ['a range as an enum', whole({ minimum: 1, maximum: 3 }), { enum: [1, 2] }, 3],
    [
      'unique booleans',
      list({ items: { type: 'boolean' }, maxItems: 2 }),
      list({ items: { type: 'boolean' }, uniqueItems: true }),
      [true, true],
    ],
    ['contains', list({ contains: { const: 1 } }), list({ contains: { const: 1 }, maxContains: 1 }), [1, 1]],
    ['property names', { type: 'object' }, { type: 'object', propertyNames: { maxLength: 3 } }, { extra: 'text' }],
    [
      'anyOf to oneOf',
      { anyOf: [whole(), { type: 'number', minimum: 2 }] },
      { oneOf: [whole(), { type: 'number', minimum: 2 }] },
      2,
    ],
    [
      'unevaluatedProperties',
      { allOf: [object({ a: text() })] },
      { allOf: [object({ a: text() })], unevaluatedProperties: false },
      { extra: 'text' },
    ],
    [
      'unevaluatedItems',
      list({ prefixItems: [whole()] }),
      list({ prefixItems: [whole()], unevaluatedItems: false }),
      [1, 'text'],
    ],
    [
      'a oneOf within a union',
      { anyOf: [{ oneOf: [whole(), text()] }, { type: 'null' }] },
      { anyOf: [{ oneOf: [whole(), { enum: [1] }, text()] }, { type: 'null' }] },
      1,
    ],
    ['a boolean schema', true, false, 'text'],
    ['readOnly', object({ a: text() }), object({ a: text({ readOnly: true }) }), { a: 'text' }],
  ])('%s', async (_, wide, narrow, value) => {
    expect(severe(await request(wide, narrow)).map(({ witness }) => witness?.value)).toContainEqual(value);
    expect(severe(await request(narrow, wide))).toEqual([]);
  });
});

test.each([
  ['an unknown format', text(), text({ format: 'scac' }), 'does not know the format scac'],
  ['a backreference', text({ pattern: '^(a+)-\\1$' }), text({ pattern: '^(a+)-\\1{1}$' }), 'not a regular language'],
  ['a huge length', text(), text({ maxLength: 2 ** 31 }), 'characters or more'],
])('%s is unproven, and says why', async (_, older, newer, reason) => {
  expect(severe(await request(older, newer))).toMatchObject([
    { level: 'unproven', message: expect.stringContaining(reason) },
  ]);
  const beside = (more) => object({ exotic: newer, ...more });
  expect(severe(await request(beside({}), beside({ note: text() })))).toEqual([]);
});

test('$dynamicRef takes the outermost anchor', async () => {
  const List = {
    $id: 'https://example.com/list',
    ...list({ items: { $dynamicRef: '#item' } }),
    $defs: { item: { $dynamicAnchor: 'item' } },
  };
  const [older, newer] = [{ type: 'number' }, whole()].map((items) => carrying('request', generic(items), { List }));
  expect(severe(await diff(older, newer))).toMatchObject([{ rule: 'type-narrowed', witness: { value: [0.5] } }]);
});

test('a new optional property is compatible both ways, unless the receiver is closed', async () => {
  const pair = (direction, more) =>
    [{ a: text() }, { a: text(), b: whole() }].map((properties) => carrying(direction, object(properties, more)));
  expect(await verdicts(...pair('request'))).toEqual(['compatible property-added']);
  expect(await verdicts(...pair('response'))).toEqual(['compatible property-added']);
  expect(await verdicts(...pair('response', { additionalProperties: false }))).toEqual(['breaking property-added']);
  expect(await verdicts(...pair('response').reverse())).toEqual(['breaking property-removed']);
});

test('a discriminator tells overlapping alternatives apart', async () => {
  const schemas = { Van: object({ doors: whole() }), Reefer: object({ celsius: whole() }), Tank: object({}) };
  const union = (...names) => ({ oneOf: names.map(ref), discriminator: { propertyName: 'kind' } });
  const pair = (direction) =>
    [union('Van', 'Reefer'), union('Van', 'Reefer', 'Tank')].map((one) => carrying(direction, one, schemas));
  expect(await verdicts(...pair('request'))).toEqual(['compatible alternative-added']);
  expect(severe(await diff(...pair('response')))).toMatchObject([{ witness: { value: { kind: 'Tank' } } }]);
});

test('one edit of a shared schema is one change, with every operation that it reaches', async () => {
  const version = (values) => {
    const document = api({ requestBody: json(object({ stops: list({ items: ref('Stop') }) })) });
    document.paths['/stops'] = { put: { requestBody: json(ref('Stop')), responses: {} } };
    return {
      ...document,
      components: { schemas: { Stop: object({ kind: text({ enum: values }), next: ref('Stop') }) } },
    };
  };
  const place = { in: 'request-body', mediaType: 'application/json' };
  expect(await diff(version(['pick', 'drop']), version(['pick']))).toEqual({
    bump: 'major',
    changes: [
      {
        rule: 'enum-value-removed',
        level: 'breaking',
        message: 'Stop.kind: the value "drop" was removed',
        operations: ['PUT /stops', 'POST /loads'],
        location: { file: 'new', pointer: '/components/schemas/Stop/properties/kind/enum' },
        witness: { operation: 'PUT /stops', ...place, value: { kind: 'drop' } },
        sites: [
          { operation: 'PUT /stops', ...place, path: ['kind'] },
          { operation: 'POST /loads', ...place, path: ['stops', 0, 'kind'] },
        ],
        fingerprint: expect.stringMatching(/^[0-9a-f]{12}$/),
      },
    ],
  });
});

test('an edit at the end of a very long chain still blocks', async () => {
  const version = (last) => {
    const links = Array.from({ length: 5000 }, (_, at) => [`S${at}`, object({ next: ref(`S${at + 1}`) })]);
    return carrying('request', ref('S0'), { ...Object.fromEntries(links), S5000: last });
  };
  expect((await diff(version(text()), version(whole()))).bump).toBe('major');
});

describe('an edit that shows nothing on its shortest route, beside another break that could be waived', () => {
  const none = (items) => list({ maxItems: 0, items });
  const deep = (inner) => object({ a: object({ b: object({ c: inner }) }) });
  const messages = async (far) => {
    const version = (type) =>
      carrying('response', ref('Load'), { Load: object({ near: none(ref('Id')), far, eta: { type } }), Id: { type } });
    return severe(await diff(version('string'), version('integer'))).map(({ level, message }) => `${level} ${message}`);
  };
  const changed = (subject) => `breaking ${subject}: type changed from string to integer`;

  test.each([
    ['properties', deep(ref('Id'))],
    ['items', list({ items: deep(ref('Id')) })],
    ['a cycle', object({ next: ref('Load'), id: deep(ref('Id')) })],
  ])('is found along a longer one through %s', async (_, far) => {
    expect((await messages(far)).sort()).toEqual([changed('Id'), changed('Load.eta')]);
  });

  test.each([
    ['no other route shows it', none(deep(ref('Id')))],
    ['the other routes only go round', object({ next: ref('Load') })],
  ])('is no break where %s', async (_, far) => {
    expect(await messages(far)).toEqual([changed('Load.eta')]);
  });
});
