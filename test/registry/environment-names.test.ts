import { expect, test } from 'vitest';
import { similarEnvironmentHint } from '../../src/registry/state/environment-names.js';
import { consumerIn, fleet, fleetTeam } from '../harness/consumer.js';

test.each([
  ['prod', 'production', true],
  ['prd', 'production', true],
  ['stg', 'staging', true],
  ['stage', 'staging', true],
  ['dev', 'development', true],
  ['eu-prod', 'eu_production', true],
  ['prodution', 'production', true],
  ['preprod', 'prod', false],
  ['prod', 'preproduction', false],
  ['prod2', 'production', false],
  ['prod-eu', 'production', false],
  ['sandbox', 'staging', false],
])('%s beside %s: %s', (left, right, isSimilar) => {
  expect(similarEnvironmentHint(left, [right]) !== '').toBe(isSimilar);
  expect(similarEnvironmentHint(right, [left]) !== '').toBe(isSimilar);
});

test('each command that is given a short name points to the long one', async () => {
  const team = await fleetTeam();
  await team.publish('billing', fleet());
  const tms = await consumerIn(team, 'tms', { client: false });
  const said = async (line, who = team) => {
    const { stdout, stderr } = await who.cli(...line.split(' '));
    return /Did you mean "(\w+)"/.exec(stdout + stderr)?.[1];
  };
  expect(await said('register --name tms --env production', tms)).toBeUndefined();
  expect(await said('deploy fleet@1.0.0 --env prd')).toBe('production');
  expect(await said('deploy fleet@1.0.0 --env staging')).toBeUndefined();
  expect(await said('can-i-deploy fleet@1.0.0 --env stg')).toBe('staging');
  expect(await said('retire fleet@1.0.0 --env stg')).toBe('staging');
  expect(await said('check --against env:stg', tms)).toBe('staging');
  expect(await said('deploy billing@1.0.0 --env stage')).toBe('staging');
  expect(await said('register --name tms --env stg', tms)).toBe('staging');
  expect(await said('register --name yard --env stg', tms)).toBeUndefined();
});
