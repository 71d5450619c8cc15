import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { afterAll } from 'vitest';
import { createKey, deploy, grantKey } from '../../src/index.js';
import { run, scratch, waybillOk } from '../harness/cli.js';
import { provider } from '../harness/registry.js';

const json = (name) => ({ 'application/json': { schema: { $ref: `#/components/schemas/${name}` } } });

/** A fleet API whose readings may be in these `states`. */
export function fleetApi(states = ['parked', 'driving']) {
  const Reading = {
    type: 'object',
    required: ['id', 'speed', 'state'],
    properties: {
      id: { type: 'string', readOnly: true },
      speed: { type: 'number', minimum: 0 },
      state: { type: 'string', enum: states },
      driver: { $ref: '#/components/schemas/Driver' },
      crew: { type: 'array', items: { $ref: '#/components/schemas/Driver' } },
    },
  };
  const Driver = { type: 'object', properties: { name: { type: 'string' }, licence: { type: 'integer' } } };
  const reading = { 200: { description: 'A reading', content: json('Reading') } };
  const done = { 204: { description: 'Done' } };
  const requestBody = { required: true, content: json('Reading') };
  return {
    openapi: '3.1.0',
    info: { title: 'Fleet', version: '0.0.0' },
    paths: {
      '/reading': {
        get: { operationId: 'getReading', responses: reading },
        post: { operationId: 'addReading', requestBody, responses: done },
      },
    },
    webhooks: { reading: { post: { operationId: 'onReading', requestBody, responses: done } } },
    components: { schemas: { Reading, Driver } },
  };
}

/** fleet@1.0.0 is live in production in January 2025. 2.0.0, which adds the state "towed", is live from February. */
export async function fleet() {
  const team = await provider();
  const releases = [
    await team.publish('fleet@1.0.0', fleetApi()),
    await team.publish('fleet@2.0.0', fleetApi(['parked', 'driving', 'towed'])),
  ];
  const options = { key: team.key, environment: 'production' };
  await deploy(await team.open(), 'fleet', '1.0.0', { ...options, at: '2025-01-01T00:00Z' });
  await deploy(await team.open(), 'fleet', '2.0.0', { ...options, at: '2025-02-01T12:00Z' });
  await team.ok('retire', 'fleet@1.0.0', '--env', 'production', '--at', '2025-02-01T12:00Z');
  return { ...team, releases };
}

export async function granted(team, file, actions, name = file) {
  const grantee = await createKey(join(team.cwd, `${file}.key`), name);
  await grantKey(await team.open(), { key: team.key, grantee, contracts: ['*'], actions });
  return grantee;
}

export function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export function edit(path, change) {
  writeFileSync(path, change(readFileSync(path, 'utf8')));
}

const servers = [];
afterAll(() => {
  for (const server of servers.splice(0)) server.close();
});

/** Serves `answer(body)` on loopback, and gives the address. */
export async function serve(answer) {
  const server = createServer(async (request, response) => {
    const { status = 200, headers = {}, body } = await answer(Buffer.concat(await request.toArray()));
    response.writeHead(status, headers).end(body);
  });
  servers.push(server);
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  return `http://127.0.0.1:${server.address().port}`;
}

/** A real RFC 3161 authority: `openssl ts` behind HTTP, below an intermediate certificate as public ones are. */
export async function timestampAuthority() {
  const cwd = scratch({
    serial: '01\n',
    'tsa.cnf': `[tsa]\ndefault_tsa = own\n[own]\nserial = serial\nsigner_cert = tsa.pem\nsigner_key = tsa.key
certs = middle.pem\nsigner_digest = sha256\ndefault_policy = 1.2.3.4\ndigests = sha256\nclock_precision_digits = 3\n`,
  });
  const openssl = async (line) => {
    const { code, stderr } = await run('openssl', line.split(' '), { cwd });
    if (code !== 0) throw new Error(stderr);
  };
  const certify = (name, more) =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.pem -subj /CN=${name} -days 1${more}`,
    );
  await certify('root', '');
  await certify('middle', ' -CA root.pem -CAkey root.key');
  await certify('tsa', ' -CA middle.pem -CAkey middle.key -addext extendedKeyUsage=critical,timeStamping');
  const reply = async (query) => {
    writeFileSync(join(cwd, 'query'), query);
    await openssl('ts -reply -config tsa.cnf -queryfile query -out reply');
    return { body: readFileSync(join(cwd, 'reply')) };
  };
  return { url: await serve(reply), certificate: join(cwd, 'root.pem'), reply };
}

/** Generates fleet@1.0.0 with the target "audit" into a consumer's folder, beside a key for its logs. */
export async function generatedFleet(team) {
  const cwd = scratch({ 'package.json': { type: 'module' } });
  await waybillOk(['add', 'fleet@1.0.0', '--targets', 'audit,server', '--registry', team.folder], { cwd });
  const signer = await createKey(join(cwd, 'log.key'));
  const entry = "export * from './generated/fleet/index.js'; export * from './generated/fleet/audit.js';";
  const bundle = join(cwd, 'sdk.mjs');
  await build({
    stdin: { contents: entry, resolveDir: cwd },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    outfile: bundle,
  });
  const sdk = await import(pathToFileURL(bundle).href);
  return { cwd, sdk, signer, key: readFileSync(join(cwd, 'log.key'), 'utf8') };
}
