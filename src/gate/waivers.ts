import { type Project, placeOf } from '../consumer/project.js';
import type { ConsumerWaiver } from '../registry/entries/entry.js';
import type { GateFinding } from './result.js';

/** It holds to the end of its last day, in UTC. */
export function isInForce({ expires }: ConsumerWaiver, now: string): boolean {
  return now.slice(0, 10) <= expires;
}

/** Turns waived errors into warnings. Every waiver shows: on its finding, or as one of its own. */
export function withWaivers(project: Project, name: string, findings: GateFinding[], now: string): GateFinding[] {
  const waivers = project.contracts.get(name)?.waivers ?? [];
  const used = new Set<ConsumerWaiver>();
  const judged = findings.map((finding): GateFinding => {
    const waiver = waivers.find((each) => each.fingerprint === finding.fingerprint && isInForce(each, now));
    if (!waiver) return finding;
    used.add(waiver);
    return { ...finding, level: 'warning', waived: { reason: waiver.reason, expires: waiver.expires } };
  });
  const idle = waivers.flatMap((waiver, index): GateFinding[] => {
    if (used.has(waiver)) return [];
    const { fingerprint, reason, expires } = waiver;
    const [code, state] = isInForce(waiver, now)
      ? ['unused-waiver', `matches nothing in this check (it holds until ${expires})`]
      : ['expired-waiver', `expired after ${expires}`];
    const message = `the waiver for ${fingerprint} ${state}: ${reason}`;
    return [{ code, level: 'warning', message, places: [placeOf(project, 'config', name, 'waivers', index)] }];
  });
  return [...judged, ...idle];
}
