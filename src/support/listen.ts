import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from './errors.js';

export interface ListenOptions {
  /** By default 127.0.0.1. */
  host?: string;
  /** By default any free one. */
  port?: number;
}

export function originOf(host: string): string {
  return `http://${host.includes(':') ? `[${host}]` : host}`;
}

/** @internal Its types are Node's, which a user of the library need not have. */
export async function listen(
  listener: RequestListener,
  { host = '127.0.0.1', port = 0 }: ListenOptions,
): Promise<{ url: string; close(): Promise<void> }> {
  const server = createServer(listener);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    throw new InputError('cannot-listen', `cannot listen on ${host}:${port}: ${messageOf(cause)}`, {
      remedy: 'Choose another --port.',
      cause,
    });
  }
  return {
    url: `${originOf(host)}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
