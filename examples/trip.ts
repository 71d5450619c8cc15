// npx tsx examples/trip.ts: the carrier and the TMS on two loopback ports, and one load from tender to delivery.
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../generated/freight/index.js';
import { Carrier } from './freight/carrier.js';
import { createProvider } from './freight/provider.js';
import { sampleLoad } from './freight/samples.js';
import { sendEvent } from './freight/send-event.js';
import { listen } from './listen.js';
import { eventEndpoint } from './tms/endpoints.js';
import { Tms } from './tms/tms.js';

const [token, secret] = [crypto.randomUUID(), crypto.randomUUID()];

const carrier = new Carrier();
const client = createClient({ baseUrl: await listen(createProvider(carrier, token)), auth: { bearerToken: token } });
const tms = new Tms(client, ({ request, status }) => console.log(`${request.reference} is ${status}`));
const eventsUrl = await listen(eventEndpoint(tms, secret));
carrier.onEvent = (event) => sendEvent(event, eventsUrl, secret);

const load = await tms.book(sampleLoad('LOAD-48213'));
while (!load.proofOfDelivery) {
  await sleep(300);
  carrier.drive();
}
console.log(`The proof of delivery is at ${load.proofOfDelivery}`);
process.exit();
