import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Registry } from '../../src/registry/registry.js';
import { PROJECT } from '../harness/cli.js';
import { mutatedBytes, SLOW_SEARCH } from '../harness/mutations.js';
import { snapshot } from '../harness/registry.js';

const texts = snapshot(join(PROJECT, 'test/fixtures/formats/registry-1/registry'));
const files = new Map(Object.entries(texts).map(([path, text]) => [path, Buffer.from(text)]));
const PACK = 'packs/contracts/yards/00000001-00000032.pack';

/** A host that cannot list, with one file changed there or in the cache, and without the files that `isGone` names. */
function hostWith(changed, bytes, { cached = false, isGone = (_) => false } = {}) {
  return new Registry({
    location: 'memory',
    read: async (path) => (isGone(path) ? undefined : path === changed && !cached ? bytes : files.get(path)),
    remembered: async (path) => (path === changed && cached ? bytes : undefined),
    list: async () => undefined,
  });
}

/** The second checkpoint saw the entry after the pack, so it goes with it. */
const isAfterPack = (path) =>
  path === 'checkpoints/00000002.entry' || (path.startsWith('contracts/yards/') && path.slice(-14, -6) > '00000032');

test.each([
  ['on the host', {}],
  ['in the cache', { cached: true }],
  ['at the end of its log', { isGone: isAfterPack }],
])('a mutated pack %s changes nothing that is read', async (_, options) => {
  const read = async (bytes) => JSON.stringify(await hostWith(PACK, bytes, options).contract('yards'));
  const whole = await read(undefined);
  expect(JSON.parse(whole).entries.length).toBeGreaterThanOrEqual(32);
  await fc.assert(
    fc.asyncProperty(mutatedBytes(files.get(PACK)), async (bytes) => (await read(bytes)) === whole),
    SLOW_SEARCH,
  );
});

test('a mutated index file hides at most its own contract', async () => {
  const [path] = [...files].find(([each, bytes]) => each.startsWith('index/') && String(bytes) === 'yards\n');
  await fc.assert(
    fc.asyncProperty(mutatedBytes(files.get(path)), async (bytes) => {
      const names = (await hostWith(path, bytes).contracts()).map(({ name }) => name);
      expect(names.filter((name) => name !== 'yards')).toEqual(['loads', 'trucks']);
    }),
    SLOW_SEARCH,
  );
});
