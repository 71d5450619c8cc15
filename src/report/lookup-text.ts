import type { LiveVersion, Lookup } from '../audit/lookup.js';
import { describeStatus, signerNames } from '../registry/describe.js';
import type { DeploymentRecord } from '../registry/timeline.js';
import { lines } from './table.js';

function recordText({ entry, signers, afterTheFact, recordedAt }: DeploymentRecord): string {
  return `${entry}, signed by ${signerNames(signers)}${afterTheFact ? `, recorded after the fact at ${recordedAt}` : ''}`;
}

function versionLines(contract: string, live: LiveVersion): (string | false)[] {
  const status = describeStatus(live);
  return [
    `${contract}@${live.version} in ${live.environment}, from ${live.from} ${live.until ? `until ${live.until}` : 'and still live'}`,
    `  digest     ${live.digest}`,
    `  published  ${live.published.entry}, signed by ${signerNames(live.published.signers)}`,
    `  deployed   ${recordText(live.started)}`,
    live.ended !== undefined && `  ended      ${recordText(live.ended)}`,
    status !== '' && `  now        ${status}`,
  ];
}

export function lookupText({ contract, at, environment, versions, environments }: Lookup): string {
  const when = at.wholeDay ? `on ${at.first.slice(0, 10)} (that whole day in UTC)` : `at ${at.first}`;
  if (versions.length > 0) return lines(`Live ${when}:`, ...versions.flatMap((live) => versionLines(contract, live)));
  const isUnknown = environment !== undefined && !environments.includes(environment);
  return lines(
    `No version of ${contract} was live${environment === undefined ? '' : ` in ${environment}`} ${when}.`,
    environments.length === 0
      ? 'Published is not live, and no deploy was ever recorded. See: waybill deploy --help'
      : isUnknown && `Deploys were recorded for: ${environments.join(', ')}.`,
  );
}
