import { Carrier } from '../../examples/freight/carrier.js';
import { createProvider } from '../../examples/freight/provider.js';
import { addExampleShipment } from '../../examples/freight/samples.js';
import { toNodeListener } from '../../generated/freight/index.js';
import { listen } from './sdk.js';

export const TOKEN = 'example-token';

/**
 * Serves the example provider (freight 2.0.0) on loopback until the test file ends. Trucks move only on
 * `carrier.drive()`. `around(request, serve)` stands between the socket and the router, to plant a fault.
 */
export async function startExampleProvider(around = (request, serve) => serve(request)) {
  const carrier = new Carrier();
  addExampleShipment(carrier);
  const serve = createProvider(carrier, TOKEN);
  return { carrier, url: await listen(toNodeListener(async (request) => around(request, serve))) };
}
