// The fuzz tests mutate good input for each of Waybill's own parsers. FUZZ_RUNS=20000 FUZZ_SEED=7 searches further.
import fc from 'fast-check';
import { WaybillError } from '../../src/support/errors.js';

export const SEARCH = { numRuns: Number(process.env.FUZZ_RUNS ?? 200), seed: Number(process.env.FUZZ_SEED ?? 1) };

/** For input that takes a process, or a whole folder, to check. */
export const SLOW_SEARCH = { ...SEARCH, numRuns: Math.ceil(SEARCH.numRuns / 5) };

/** The result, or undefined after a clear refusal. Any other failure fails the test. */
export async function unlessRefused(attempt) {
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof WaybillError) return undefined;
    throw error;
  }
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0\n\r "\\{}[],:-+.019=/')));

/** `original` with a few runs of bytes replaced, cut or repeated. Never `original` itself. */
export function mutatedBytes(original) {
  const edit = fc.record({
    at: fc.noBias(fc.nat(original.length)),
    cut: fc.oneof(fc.nat(2), fc.nat(original.length)),
    insert: fc.array(byte, { maxLength: 4 }),
    repeat: fc.oneof(fc.constant(0), fc.nat(80)),
  });
  const apply = (bytes, { at, cut, insert, repeat }) =>
    Buffer.concat([bytes.subarray(0, at + repeat), Buffer.from(insert), bytes.subarray(at + cut)]);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce(apply, Buffer.from(original)))
    .filter((bytes) => !bytes.equals(original));
}

function pathsIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]);
}

/** `original` with one member removed, renamed or given another value, which may come from elsewhere in it. */
export function mutatedJson(original) {
  const paths = pathsIn(original);
  const at = (root, path) => path.reduce((value, key) => value[key], root);
  const awkward = fc.constantFrom('__proto__', 'constructor', 'toString', '', '..', 'trust', 0, -1, 2 ** 53, 1e21);
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    awkward,
    fc.constantFrom(...paths.map((path) => at(original, path))),
  );
  return fc
    .tuple(fc.noBias(fc.constantFrom(...paths)), fc.constantFrom('remove', 'rename', 'set', 'set'), value)
    .map(([path, how, next]) => {
      const copy = structuredClone(original);
      const [holder, key] = [at(copy, path.slice(0, -1)), path.at(-1)];
      if (how === 'set') holder[key] = next;
      else {
        const name = typeof next === 'string' ? next : JSON.stringify(next);
        if (how === 'rename' && !Array.isArray(holder))
          Object.defineProperty(holder, name, { value: holder[key], enumerable: true, configurable: true });
        delete holder[key];
      }
      return copy;
    });
}
