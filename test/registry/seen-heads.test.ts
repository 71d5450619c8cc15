import { expect, test } from 'vitest';
import { LogReader } from '../../src/registry/logs/log-reader.js';

/** A log that gains `growth` entries after each read, all of which another process on this machine sees at once. */
function readerOf(length, seen, growth) {
  const state = { length, seen };
  const localNotes = { read: () => `${state.seen} hash-${state.seen}`, folder: 'notes' };
  const reader = new LogReader({ localNotes }, [], 'latest');
  reader.read = async () => {
    const entries = Array.from({ length: state.length }, (_, index) => ({ hash: `hash-${index + 1}` }));
    state.length += growth;
    state.seen += growth;
    return entries;
  };
  return reader;
}

test('a log that grows during every read is not taken for one that was rolled back', async () => {
  expect(await readerOf(3, 3, 1).readWithoutRewind('contracts/loads', 'id')).toHaveLength(4);
});

test('a log that stays shorter than it was seen is refused', async () => {
  await expect(readerOf(3, 4, 0).readWithoutRewind('contracts/loads', 'id')).rejects.toMatchObject({
    code: 'rolled-back',
  });
});
