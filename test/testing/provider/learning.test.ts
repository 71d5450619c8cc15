// What one operation's answers tell the test: ids for other operations, and which lists had items.
import { expect, test } from 'vitest';
import { sourceFromDocument } from '../../../src/sources/in-memory.js';
import { testProvider } from '../../../src/testing/provider/index.js';
import { KnownIds } from '../../../src/testing/provider/known-ids.js';
import { api, json, listen, object, sendJson } from '../../harness/sdk.js';

const text = { type: 'string' };

test.each([
  ['/holds', '/hold/{holdID}', ['h1']],
  ['/v1/deliveries/', '/v1/delivery/{id}', ['h1']],
  ['/boxes', '/box/{id}/items', ['h1']],
  ['/hold', '/holds/{id}', ['h1']],
  ['/holds/search', '/hold/{id}', ['h1']],
  ['/holds', '/releases/{hold_id}', ['h1']],
  ['/depots', '/hold/{id}', []],
])('a read takes from the list %s, for %s, the ids %j', (from, path, ids) => {
  const known = new KnownIds();
  known.learn([{ id: 'h1' }], from, false);
  const [, parameter] = /\{(\w+)\}/.exec(path);
  expect(known.candidates({ method: 'GET', path }, parameter)).toEqual(ids);
  expect(known.candidates({ method: 'DELETE', path }, parameter)).toEqual([]);
});

test('a write takes what the test made in that collection alone', () => {
  const known = new KnownIds();
  known.learn({ id: 'h1' }, '/holds', true);
  known.learn({ id: 'n1' }, '/holds/{id}/notes', true);
  expect(known.candidates({ method: 'DELETE', path: '/hold/{id}' }, 'id')).toEqual(['h1']);
});

test.each([
  ['invalid-body', [{ id: 'h1', weight: 'heavy' }], { 'x-total': '1' }],
  ['invalid-header', [{ id: 'h1', weight: 1 }], {}],
])('a list in an answer with an %s was not empty, and its ids are used', async (fault, holds, headers) => {
  const list = json(
    { type: 'array', items: object({ id: text, weight: { type: 'number' } }) },
    { headers: { 'X-Total': { required: true, schema: text } } },
  );
  const parameter = (name, place) => [{ name, in: place, required: place === 'path', schema: text }];
  const paths = {
    '/holds': { get: { parameters: parameter('depot', 'query'), responses: { 200: list } } },
    '/holds/{id}': { get: { parameters: parameter('id', 'path'), responses: { 200: json({}), 404: json({}) } } },
  };
  const url = await listen((request, response) => {
    if (request.url === '/holds') sendJson(response, 200, holds, headers);
    else if (request.url.startsWith('/holds?')) sendJson(response, 200, [], { 'x-total': '0' });
    else sendJson(response, request.url === '/holds/h1' ? 200 : 404, {});
  });
  const { operations } = await testProvider(sourceFromDocument('api', api({ paths })), { url, runs: 2 });
  expect(operations).toMatchObject([{ failures: [{ fault }], gaps: [] }, { outcome: 'passed' }]);
});
