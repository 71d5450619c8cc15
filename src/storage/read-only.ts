import { HttpStorage } from './http.js';
import type { Storage } from './storage.js';

/** Throws what a write to an HTTP registry would, before any work is done for it. */
export async function checkWritable({ location }: Pick<Storage, 'location'>): Promise<void> {
  if (/^https?:/.test(location)) await new HttpStorage(new URL(location), {}).create();
}
