import { createCheckpoint, deploy, lookup, setAside } from '../../src/index.js';
import { api, provider, withClock } from '../harness/registry.js';

export const entry = (number) => `contracts/loads/${String(number).padStart(8, '0')}.entry`;
export const checkpointFile = (number) => `checkpoints/${String(number).padStart(8, '0')}.entry`;
export const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000);

/** Made 100 hours ago: loads@1.0.0 and 1.1.0 are entries 1 and 2, and entry 3 deploys 1.0.0 to production. */
export function loadsTeam() {
  return withClock(-100, async () => {
    const team = await provider();
    const { key } = team;
    const steps = {
      deploy: async (version, more = {}) =>
        deploy(await team.open(), 'loads', version, { key, environment: 'production', ...more }),
      checkpoint: async (more = {}) => createCheckpoint(await team.open(), { key, ...more }),
      setAside: async (path, more = {}) => setAside(await team.open(), path, { key, reason: 'a slip', ...more }),
      contract: async () => (await team.open()).contract('loads'),
      lookup: async (at = 'now') => lookup(await steps.contract(), { at, environment: 'production' }),
      live: async (at = 'now') => (await steps.lookup(at)).versions.map(({ version }) => version),
    };
    await team.publish('loads', api());
    await team.publish('loads', api({ paths: ['trucks'] }));
    await steps.deploy('1.0.0');
    return { ...team, ...steps };
  });
}
