// A contract whose message Ping changes with each major. Importing this publishes it, and adds it to a consumer.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import { add } from '../../src/index.js';
import { PROJECT, waybill, writeFiles } from './cli.js';
import { provider } from './registry.js';
import { api, json, load, object, ref } from './sdk.js';

const number = (maximum) => ({ type: 'number', minimum: 0, maximum });
export const notes = { type: 'array', items: { type: 'string' } };
const GEARS = { type: 'string', enum: ['park', 'drive', 'tow'] };
export const PING = {
  mph: object({ mph: number(100), gear: ref('Gear'), notes }, { required: ['mph', 'gear'] }),
  kph: object({ kph: number(161), gear: ref('Gear'), notes }, { required: ['kph', 'gear'] }),
  nested: object({ speed: object({ kph: number(161) }), moving: { type: 'boolean' } }),
};

export function fleet(Ping, { paths = [], description = '', schemas = {} } = {}) {
  const get = (operationId, name) => ({ get: { operationId, responses: { 200: json(ref(name)) } } });
  return api({
    paths: { '/ping': get('getPing', 'Ping'), ...Object.fromEntries(paths.map((id) => [`/${id}`, get(id, 'Gear')])) },
    components: { schemas: { Ping: { ...Ping, description }, Gear: GEARS, ...schemas } },
  });
}

export const STEPS = {
  '2.0.0': ({ mph, ...rest }) => ({ ...rest, kph: mph * 1.609 }),
  '3.0.0': ({ kph, gear }) => ({ speed: { kph }, moving: gear !== 'park' }),
};

export async function published(releases) {
  const team = await provider();
  for (const [version, document] of Object.entries(releases)) await team.publish(`fleet@${version}`, document);
  return team;
}

export let consumers = 0;
export function consumerOf(team) {
  const folder = join(team.cwd, `consumer${++consumers}`);
  writeFiles(folder, { 'package.json': { type: 'module' }, 'waybill.json': { registry: '../registry' } });
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

export async function added(team, reference, options = {}) {
  const folder = consumerOf(team);
  await add(reference, { folder, output: 'sdk', migrateFrom: { Ping: '1.0.0' }, ...options });
  return folder;
}

export const lockOf = (folder) => JSON.parse(readFileSync(join(folder, 'waybill.lock'), 'utf8')).contracts.fleet;

export let team;
export let folder;
export let sdk;
beforeAll(async () => {
  team = await published({
    '1.0.0': fleet(PING.mph),
    '1.1.0': fleet(PING.mph, { paths: ['getGear'], description: 'Only the wording of Ping is new.' }),
    '2.0.0-rc.1': fleet(PING.nested),
    '2.0.0': fleet(PING.kph),
    '3.0.0': fleet(PING.nested, { paths: ['getGear'], schemas: { Late: { type: 'string' } } }),
  });
  folder = consumerOf(team);
  const result = await waybill(['add', 'fleet', '-o', 'sdk', '--migrate-from', 'Ping=1.0.0'], { cwd: folder });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  sdk = await load(folder, 'migrations');
});
