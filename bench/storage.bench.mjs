// Requests and time for one contract with 10,000 entries, alone and among 1,000 contracts.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { loadKey, loadRelease, mirror, openRegistry, publish } from '../dist/index.js';
import { largeRegistry } from './support/large-registry.mjs';
import { measure, scratch, show, target, WAYBILL } from './support/measure.mjs';

const parent = scratch();
const { folder, keyFile, names } = await largeRegistry(parent, { entries: 10_000 });
const [name] = names;
const registry = await openRegistry(folder);
await mirror(registry, folder);

const traffic = { requests: 0, bytes: 0 };
const host = createServer((request, response) => {
  traffic.requests++;
  try {
    const bytes = readFileSync(join(folder, request.url));
    traffic.bytes += bytes.length;
    response.end(bytes);
  } catch {
    response.writeHead(404).end();
  }
});
await once(host.listen(0, '127.0.0.1'), 'listening');

const cwd = join(parent, 'consumer');
mkdirSync(cwd);
async function requestsOf(cache, ...args) {
  Object.assign(traffic, { requests: 0, bytes: 0 });
  const env = { ...process.env, NO_PROXY: '127.0.0.1', WAYBILL_CACHE: cache };
  await promisify(execFile)(WAYBILL[0], [WAYBILL[1], ...args], { cwd, env });
  return traffic.requests;
}
await requestsOf(scratch(), 'add', `${name}@1.0.0`, '--registry', `http://127.0.0.1:${host.address().port}`);

async function measureAmong(contracts) {
  const cache = scratch();
  target(`among ${contracts}: requests of a cold check`, await requestsOf(cache, 'check'), { atMost: 100 });
  console.log(`  downloaded: ${traffic.bytes} bytes`);
  target(`among ${contracts}: requests of a warm check`, await requestsOf(cache, 'check'), { atMost: 6 });
  const lookup = measure([...WAYBILL, 'lookup', name, '--env', 'site-1', '--registry', folder], { runs: 5 });
  show('lookup in a folder', lookup);
  target(`among ${contracts}: seconds of a lookup`, lookup.seconds, { atMost: 1 });
}

await measureAmong(1);
const [key, source] = [await loadKey(keyFile), await loadRelease(registry, `${name}@1.0.0`)];
for (let other = 2; other <= 1000; other++) await publish(registry, `contract-${other}`, source, { key, lint: false });
await measureAmong(1000);
host.close();
