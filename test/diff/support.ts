import { diffDocuments } from '../../src/diff/diff.js';
import { sourceFromDocument } from '../../src/sources/in-memory.js';

export const json = (schema) => ({ content: { 'application/json': { schema } } });
export const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

export function api(operation, more = {}) {
  const post = { responses: { 204: { description: 'Done' } }, ...operation };
  return { openapi: '3.1.0', info: { title: 'Loads', version: '1.0.0' }, paths: { '/loads': { post } }, ...more };
}

/** A document whose one operation carries a value of `schema`, in a request or in a response. */
export function carrying(direction, schema, schemas = {}, openapi = '3.1.0') {
  const operation = direction === 'request' ? { requestBody: json(schema) } : { responses: { 200: json(schema) } };
  return api(operation, { openapi, components: { schemas } });
}

export function diff(older, newer, options = {}) {
  return diffDocuments(sourceFromDocument('old', older), sourceFromDocument('new', newer), options);
}

/** Each change that is more than wording, as "level rule". */
export async function verdicts(older, newer, options = {}) {
  const { changes } = await diff(older, newer, options);
  return changes.filter(({ level }) => level !== 'docs').map(({ level, rule }) => `${level} ${rule}`);
}
