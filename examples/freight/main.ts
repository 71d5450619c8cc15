// npx tsx examples/freight/main.ts. The settings are in ../README.md.
import { listen } from '../listen.js';
import { Carrier } from './carrier.js';
import { createProvider } from './provider.js';
import { addExampleShipment } from './samples.js';
import { sendEvent } from './send-event.js';

const { PORT = '8080', CARRIER_TOKEN = 'example-token', WEBHOOK_SECRET = 'example-secret', WEBHOOK_URL } = process.env;

const carrier = new Carrier();
addExampleShipment(carrier);
if (WEBHOOK_URL) carrier.onEvent = (event) => sendEvent(event, WEBHOOK_URL, WEBHOOK_SECRET).catch(console.error);
setInterval(() => carrier.drive(), 1_000);

console.log(`The carrier is at ${await listen(createProvider(carrier, CARRIER_TOKEN), Number(PORT))}`);
