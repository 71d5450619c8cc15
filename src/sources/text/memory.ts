// Node aborts when its heap is full, and nothing can catch that. So the need is estimated first.
import { InputError } from '../../support/errors.js';

const MIB = 2 ** 20;
// Bytes of heap that a build needs, a little above what real and very dense documents take.
const PER_BYTE = 6;
const PER_MARK = { json: 50, yaml: 250 };
/** The characters that start or separate values. */
const MARKS = { json: ',:[{', yaml: ',:[{\n' };

/** Repeats in a row count once: blank lines cost nothing, and the parser refuses endless brackets as too deep. */
function countOf(bytes: Uint8Array, mark: string): number {
  const code = mark.charCodeAt(0);
  let count = 0;
  for (let at = bytes.indexOf(code); at !== -1; at = bytes.indexOf(code, at + 1)) {
    count++;
    while (bytes[at + 1] === code) at++;
  }
  return count;
}

export async function checkMemoryFor(bytes: Uint8Array, syntax: 'json' | 'yaml', name: string): Promise<void> {
  if (bytes.length < MIB) return;
  const { heap_size_limit: limit, used_heap_size: used } = (await import('node:v8')).getHeapStatistics();
  const free = (limit - used) * 0.9;
  if (bytes.length * (PER_BYTE + PER_MARK[syntax]) < free) return;
  const marks = [...MARKS[syntax]].reduce((sum, mark) => sum + countOf(bytes, mark), 0);
  const needed = bytes.length * PER_BYTE + marks * PER_MARK[syntax];
  if (needed < free) return;
  const [need, have] = [needed, free].map((size) => Math.round(size / MIB));
  throw new InputError(
    'too-large',
    `${name}: this needs about ${need} MiB of memory, and Node's heap has ${have} free`,
    {
      remedy: `Run it with NODE_OPTIONS=--max-old-space-size=${Math.ceil((used + 2 * needed) / MIB / 512) * 512}`,
    },
  );
}
