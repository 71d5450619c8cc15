import type { JsonObject, OpenApiDocument } from '../json/value.js';

const text = { type: 'string' };
const time = { type: 'string', format: 'date-time' };
const flag = { type: 'boolean' };
const named = (name: string): JsonObject => ({ $ref: `#/components/schemas/${name}` });
const list = (items: JsonObject): JsonObject => ({ type: 'array', items });

function object(required: JsonObject, optional: JsonObject = {}): JsonObject {
  return { type: 'object', required: Object.keys(required), properties: { ...required, ...optional } };
}

function response(description: string, schema: JsonObject): JsonObject {
  return { description, content: { 'application/json': { schema } } };
}

function get(operationId: string, summary: string, parameters: JsonObject[], schema: JsonObject): JsonObject {
  const responses = {
    200: response(summary, schema),
    400: response('A name, version or time that cannot be read', named('Failure')),
    404: response('No such contract or version', named('Failure')),
    500: response('The registry does not verify, or cannot be read', named('Failure')),
  };
  return { get: { operationId, summary, parameters, responses } };
}

const contract = { name: 'contract', in: 'path', required: true, schema: text };
const version = {
  name: 'version',
  in: 'path',
  required: true,
  description: 'A version, a label, a range or "latest"',
  schema: text,
};
const at = {
  name: 'at',
  in: 'query',
  description: 'A time with its zone, a date or Unix time. By default now',
  schema: text,
};
const env = { name: 'env', in: 'query', description: 'One environment, and not all', schema: text };
const provenance = { entry: text, recordedAt: time, signers: list(object({ name: text, fingerprint: text })) };

export const LOOKUP_API: OpenApiDocument = {
  openapi: '3.1.0',
  info: {
    title: 'Waybill lookup API',
    version: '1.0.0',
    description: 'Answers that the server has verified. To trust no server, give its address to "waybill --registry".',
  },
  servers: [{ url: '/api' }],
  security: [],
  paths: {
    '/contracts': get('listContracts', 'Every contract', [], object({ contracts: list(named('Contract')) })),
    '/contracts/{contract}': get('getContract', 'One contract', [contract], named('Contract')),
    '/contracts/{contract}/lookup': get(
      'lookup',
      'The versions that were live at a time',
      [contract, at, env],
      named('Lookup'),
    ),
    '/contracts/{contract}/versions/{version}': get(
      'getDocument',
      'The published bytes',
      [contract, version],
      object({ openapi: text }),
    ),
  },
  components: {
    schemas: {
      Contract: object(
        { name: text, versions: list(text), live: list(object({ environment: text, version: text })) },
        { latest: text },
      ),
      Lookup: object(
        {
          contract: text,
          root: text,
          at: object({ first: time, last: time, wholeDay: flag }),
          versions: list(named('LiveVersion')),
          environments: list(text),
        },
        { environment: text },
      ),
      LiveVersion: object(
        {
          version: text,
          digest: text,
          environment: text,
          from: time,
          started: named('Deployment'),
          published: object(provenance),
          disowned: flag,
        },
        {
          until: time,
          ended: named('Deployment'),
          deprecated: object(provenance),
          yanked: object({ ...provenance, reason: text }),
          imported: { type: 'object', properties: { releasedAt: time } },
          label: text,
          commit: text,
          notes: text,
        },
      ),
      Deployment: object({ ...provenance, afterTheFact: flag }),
      Failure: object({ error: object({ code: text, message: text }, { remedy: text }) }),
    },
  },
};
