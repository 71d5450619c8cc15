import { expect, test } from 'vitest';
import { api, json, object, verdicts } from './support.js';

const [text, whole] = [{ type: 'string' }, { type: 'integer' }];
const list = { type: 'array', items: whole };
const query = (schema, more = {}) => ({ name: 'a', in: 'query', schema, ...more });
const takes = (...parameters) => api({ parameters });
const body = (type, media = {}, more = {}) => api({ requestBody: { content: { [type]: media }, ...more } });
const answers = (responses) => api({ responses });
const at = (path, url, parameters = []) =>
  api({}, { servers: [{ url }], paths: { [path]: { get: { parameters, responses: {} } } } });
const secured = (security, scheme = { type: 'oauth2', flows: {} }, name = 'key') =>
  api({ security }, { components: { securitySchemes: { [name]: scheme } } });
const hook = (schema) => api({}, { webhooks: { moved: { post: { requestBody: json(schema) } } } });
const callback = (schema) => ({ '{$request.body#/url}': { post: { requestBody: json(schema) } } });
const message = (schema, way) =>
  api({}, { components: { schemas: { Ping: { ...schema, 'x-waybill-message': way } } } });
const form = (encoding) => ({ schema: object({ a: list, file: text }), encoding });
const spellings = {
  content: { 'application/json': { schema: text }, 'application/json; charset=utf-8': { schema: whole } },
};
const inPath = (name) => [{ name, in: 'path', required: true, schema: text }];

test.each([
  ['a renamed placeholder', at('/a/{id}', '/', inPath('id')), at('/a/{key}', '/', inPath('key')), []],
  ['a base path moved into the paths', at('/a', 'https://one.test/v1/'), at('/v1/a', 'https://two.test'), []],
  ['another base path', at('/a', '/v1'), at('/a', '/v2'), ['breaking base-path-changed']],
  ['another path', at('/a', '/'), at('/b', '/'), ['breaking operation-removed', 'compatible operation-added']],
  [
    'the case of a header',
    takes(query(text, { in: 'header', required: true })),
    takes(query(text, { in: 'header', name: 'A', required: true })),
    [],
  ],
  ['a new required parameter', takes(), takes(query(text, { required: true })), ['breaking parameter-added']],
  ['a parameter that goes', takes(query(text)), takes(), ['compatible parameter-removed']],
  ['a number read as text', takes(query(whole)), takes(query(text)), ['compatible type-changed']],
  ['text read as a number', takes(query(text)), takes(query(whole)), ['breaking type-changed']],
  ['one value read as a list', takes(query(whole)), takes(query(list)), ['compatible type-changed']],
  ['a list read as one value', takes(query(list)), takes(query(whole)), ['breaking type-changed']],
  [
    'a null that never travels',
    takes(query({ type: ['integer', 'null'] })),
    takes(query(whole)),
    ['compatible type-narrowed'],
  ],
  ['explode on a scalar', takes(query(whole)), takes(query(whole, { explode: false })), []],
  ['explode on a list', takes(query(list)), takes(query(list, { explode: false })), ['breaking serialization-changed']],
  ['an exploded object', takes(query(whole)), takes(query(object({ a: whole }), { name: 'all' })), []],
  [
    'a narrower exploded object',
    takes(query(text)),
    takes(query(object({ a: whole }), { name: 'all' })),
    ['breaking type-changed'],
  ],
  [
    'a deepObject',
    takes(query(whole, { name: 'a[b]' })),
    takes(query(object({ b: whole }), { style: 'deepObject' })),
    [],
  ],
  [
    'a body that is now required',
    body('text/csv'),
    body('text/csv', {}, { required: true }),
    ['breaking request-body-became-required'],
  ],
  [
    'a wider media range',
    body('image/png'),
    body('image/*'),
    ['compatible media-type-removed', 'compatible media-type-added'],
  ],
  [
    'a narrower media range',
    body('image/*'),
    body('image/png'),
    ['breaking media-type-removed', 'compatible media-type-added'],
  ],
  ['bytes with no schema', body('image/png'), body('Image/PNG', { schema: { ...text, format: 'binary' } }), []],
  [
    'a form field',
    body('application/x-www-form-urlencoded', form()),
    body('application/x-www-form-urlencoded', form({ a: { explode: false } })),
    ['breaking serialization-changed'],
  ],
  [
    'a part',
    body('multipart/form-data', form({ file: { contentType: 'image/*' } })),
    body('multipart/form-data', form({ file: { contentType: 'image/png' } })),
    ['breaking serialization-changed'],
  ],
  [
    'two spellings of a media type',
    answers({ 200: spellings }),
    answers({ 200: { ...spellings, description: 'Done' } }),
    [],
  ],
  ['a new error', answers({ 200: {} }), answers({ 200: {}, 429: {} }), ['compatible status-added']],
  ['a new success', answers({ 200: {} }), answers({ 200: {}, 202: {} }), ['breaking status-added']],
  ['a success that goes', answers({ 200: {}, 202: {} }), answers({ 200: {} }), ['breaking status-removed']],
  [
    'a range',
    answers({ 200: json(text) }),
    answers({ '2XX': json(text) }),
    ['compatible status-removed', 'compatible status-added'],
  ],
  [
    'an error outside the default',
    answers({ default: json(text) }),
    answers({ default: json(text), 404: json(whole) }),
    ['breaking type-changed', 'compatible status-added'],
  ],
  ['a body that goes', answers({ 200: json(text) }), answers({ 200: {} }), ['breaking media-type-removed']],
  [
    'a header that goes',
    answers({ 200: { headers: { Link: { schema: text } } } }),
    answers({ 200: {} }),
    ['breaking header-removed'],
  ],
  ['a new scope', secured([{ key: ['a'] }]), secured([{ key: ['a', 'b'] }]), ['breaking security-tightened']],
  ['optional security', secured([{ key: [] }]), secured([{ key: [] }, {}]), ['compatible security-loosened']],
  [
    'a renamed scheme',
    secured([{ key: [] }], { type: 'http', scheme: 'Bearer' }),
    secured([{ jwt: [] }], { type: 'http', scheme: 'bearer' }, 'jwt'),
    [],
  ],
  ['a wider webhook', hook(whole), hook({ type: 'number' }), ['breaking type-widened']],
  [
    'a wider callback',
    api({ callbacks: { a: callback(text), b: callback(whole) } }),
    api({ callbacks: { b: callback({ type: 'number' }), a: callback(text) } }),
    ['breaking type-widened'],
  ],
  [
    'a wider request message',
    message(whole, 'request'),
    message({ type: 'number' }, 'request'),
    ['compatible type-widened'],
  ],
  [
    'a wider two-way message',
    message(whole, 'both'),
    message({ type: 'number' }, 'both'),
    ['breaking type-widened', 'compatible type-widened'],
  ],
  ['an operationId', api({ operationId: 'a' }), api({ operationId: 'b' }), ['compatible operation-id-changed']],
])('%s', async (_, older, newer, expected) => {
  expect(await verdicts(older, newer)).toEqual(expected);
});
