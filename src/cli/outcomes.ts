// The results that several commands print alike.
import type { Installation } from '../consumer/install.js';
import type { Deployment } from '../publish/deployments.js';
import type { Receipt } from '../registry/logs/append.js';
import { lines } from '../report/table.js';
import { counted } from '../support/text.js';
import { type Outcome, warn } from './command.js';

function installationText(installation: Installation): string {
  const { contract, version, previousVersion, latest, output, files, root, firstUse, becameTolerant } = installation;
  const move = previousVersion && previousVersion !== version ? ` (was ${previousVersion})` : '';
  return lines(
    files.length === 0
      ? `Locked ${contract}@${version}${move}.`
      : `Generated ${contract}@${version}${move} into ${output}/ (${counted(files.length, 'file')}).`,
    becameTolerant !== undefined &&
      `You read it as a tolerant reader${becameTolerant === 'policy' ? ', as its policy says (--readers strict declines)' : ''}. An Action that is pinned to an older Waybill must be upgraded.`,
    firstUse && `Pinned the root ${root}. Compare it with the one that the provider gave you.`,
    latest !== undefined &&
      latest !== version &&
      `The latest is ${latest}. Move to it with: waybill update ${contract} --latest`,
  );
}

export function installationsText(installations: Installation[]): () => string {
  warn(installations.flatMap(({ warnings }) => warnings));
  return () => installations.map(installationText).join('\n');
}

export function noteLogAhead({ contract, recordedAt }: Deployment): void {
  if (recordedAt === undefined || Date.parse(recordedAt) <= Date.now()) return;
  warn(
    `the log of ${contract} is at ${recordedAt}, ahead of this machine's clock. If this clock is right, see: waybill verify`,
  );
}

export function deploymentText(deployment: Deployment, state: string): string {
  const { contract, version, environment, effectiveAt, afterTheFact, unchanged, replaced, live } = deployment;
  const subject = `${contract}@${version}`;
  const others = live.filter((each) => each !== version);
  const headline = unchanged
    ? `Nothing to do: ${subject} is live in ${environment} already.`
    : `${subject} ${state} in ${environment} from ${effectiveAt}${afterTheFact ? ' (recorded after the fact)' : ''}.`;
  return lines(
    headline,
    replaced.length > 0 && `It replaces ${replaced.join(', ')}.`,
    others.length > 0 && `Live there until retired: ${others.join(', ')}.`,
  );
}

type NamedRelease = { contract: string; version: string };

export function noticeText({ contract, version }: NamedRelease, state: string, entry: string | undefined): string {
  const subject = `${contract}@${version}`;
  return entry ? `${subject} is ${state}, in ${entry}.` : `Nothing to do: ${subject} is ${state} already.`;
}

export function noticeOutcome(release: NamedRelease, state: string, receipt: Receipt | undefined): Outcome {
  return {
    json: { ...release, unchanged: !receipt, ...receipt },
    text: () => noticeText(release, state, receipt?.entry),
  };
}
