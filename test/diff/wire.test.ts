// Edits that leave every schema as it is, or nearly, and still change the bytes.
import { expect, test } from 'vitest';
import { api, json, object, ref, verdicts } from './support.js';

const [text, whole] = [{ type: 'string' }, { type: 'integer' }];
const list = { type: 'array', items: whole };
const FORM = 'application/x-www-form-urlencoded';
const RESPELLED = ['breaking serialization-changed'];
const v32 = (operation, more = {}) => api(operation, { openapi: '3.2.0', ...more });
const inPath = (name, more) => {
  const get = { parameters: [{ name, in: 'path', required: true, schema: text, ...more }] };
  return v32({}, { paths: { [`/a/{${name}}`]: { get } } });
};
const cookie = (more) => v32({ parameters: [{ name: 'a', in: 'cookie', ...more }] });
const form = (a, encoding, type = FORM) =>
  v32({ requestBody: { content: { [type]: { schema: object({ a }), encoding: encoding && { a: encoding } } } } });
const part = (openapi, a, encoding) => ({ ...form(a, encoding, 'multipart/form-data'), openapi });
const search = (schema, type = FORM, encoding = undefined) =>
  v32({ parameters: [{ name: 'all', in: 'querystring', content: { [type]: { schema, encoding } } }] });
const loose = (schema) => v32({ parameters: [{ name: 'a', in: 'query', schema }] });
const secured = (name, key) => v32({ security: [{ [name]: [] }] }, { components: { securitySchemes: { key } } });
const keyIn = (name) => secured('#/components/securitySchemes/key', { type: 'apiKey', in: 'header', name });
const refreshedAt = (refreshUrl) =>
  secured('key', { type: 'oauth2', flows: { password: { tokenUrl: '/token', refreshUrl, scopes: {} } } });
const answers = (responses) => api({ responses });
const shared = (own, pathItems) =>
  api({}, { paths: { '/a': { $ref: '#/components/pathItems/A', ...own } }, components: { pathItems } });
const encoded = (contentEncoding) => answers({ 200: json({ ...text, contentEncoding }) });
const onward = { $ref: '#/components/pathItems/B' };
const xml = (Load, type = 'application/xml') =>
  v32({ responses: { 200: { content: { [type]: { schema: ref('Load') } } } } }, { components: { schemas: { Load } } });
const field = (schema, hints) => object({ a: { ...schema, xml: hints }, parent: ref('Load') });

test.each([
  ['a parameter that is now one segment', inPath('a', { 'x-multi-segment': true }), inPath('a'), RESPELLED],
  ['a renamed matrix parameter', inPath('a', { style: 'matrix' }), inPath('b', { style: 'matrix' }), RESPELLED],
  ['a renamed label parameter', inPath('a', { style: 'label' }), inPath('b', { style: 'label' }), []],
  ['allowReserved leaves a path', inPath('a', { allowReserved: true }), inPath('a'), RESPELLED],
  ['a cookie is no longer decoded', cookie({ schema: text }), cookie({ schema: text, style: 'cookie' }), RESPELLED],
  ['a cookie as text', cookie({ schema: text }), cookie({ content: { 'text/plain': { schema: text } } }), RESPELLED],
  ['a cookie of digits', cookie({ schema: whole }), cookie({ schema: whole, style: 'cookie' }), []],
  ['a cookie of words', cookie({ schema: { enum: ['a'] } }), cookie({ schema: { enum: ['a'] }, style: 'cookie' }), []],
  ['a JSON field is spread', form(object({ b: text })), form(object({ b: text }), { explode: true }), RESPELLED],
  [
    'a style starts to count',
    part('3.0.3', list, { explode: false }),
    part('3.1.0', list, { explode: false }),
    RESPELLED,
  ],
  ['a style that never counted', part('3.0.3', list, { explode: false }), part('3.1.0', list), []],
  ['a default style in 3.0', part('3.0.3', object({})), part('3.0.3', object({}), { style: 'form' }), []],
  ['a list is repeated either way', form(list), form(list, { style: 'form' }), []],
  [
    'a style overrides a contentType',
    form(text, { contentType: 'application/json' }),
    form(text, { contentType: 'application/json', explode: true }),
    RESPELLED,
  ],
  [
    'an encoding within a part',
    form(list, { itemEncoding: { contentType: 'image/png' } }, 'multipart/form-data'),
    form(list, { itemEncoding: { contentType: 'image/gif' } }, 'multipart/form-data'),
    ['unproven serialization-changed'],
  ],
  [
    'the encoding of a query string',
    search(object({ a: list })),
    search(object({ a: list }), FORM, { a: { explode: false } }),
    RESPELLED,
  ],
  ['a parameter moves into a query string', loose(whole), search(object({ a: whole })), []],
  ['and is narrower there', loose(text), search(object({ a: whole })), ['breaking type-changed']],
  [
    'a query string becomes JSON',
    loose(text),
    search(object({ a: text }), 'application/json'),
    [...RESPELLED, 'compatible parameter-removed', 'compatible parameter-added'],
  ],
  [
    'a number in a JSON query string is no text',
    search(object({ a: whole }), 'application/json'),
    search(object({ a: text }), 'application/json'),
    ['breaking type-changed'],
  ],
  ['a scheme that is named by its URI', keyIn('A'), keyIn('B'), ['breaking security-tightened']],
  ['another refreshUrl', refreshedAt('/a'), refreshedAt('/b'), ['breaking security-tightened']],
  ['a refreshUrl that says nothing new', refreshedAt('/token'), refreshedAt(undefined), []],
  [
    'a range beside the only success',
    answers({ 200: json(text) }),
    answers({ 200: json(text), '2XX': json(whole) }),
    ['breaking status-added'],
  ],
  [
    'servers beside a reference',
    shared({ servers: [{ url: '/v1' }] }, { A: { get: {} } }),
    shared({ servers: [{ url: '/v2' }] }, { A: { get: {} } }),
    ['breaking base-path-changed'],
  ],
  [
    'an operation midway along references',
    shared({}, { A: { ...onward, put: {} }, B: { get: {} } }),
    shared({}, { A: onward, B: { get: {} } }),
    ['breaking operation-removed'],
  ],
  ['another contentEncoding', encoded('base64url'), encoded('base32'), ['unproven format-changed']],
  ['a renamed element', xml(field(text)), xml(field(text, { name: 'b' })), RESPELLED],
  ['a renamed root', xml(text), xml({ ...text, xml: { name: 'load' } }), RESPELLED],
  ['an element becomes an attribute', xml(field(text)), xml(field(text, { attribute: true })), RESPELLED],
  ['a wrapped list', xml(field(list)), xml(field(list, { wrapped: true })), RESPELLED],
  ['renamed items', xml(field(list)), xml(field({ ...list, items: { ...whole, xml: { name: 'b' } } })), RESPELLED],
  ['another namespace', xml(field(text, { namespace: 'a:a' })), xml(field(text, { namespace: 'a:b' })), RESPELLED],
  ['another prefix', xml(field(text, { namespace: 'a:a' })), xml(field(text, { namespace: 'a:a', prefix: 'p' })), []],
  [
    'names that were implied',
    xml(object({ a: text })),
    xml(object({ a: { ...text, xml: { name: 'a' } } }, { xml: { name: 'Load' } })),
    [],
  ],
  ['the name of a list that has no element', xml(field(list)), xml(field(list, { name: 'b' })), []],
  ['nodeType for attribute', xml(field(text, { attribute: true })), xml(field(text, { nodeType: 'attribute' })), []],
  ['xml in JSON', xml(field(text), 'application/json'), xml(field(text, { name: 'b' }), 'application/json'), []],
])('%s', async (_, older, newer, expected) => {
  expect(await verdicts(older, newer)).toEqual(expected);
});
