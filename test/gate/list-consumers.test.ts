import { expect, test } from 'vitest';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';

test('a provider lists its consumers, and what each uses', async () => {
  const team = await fleetTeam();
  expect((await team.ok('consumers', 'fleet')).stdout).toContain('No consumer is registered');
  const register = (consumer, slice, more = {}) =>
    team.forge('contracts/fleet', { kind: 'register', consumer, version: '1.0.0', slice, ...more }, [team.key]);
  const slice = {
    operations: ['createLoad', 'getLoad'],
    webhooks: ['loadMoved'],
    messages: ['Ping'],
    fields: { getLoad: ['id', 'origin.city'], loadMoved: [] },
    errorFields: { createLoad: [] },
    sends: { createLoad: { 'body.equipment': ['dry'] } },
  };
  await register('tms', slice, { environment: 'production' });
  await register('tms', {});
  await register('billing', { operations: ['getInvoice'] });
  const expected = fleet((document) => delete document.paths['/loads']);
  const yard = await consumerIn(team, 'yard', { expects: 'api.json' }, { 'api.json': expected });
  await yard.cli('register', '--name', 'yard');

  const { stdout } = await team.ok('consumers', 'fleet');
  expect(stdout).toContain(`
  createLoad
    reads in errors: nothing
    sends: body.equipment ("dry")
  getLoad
    reads: id, origin.city
  webhook loadMoved
    reads: nothing
  message Ping
`);
  expect(stdout).toMatch(
    /^billing.*\n.*cannot be used[\s\S]*the whole contract[\s\S]*GET \/trucks[\s\S]*4 registrations/,
  );
  expect(
    (await team.ok('consumers', 'fleet', '--env', 'production', '--format', 'json')).json().consumers,
  ).toMatchObject([
    { consumer: 'billing', error: { code: 'unknown-operation' } },
    { consumer: 'tms', environment: 'production', slice },
    { consumer: 'yard', slice: { operations: ['GET /loads/{id}', 'GET /trucks'], webhooks: ['loadMoved'] } },
  ]);
  expect(await team.cli('consumers', 'fleet', '--env', 'prod')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "production"?'),
  });
  expect((await team.ok('list', 'fleet')).stdout).toContain('Consumers: billing, tms, yard.');
});
