// What `update` says of the move that it makes.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { update } from '../../src/index.js';
import { documentPath } from '../../src/registry/names.js';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';
import { noReefer } from './support.js';

const noTrucks = (document) => delete document.paths['/trucks'];

test.each([
  ['a slice', { operations: ['createLoad'], client: false }, ['enum-value-removed']],
  ['a slice that the breaks miss', { operations: ['getLoad'], client: false }, []],
  ['a slice that is pruned', { operations: ['getLoad', 'listTrucks'] }, ['operation-removed']],
  ['an expected document', { expects: 'api.json' }, ['enum-value-removed']],
])('lists the breaks that it takes %s past', async (_, config, rules) => {
  const team = await fleetTeam();
  const { cwd } = await consumerIn(team, 'tms', config, { 'api.json': fleet(noTrucks) });
  await team.publish(
    'fleet',
    fleet((document, schemas) => [noTrucks(document), noReefer(document, schemas)]),
  );
  const move = async () => (await update({ folder: cwd, latest: true, prune: true }))[0];
  expect((await move()).breaks?.map(({ rule }) => rule)).toEqual(rules);
  expect((await move()).breaks).toBeUndefined();
});

test('warns when the new version is not live where the consumer checks', async () => {
  const team = await fleetTeam();
  await team.ok('deploy', 'fleet@1.0.0', '--env', 'production');
  const tms = await consumerIn(team, 'tms', { client: false, against: 'env:production@*' });
  await team.publish('fleet', fleet(noReefer));
  expect(await tms.cli('update', '--latest')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/From 1.0.0 to 2.0.0, fleet has 1 change that can break your code:\n.*"reefer"/),
    stderr: 'warning: fleet@2.0.0 is not live in production, which you check against. Live there: 1.0.0\n',
  });
  expect((await tms.cli('update', 'fleet@1.0.0')).stderr).toBe('');
});

test('leaves a version whose document is lost, and says what it could not list', async () => {
  const team = await fleetTeam();
  const tms = await consumerIn(team, 'tms', { client: false });
  await team.publish('fleet', fleet(noReefer));
  rmSync(join(team.folder, documentPath(tms.read('waybill.lock').contracts.fleet.digest)));
  expect(await update({ folder: tms.cwd, latest: true })).toMatchObject([
    { version: '2.0.0', breaks: undefined, warnings: [expect.stringContaining('since 1.0.0 could not be listed')] },
  ]);
});
