import { expect, test } from 'vitest';
import { api, provider, snapshot } from '../harness/registry.js';

test('deprecate takes a range, and writes one ordinary entry for each version', async () => {
  const team = await provider();
  for (const title of ['1.0.0', '1.0.1', '1.1.0-rc.1', '1.1.0', '2.0.0-rc.1', '2.0.0']) {
    await team.publish(`loads@${title}`, api({ title }));
  }
  await team.ok('yank', 'loads@1.0.1', '--reason', 'wrong');
  const before = snapshot(team.folder);
  for (const [line, problem] of [
    ['loads@3.x', 'no version on offer that matches'],
    ['loads@latest', 'not a version or a range'],
    ['loads@1.0.0+b5', 'is not a version'],
    ['loads@1.x --successor 1.1.0', 'cannot be the successor'],
    ['loads@1.x --sunset soon', 'soon'],
  ]) {
    expect(await team.cli('deprecate', ...line.split(' '))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(problem),
    });
  }
  expect(snapshot(team.folder)).toEqual(before);

  await team.ok('deprecate', 'loads@1.0.0', '--successor', '2.0.0');
  const { versions } = (await team.ok('deprecate', 'loads@<2.0.0', '--successor', '2.0.0', '--format', 'json')).json();
  expect(versions).toMatchObject([
    { version: '1.0.0', unchanged: true },
    { version: '1.1.0-rc.1', unchanged: false },
    { version: '1.1.0', unchanged: false },
  ]);
  const { releases } = await (await team.open()).currentContract('loads');
  expect(releases.filter(({ deprecated }) => deprecated?.successor === '2.0.0')).toHaveLength(3);
});
