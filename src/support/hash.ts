import { hash } from 'node:crypto';

/** In hex. For Node alone: code that also runs in a browser uses `digestOf` in bytes.ts. */
export function sha256(content: string | Uint8Array): string {
  return hash('sha256', content);
}
