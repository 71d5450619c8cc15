import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { add, check } from '../../src/index.js';
import { waybill, writeFiles } from './cli.js';
import { provider } from './registry.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { 'application/json': { schema } } });
const ok = (schema) => ({ 200: { description: 'Fine', ...json(schema) } });
const object = (properties, optional = []) => ({
  type: 'object',
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
  properties,
});

/** An API with shared schemas, a webhook and a schema that no operation uses. `edit` changes a fresh copy. */
export function fleet(edit = (_document, _schemas) => {}) {
  const text = () => ({ type: 'string' });
  const id = { name: 'id', in: 'path', required: true, schema: text() };
  const schemas = {
    Place: object({ city: text(), zip: text() }),
    Stop: object({ place: ref('Place'), minutes: { type: 'integer' } }),
    Load: object(
      {
        id: text(),
        weight: { type: 'integer' },
        status: { type: 'string', enum: ['open', 'done'] },
        origin: ref('Place'),
        destination: ref('Place'),
        stops: { type: 'array', items: ref('Stop') },
        labels: { type: 'object', additionalProperties: ref('Place') },
        note: text(),
      },
      ['note'],
    ),
    NewLoad: object({ equipment: { type: 'string', enum: ['dry', 'reefer'] } }),
    Ping: object({ speed: { type: 'number' } }),
  };
  const page = object({ items: { type: 'array', items: ref('Load') }, next: text(), total: { type: 'integer' } }, [
    'next',
  ]);
  const document = {
    openapi: '3.1.0',
    info: { title: 'Fleet', version: '0.0.0' },
    paths: {
      '/loads': {
        get: { operationId: 'listLoads', responses: ok(page) },
        post: {
          operationId: 'createLoad',
          requestBody: { required: true, ...json(ref('NewLoad')) },
          responses: ok(ref('Load')),
        },
      },
      '/loads/{id}': { get: { operationId: 'getLoad', parameters: [id], responses: ok(ref('Load')) } },
      '/trucks': {
        get: {
          operationId: 'listTrucks',
          responses: ok({ type: 'array', items: object({ vin: text(), axles: { type: 'integer' } }) }),
        },
      },
    },
    webhooks: {
      loadMoved: {
        post: {
          requestBody: json(object({ loadId: text(), at: ref('Place') })),
          responses: { 204: { description: 'Seen' } },
        },
      },
    },
    components: { schemas },
  };
  edit(document, schemas);
  return document;
}

/** A provider that has published fleet@1.0.0. */
export async function fleetTeam() {
  const team = await provider();
  await team.publish('fleet', fleet());
  return team;
}

/** A consumer of `fleet` in a folder beside the registry. `config` is its part of waybill.json. */
export async function consumerIn(team, name, config = {}, files = {}) {
  const cwd = join(team.cwd, name);
  const registry = `${name.replace(/[^/]+/g, '..')}/registry`;
  writeFiles(cwd, { 'waybill.json': { registry, contracts: { fleet: { range: '^1.0.0', ...config } } }, ...files });
  await add('fleet', { folder: cwd });
  const read = (file) => JSON.parse(readFileSync(join(cwd, file), 'utf8'));
  return {
    cwd,
    read,
    cli: (...args) => waybill(args, { cwd, env: { WAYBILL_KEY: team.keyFile } }),
    /** Edits what waybill.json, or another such file, says of `fleet`. */
    edit(change, file = 'waybill.json') {
      const content = read(file);
      Object.assign(content.contracts.fleet, change);
      writeFiles(cwd, { [file]: content });
    },
    /** Through the library. */
    check: async (options = {}) => (await check({ folder: cwd, ...options })).contracts[0],
  };
}
