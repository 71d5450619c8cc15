import type { Deployment } from '../publish/deployments.js';
import { lines } from '../report/table.js';
import { note, type Outcome } from './command.js';

export function noteLogAhead({ contract, recordedAt }: Deployment): void {
  if (recordedAt === undefined || Date.parse(recordedAt) <= Date.now()) return;
  note(
    `warning: the log of ${contract} is at ${recordedAt}, ahead of this machine's clock. If this clock is right, see: waybill verify`,
  );
}

export function outcomeOf(deployment: Deployment, state: string): Outcome {
  const { contract, version, environment, effectiveAt, afterTheFact, unchanged, replaced, live } = deployment;
  const subject = `${contract}@${version}`;
  const others = live.filter((each) => each !== version);
  const headline = unchanged
    ? `Nothing to do: ${subject} is live in ${environment} already.`
    : `${subject} ${state} in ${environment} from ${effectiveAt}${afterTheFact ? ' (recorded after the fact)' : ''}.`;
  return {
    json: deployment,
    text: () =>
      lines(
        headline,
        replaced.length > 0 && `It replaces ${replaced.join(', ')}.`,
        others.length > 0 && `Live there until retired: ${others.join(', ')}.`,
      ),
  };
}
