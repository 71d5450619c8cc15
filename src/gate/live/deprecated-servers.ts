// Warns a consumer when a live version that serves it is deprecated, whichever version it has locked.
import { readExpected } from '../../consumer/expected-document.js';
import { placeOf } from '../../consumer/project.js';
import { liveNow } from '../../registry/state/timeline.js';
import type { ConsumerUnderCheck } from '../compare.js';
import { readVersion } from '../documents.js';
import { liveDeprecationFinding } from '../release-status.js';
import type { GateFinding } from '../result.js';
import type { Target } from '../targets.js';
import { footprintOf, readLiveVersions, shareMajor, versionsServing } from './serving.js';

interface Live {
  version: string;
  environment: string;
}

/** In the environment that is checked: the consumer's own major, or else what answers its calls. */
async function servingAmong(subject: ConsumerUnderCheck, live: Live[]): Promise<Live[]> {
  const { project, config, locked } = subject;
  const own = live.filter((each) => shareMajor(locked, each));
  if (own.length > 0) return own;
  const { document } =
    config.expects === undefined
      ? await readVersion(subject, locked.version)
      : await readExpected(project.folder, config.expects);
  const footprint = footprintOf(locked.version, document, config);
  const versions = await readLiveVersions(
    subject,
    live.map(({ version }) => version),
  );
  const serving = new Set(
    footprint.uses.flatMap((use) => versionsServing(footprint, use, versions)).map(({ version }) => version),
  );
  return live.filter(({ version }) => serving.has(version));
}

/** Where the check names no environment, the live versions of the consumer's major count in all of them. */
export async function deprecatedServers(
  subject: ConsumerUnderCheck,
  targets: Target[],
  now: string,
): Promise<GateFinding[]> {
  const { project, contract, locked } = subject;
  const deprecated = contract.releases.filter((each) => each.deprecated && each !== locked);
  if (deprecated.length === 0) return [];
  const live = targets.flatMap(({ release: { version }, environment }) =>
    environment ? { version, environment } : [],
  );
  const serving =
    live.length > 0 ? await servingAmong(subject, live) : liveNow(contract).filter((each) => shareMajor(locked, each));
  return deprecated.flatMap((release) => {
    const environments = serving.flatMap(({ version, environment }) =>
      version === release.version ? environment : [],
    );
    if (environments.length === 0) return [];
    const places = [placeOf(project, 'config', contract.name)];
    return { ...liveDeprecationFinding(contract, release, environments, now), places };
  });
}
