import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll } from 'vitest';
import { generateSdk } from '../../src/codegen/generate.js';
import { loadSource } from '../../src/sources/load.js';
import { PROJECT, run, scratch, writeFiles } from './cli.js';

export const IDENTITY = { contract: 'test', version: '1.2.3', digest: `sha256:${'ab'.repeat(32)}` };

export function api(parts, openapi = '3.1.0') {
  return { openapi, info: { title: 'Test', version: '1.2.3' }, paths: {}, ...parts };
}

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema, rest = {}) => ({ description: '', content: { 'application/json': { schema } }, ...rest });
export const object = (properties, rest = {}) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  ...rest,
});

export async function freight() {
  return (await loadSource(join(PROJECT, 'examples/freight/contracts/v1.0.0.ts'))).document;
}

/** A consumer's project, with the SDK in sdk/. */
export async function writeSdk(document, options = {}) {
  const { files, warnings } = await generateSdk({ document, ...IDENTITY, ...options });
  const folder = scratch({ 'package.json': { type: 'module' } });
  writeFiles(join(folder, 'sdk'), Object.fromEntries(files));
  symlinkSync(join(PROJECT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return { folder, files, warnings };
}

export async function load(folder, module = 'index') {
  const outfile = join(folder, `${module}.cjs`);
  await build({
    entryPoints: [join(folder, `sdk/${module}.ts`)],
    bundle: true,
    format: 'cjs',
    external: ['zod'],
    outfile,
  });
  return createRequire(import.meta.url)(outfile);
}

/** The exports of a freshly generated SDK. */
export async function sdkFor(document, options = {}) {
  return load((await writeSdk(document, options)).folder);
}

const STRICT = `strict noUncheckedIndexedAccess exactOptionalPropertyTypes verbatimModuleSyntax noUnusedLocals noEmit
  noUnusedParameters erasableSyntaxOnly noImplicitReturns noImplicitOverride noPropertyAccessFromIndexSignature skipLibCheck`;

/** What the compiler has to say about a project: nothing, if it compiles. */
export async function compile(folder, options = {}, compiler = 'typescript-latest') {
  const strict = Object.fromEntries(STRICT.split(/\s+/).map((name) => [name, true]));
  const usual = { module: 'NodeNext', target: 'ES2022', lib: ['ES2022', 'DOM'], types: [] };
  writeFiles(folder, {
    'tsconfig.json': { compilerOptions: { ...strict, ...usual, ...options }, include: ['*.ts', 'sdk'] },
  });
  const { code, stdout, stderr } = await run(process.execPath, [join(PROJECT, 'node_modules', compiler, 'bin/tsc')], {
    cwd: folder,
  });
  return code === 0 ? '' : `exit ${code}\n${stdout}${stderr}`;
}

const cleanups = [];
afterAll(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

/** Serves a node:http listener on loopback until the test file ends, and gives its address. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  cleanups.push(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A server that keeps each request as it came. `answer(response, seen)` replies; the default is 204. */
export async function recorder(answer = (response) => response.writeHead(204).end()) {
  const seen = [];
  const baseUrl = await listen(async (request, response) => {
    const bytes = Buffer.concat(await request.toArray());
    seen.push({ method: request.method, url: request.url, headers: request.headers, bytes, body: bytes.toString() });
    answer(response, seen);
  });
  return { baseUrl, seen };
}

export function sendJson(response, status, body, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

/** Whether a test that needs this program can run. In CI it must, so a missing program fails there. */
export function canRun(command, args) {
  const isThere = spawnSync(command, args).status === 0;
  if (!isThere && !process.env.CI) console.warn(`Skipping the tests that need: ${command} ${args.join(' ')}`);
  return isThere || Boolean(process.env.CI);
}

/** Starts a Redis of its own that keeps nothing on disk, and gives its address. */
export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const redis = spawn('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', ''], {
    cwd: scratch(),
  });
  cleanups.push(() => redis.kill());
  await new Promise((resolve, reject) => {
    redis.stdout.on('data', (line) => /Ready to accept/.test(line) && resolve());
    redis.on('error', reject).on('exit', (code) => reject(new Error(`redis-server exited ${code}`)));
  });
  return `redis://127.0.0.1:${port}`;
}
