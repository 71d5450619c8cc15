// Every time in a registry is its signer's claim, and times in a log never go back. So one fast clock could block later
// writers, or force wrong times on them. These rules limit the damage to that one entry.
import { InputError } from '../../support/errors.js';
import type { Entry } from '../entries/entry.js';
import { hasEffect, type JudgedEntry } from '../trust/authority.js';

/** How far two honest clocks may differ. */
export const CLOCK_TOLERANCE = 5 * 60_000;
/** How far ahead a contract's log may be before writers refuse to follow it. */
export const MAX_LEAD = 86_400_000;
const MAX_WAIT = 3000;

export function isInFuture(time: string, tolerance = CLOCK_TOLERANCE): boolean {
  return Date.parse(time) - Date.now() > tolerance;
}

/** Now, but never before `previous`. */
export function timeAfter(previous: Entry | undefined): string {
  const now = new Date().toISOString();
  return previous && previous.body.time > now ? previous.body.time : now;
}

/** Either this machine's clock is slow, or that of the entry's signer was fast. */
export function aheadOfClock({ path }: Entry, time: string): InputError {
  const problem = `${path} claims the time ${time}, and this machine's clock says ${new Date().toISOString()}`;
  return new InputError('clock-behind', problem, {
    remedy: `If this clock is wrong, set it. If the entry is, wait until then, or have a root run: waybill set-aside ${path} --reason 'wrong clock'`,
  });
}

/** The time for a log's next entry. Waits out a lead of a few seconds, follows one up to `maxLead`, and else throws. */
export async function nextTime(entries: JudgedEntry[], maxLead: number): Promise<string> {
  const previous = entries.findLast((entry) => hasEffect(entry) && entry.body.kind !== 'set-aside');
  if (previous) {
    const lead = Date.parse(previous.body.time) - Date.now();
    if (lead > maxLead) throw aheadOfClock(previous, previous.body.time);
    if (lead > 0 && lead <= MAX_WAIT) await new Promise((resume) => setTimeout(resume, lead + 1));
  }
  return timeAfter(previous);
}
