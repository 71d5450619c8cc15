import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type FetchHandler, toNodeListener } from '../generated/freight/index.js';

/** Serves on loopback, and gives the address. Port 0 takes any that is free. */
export async function listen(handler: FetchHandler, port = 0): Promise<string> {
  const server = createServer(toNodeListener(handler)).listen(port, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
