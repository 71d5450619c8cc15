import { describe, expect, test } from 'vitest';
import { chooseSchema } from '../../src/audit/payloads/payload-schema.js';
import { breaksOf, relianceOnSlice } from '../../src/gate/breaks.js';
import { usualAnswer } from '../../src/openapi/statuses.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';
import { testProvider } from '../../src/testing/provider/index.js';
import { listen } from '../harness/sdk.js';
import { api, carrying, diff, json, object, ref, verdicts } from './support.js';

const STRING = { type: 'string' };
const INTEGER = { type: 'integer' };
const withId = (id) => object({ id }, { required: ['id'] });
const blocking = async (older, newer) =>
  (await verdicts(older, newer)).filter((each) => !each.startsWith('compatible'));

describe('a redirect', () => {
  const answering = (statuses) =>
    api({ responses: Object.fromEntries(statuses.split(' ').map((status) => [status, { description: '' }])) });

  test.each([
    ['302', '200', ['breaking status-removed', 'breaking status-added']],
    ['302', '307', ['breaking status-removed', 'breaking status-added']],
    ['302 404', '404', ['breaking status-removed']],
    ['302 default', 'default', ['breaking status-removed']],
    ['302 default', '200 302 default', ['breaking status-added']],
    ['302', '302 307', ['breaking status-added']],
    ['200', '302', ['breaking status-removed']],
    ['302', '3XX', []],
    ['3XX', '302', []],
    ['302', '302 304 404 default', []],
    ['304 404', '404', []],
    ['200 302', '200', []],
    ['200', '200 302', []],
  ])('from %s to %s', async (older, newer, expected) => {
    expect(await blocking(answering(older), answering(newer))).toEqual(expected);
  });

  test('keeps its Location, also when it becomes a range', async () => {
    const older = api({ responses: { 302: { headers: { Location: { required: true, schema: STRING } } } } });
    for (const status of ['302', '3XX'])
      expect(await blocking(older, answering(status))).toEqual(['breaking header-removed']);
  });

  test('is the usual answer of the mock, and what validate takes', () => {
    expect(usualAnswer(['302', 'default']).status).toBe(302);
    expect(usualAnswer(['304', '307']).status).toBe(307);
    expect(usualAnswer(['304', 'default']).status).toBe(200);
    const document = api({ responses: { 303: json(STRING), default: json(INTEGER) } });
    expect(chooseSchema(document, { operation: 'POST /loads' }).label).toBe('the 303 response of POST /loads');
  });

  test.each([
    ['302 default', 302, 'passed'],
    ['302 default', 200, 'failed'],
    ['200 302', 302, 'incomplete'],
  ])('a provider that documents %s and answers %i has %s', async (statuses, status, outcome) => {
    const url = await listen((_, response) => response.writeHead(status).end());
    const { post } = answering(statuses).paths['/loads'];
    const source = sourceFromDocument('api', api({}, { paths: { '/loads': { get: post } } }));
    expect((await testProvider(source, { url })).operations).toMatchObject([{ outcome }]);
  });
});

describe('a new path beside a template', () => {
  const PERIOD = { enum: ['daily', 'weekly'] };
  const get = (answer, placeholders = {}, more = {}) => ({
    get: {
      parameters: Object.entries(placeholders).map(([name, schema]) => ({ name, in: 'path', required: true, schema })),
      responses: { 200: json(answer) },
      ...more,
    },
  });
  const withPaths = (paths) => api({}, { paths, components: { schemas: { Period: PERIOD } } });
  const BREAK = ['breaking type-changed'];

  test.each([
    ['an enum', '/r/{p}', { p: PERIOD }, '/r/daily', BREAK],
    ['a constant', '/r/{p}', { p: { const: 'daily' } }, '/r/daily', BREAK],
    ['a union', '/r/{p}', { p: { oneOf: [{ const: 'daily' }, { const: 'weekly' }] } }, '/r/daily', BREAK],
    ['a reference', '/r/{p}', { p: { allOf: [STRING, ref('Period')] } }, '/r/daily', BREAK],
    ['a number', '/r/{p}', { p: { enum: [1, 2] } }, '/r/2', BREAK],
    ['an escaped value', '/r/{p}', { p: { enum: ['a b'] } }, '/r/a%20b', BREAK],
    ['two values', '/{a}/{p}', { a: { enum: ['r'] }, p: PERIOD }, '/r/daily', BREAK],
    ['a part of a segment', '/r/{id}.{as}', { id: STRING, as: { enum: ['csv'] } }, '/r/{name}.csv', BREAK],
    ['a value with a suffix', '/r/{file}', { file: { enum: ['a.csv'] } }, '/r/{name}.csv', BREAK],
    ['a value that is not listed', '/r/{p}', { p: PERIOD }, '/r/yearly', []],
    ['no list', '/r/{p}', { p: STRING }, '/r/daily', []],
    ['another prefix', '/r/{p}', { p: PERIOD }, '/s/daily', []],
    ['a path that is less specific', '/r/{p}.csv', { p: PERIOD }, '/r/{file}', []],
  ])('with %s', async (_, template, placeholders, path, expected) => {
    const paths = { [template]: get(STRING, placeholders) };
    expect(await blocking(withPaths(paths), withPaths({ ...paths, [path]: get(INTEGER) }))).toEqual(expected);
  });

  const template = { '/r/{p}': get(STRING, { p: PERIOD }) };

  test.each([
    ['answers alike', { '/r/daily': get(STRING) }, []],
    ['has another method', { '/r/daily': { post: get(INTEGER).get } }, []],
    [
      'takes the value out of the list',
      { '/r/{p}': get(STRING, { p: { enum: ['weekly'] } }), '/r/daily': get(STRING) },
      [],
    ],
    [
      'takes another value than the one that left',
      { '/r/{p}': get(STRING, { p: { enum: ['daily'] } }), '/r/daily': get(STRING) },
      ['breaking enum-value-removed'],
    ],
    [
      'asks for more',
      { '/r/daily': get(STRING, {}, { parameters: [{ name: 'day', in: 'query', required: true }] }) },
      ['breaking parameter-added'],
    ],
  ])('that %s', async (_, paths, expected) => {
    expect(await blocking(withPaths(template), withPaths({ ...template, ...paths }))).toEqual(expected);
  });

  test('is compared in the placeholders that remain', async () => {
    const paths = { '/r/{p}/{id}': get(STRING, { p: PERIOD, id: STRING }) };
    const adding = (key) => withPaths({ ...paths, '/r/daily/{key}': get(STRING, { key }) });
    expect(await verdicts(withPaths(paths), adding(STRING))).toEqual([
      'compatible path-shadowed',
      'compatible operation-added',
    ]);
    expect(await blocking(withPaths(paths), adding({ ...STRING, maxLength: 3 }))).toEqual(['breaking length-changed']);
  });

  test('stops a consumer of the template, unless its locked version had that path too', async () => {
    const [without, whole] = [template, { ...template, '/r/daily': get(INTEGER) }].map((paths) =>
      sourceFromDocument('api', withPaths(paths)),
    );
    const slice = { operations: ['GET /r/{p}'] };
    expect(await breaksOf(relianceOnSlice(without, slice), whole)).toMatchObject([{ operations: ['GET /r/{p}'] }]);
    expect(await breaksOf(relianceOnSlice(whole, slice), whole)).toEqual([]);
  });
});

describe.each([
  ['a list', (...values) => ({ ...STRING, 'x-extensible-enum': values })],
  ['a mark', (...values) => ({ ...STRING, enum: values, 'x-extensible-enum': true })],
  ['described values', (...values) => ({ ...STRING, 'x-extensible-enum': values.map((value) => ({ value })) })],
])('an x-extensible-enum as %s', (_, open) => {
  const webhook = (post) => api({}, { webhooks: { moved: { post } } });

  test.each([
    ['a request', 'breaking', (schema) => carrying('request', object({ kind: ref('Kind') }), { Kind: schema })],
    [
      'a nullable 3.0 value',
      'breaking',
      (schema) => carrying('request', { allOf: [schema], nullable: true }, {}, '3.0.3'),
    ],
    ['a parameter', 'breaking', (schema) => api({ parameters: [{ name: 'kind', in: 'query', schema }] })],
    ["a webhook's response", 'breaking', (schema) => webhook({ responses: { 200: json(schema) } })],
    ["a webhook's payload", 'compatible', (schema) => webhook({ requestBody: json(schema) })],
    ['a response', 'compatible', (schema) => carrying('response', schema)],
  ])('in %s', async (_, level, holding) => {
    const [more, fewer] = [holding(open('dry', 'flatbed')), holding(open('dry'))];
    expect(await verdicts(more, fewer)).toEqual([`${level} enum-value-removed`]);
    expect(await verdicts(fewer, more)).toEqual(['compatible enum-value-added']);
  });

  test.each([
    ['reordered', open('a', 'b'), open('b', 'a'), []],
    ['dropped', open('a', 'b'), STRING, []],
    ['opened', { ...STRING, enum: ['a', 'b'] }, open('a', 'b'), []],
    ['opened and cut', { ...STRING, enum: ['a', 'b'] }, open('a'), ['breaking enum-value-removed']],
    ['closed', open('a'), { ...STRING, enum: ['a'] }, ['breaking enum-added']],
  ])('%s in a request', async (_, older, newer, expected) => {
    expect(await blocking(carrying('request', older), carrying('request', newer))).toEqual(expected);
  });
});

describe.each(['application/jsonl', 'application/json-seq', 'text/event-stream'])('a stream of %s', (mediaType) => {
  const streaming = (direction, media) => {
    const message = { content: { [mediaType]: media } };
    return api(direction === 'request' ? { requestBody: message } : { responses: { 200: message } }, {
      openapi: '3.2.0',
    });
  };
  const SPELLINGS = [
    (items) => ({ schema: { type: 'array', items } }),
    (items) => ({ schema: { type: 'array' }, itemSchema: items }),
    (items) => ({ schema: items }),
  ];

  test.each(['request', 'response'])('may move to and from itemSchema in a %s, but not change', async (direction) => {
    const byItem = streaming(direction, { itemSchema: withId(STRING) });
    for (const spelled of SPELLINGS) {
      const [same, other] = [STRING, INTEGER].map((id) => streaming(direction, spelled(withId(id))));
      expect([await verdicts(same, byItem), await verdicts(byItem, same)]).toEqual([[], []]);
      expect([await verdicts(other, byItem), await verdicts(byItem, other)].flat()).toEqual([
        'breaking type-changed',
        'breaking type-changed',
      ]);
    }
  });

  test('keeps the limit on its length', async () => {
    const older = streaming('response', { schema: { type: 'array', items: STRING, maxItems: 2 } });
    expect(await verdicts(older, streaming('response', { itemSchema: STRING }))).toEqual([
      'breaking item-count-changed',
    ]);
  });
});

describe('contentSchema', () => {
  const holding = (contentSchema, more = {}) => ({
    ...STRING,
    contentMediaType: 'application/json',
    contentSchema,
    ...more,
  });
  const event = (name, data) => object({ event: { const: name }, data }, { required: ['event', 'data'] });
  const XML = { contentMediaType: 'application/xml' };
  const BASE64 = { contentEncoding: 'base64' };
  const conditional = (id) => ({ if: event('moved', {}), then: object({ data: holding(withId(id)) }) });

  test('an edit has a witness with the JSON as text', async () => {
    const events = (id) =>
      carrying(
        'response',
        { oneOf: [event('ping', STRING), event('moved', holding(ref('Load')))] },
        { Load: withId(id) },
      );
    const { changes } = await diff(events(STRING), events(INTEGER));
    expect(changes).toMatchObject([
      { level: 'breaking', rule: 'type-changed', witness: { value: { event: 'moved' } } },
    ]);
    expect(JSON.parse(changes[0].witness.value.data)).toEqual({ id: expect.any(Number) });
  });

  test.each([
    ['widened', holding(INTEGER), holding({ type: 'number' }), 'compatible', 'breaking'],
    ['added', STRING, holding(withId(STRING)), 'breaking', 'compatible'],
    ['removed', holding(withId(STRING)), STRING, 'compatible', 'breaking'],
    [
      'without a property',
      holding(object({ a: STRING, b: STRING })),
      holding(object({ a: STRING })),
      'compatible',
      'breaking',
    ],
    ['within another', holding(holding(STRING)), holding(holding(INTEGER)), 'breaking', 'breaking'],
    ['under a condition', conditional(STRING), conditional(INTEGER), 'breaking', 'breaking'],
    ['for XML', holding(STRING, XML), holding(INTEGER, XML), 'unproven', 'unproven'],
    ['in base64', holding(STRING, BASE64), holding(INTEGER, BASE64), 'unproven', 'unproven'],
    [
      'for another syntax',
      holding(STRING, { contentMediaType: 'application/yaml' }),
      holding(STRING, XML),
      'unproven',
      'unproven',
    ],
    [
      'in a long string',
      holding(STRING, { minLength: 99 }),
      holding(INTEGER, { minLength: 99 }),
      'unproven',
      'unproven',
    ],
    ['reworded', holding(STRING), holding({ ...STRING, title: 'Name' }), 'docs', 'docs'],
  ])('%s', async (_, older, newer, ...levels) => {
    const levelIn = async (direction) =>
      (await diff(carrying(direction, older), carrying(direction, newer))).changes[0].level;
    expect([await levelIn('request'), await levelIn('response')]).toEqual(levels);
  });

  test('does not blur a break beside it', async () => {
    const beside = (id) => object({ id, data: holding(withId(STRING)) }, { required: ['id', 'data'] });
    expect(await verdicts(carrying('request', beside(STRING)), carrying('request', beside(INTEGER)))).toEqual([
      'breaking type-changed',
    ]);
  });
});
