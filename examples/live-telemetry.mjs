// npx tsx examples/live-telemetry.mjs: serves freight 2.1.0 on loopback, and follows one truck until it arrives.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { generateSdk, loadSource } from '../dist/index.js';
import { Carrier } from './freight/carrier.js';
import { createProvider } from './freight/provider.js';
import { addExampleShipment } from './freight/samples.js';
import { listen } from './listen.js';

// This version is not in the registry, so its SDK is made here.
const folder = mkdtempSync(join(tmpdir(), 'waybill-telemetry-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const { document } = await loadSource(join(import.meta.dirname, 'freight/contracts/v2.1.0.ts'));
const identity = { contract: 'freight', version: '2.1.0', digest: 'unpublished' };
const { files } = await generateSdk({ document, ...identity, targets: ['server'] });
for (const [path, text] of [...files, ['package.json', '{ "type": "module" }']]) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}
const { createClient, createServer, orThrow, sendCommand } = await import(pathToFileURL(join(folder, 'index.ts')));
const { watchTelemetryStream } = await import(pathToFileURL(join(folder, 'streams.ts')));

const token = crypto.randomUUID();
const carrier = new Carrier();
addExampleShipment(carrier);
const baseUrl = await listen(createProvider(carrier, token, createServer));
const client = createClient({ baseUrl, auth: { bearerToken: token } });

const readings = await orThrow(watchTelemetryStream(client, { path: { truckId: 'trk_7k2m9x4q' } }));
await orThrow(sendCommand(client, { path: { shipmentId: 'shp_7k2m9x4q' }, body: { type: 'RESUME' } }));
let hasLeft = false;
for await (const { data } of readings) {
  console.log(`${data.vehicleState} at ${data.position.latitude}, ${data.position.longitude}`);
  if (hasLeft && data.speedMps === 0) break;
  hasLeft = data.speedMps > 0;
  carrier.drive();
}
process.exit();
