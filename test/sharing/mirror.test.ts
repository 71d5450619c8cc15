import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../harness/cli.js';
import { api, provider, snapshot } from '../harness/registry.js';

const fork = join(scratch(), 'fork');
let source;
let other;
beforeAll(async () => {
  [source, other] = [await provider(), await provider()];
  await source.publish('loads', api());
  await source.ok('mirror', fork);
  await source.ok('deploy', 'loads@1.0.0', '--env', 'there', '--registry', fork);
  await source.ok('deploy', 'loads@1.0.0', '--env', 'here');
  await source.publish('trucks', api());
});

test.each([
  ['another registry', () => other.folder],
  ['a fork', () => fork],
])('a mirror refuses a place that holds %s, and writes nothing there', async (_, target) => {
  const before = snapshot(target());
  expect((await source.cli('mirror', target())).code).toBe(3);
  expect(snapshot(target())).toEqual(before);
});
