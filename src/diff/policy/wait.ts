// When something deprecated may go. Each release that deprecates it promises a time, and the latest promise holds.

import type { Json } from '../../json/value.js';
import { InputError } from '../../support/errors.js';
import { briefly } from '../../support/text.js';
import { DAY, parseTime } from '../../support/time.js';
import type { Deprecation } from '../engine/change.js';
import type { Policy } from '../engine/policy.js';

/** A release in which something is deprecated. */
export interface Notice {
  version: string;
  /** The signed time of its entry. */
  time: string;
  /** Consumers may have seen it, so its promise holds. It was taken back, so it starts no wait. */
  isYanked: boolean;
  /** Each different `x-sunset` that it gives the thing. Undefined for none. */
  sunsets: (Json | undefined)[];
}

type Wait = Omit<Deprecation, 'what'>;

const NO_SUNSET = 'it has no x-sunset, and the policy has no grace period';

/** A date means the end of that day in UTC. "now" is refused, since a verdict must be the same later. */
function timeOfSunset(sunset: Json | undefined): string | undefined {
  try {
    return typeof sunset === 'string' && /\d/.test(sunset) ? parseTime(sunset).last : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function whyUnreadable(sunsets: Notice['sunsets']): string | undefined {
  const unreadable = sunsets.find((sunset) => sunset !== undefined && timeOfSunset(sunset) === undefined);
  if (unreadable === undefined) return undefined;
  return `its x-sunset ${briefly(unreadable)} is neither a date such as 2027-03-31 nor a time with its zone`;
}

function whyNoPromise(sunset: Json | undefined): string {
  return sunset === undefined ? NO_SUNSET : `its x-sunset ${briefly(sunset)} had passed when it was published`;
}

function latest(times: (string | undefined)[]): string | undefined {
  return times
    .filter((time) => time !== undefined)
    .sort()
    .at(-1);
}

/** Two files show what the older one says, and not since when it has said so. */
export function waitWithoutHistory(sunsets: Notice['sunsets'], { graceDays, removeAfterSunset }: Policy): Wait {
  if (!removeAfterSunset || sunsets.includes(undefined)) {
    return { whyNotRemovable: graceDays ? 'only a registry can show that the grace period has passed' : NO_SUNSET };
  }
  const whyNotRemovable = whyUnreadable(sunsets);
  return whyNotRemovable ? { whyNotRemovable } : { removableAfter: latest(sunsets.map(timeOfSunset)) };
}

/** `notices` are releases in a row, the highest version first. */
export function waitAfterNotices(notices: Notice[], { graceDays, removeAfterSunset }: Policy): Wait {
  const offered = notices.filter(({ isYanked }) => !isYanked);
  const [last] = offered;
  if (!last) return { whyNotRemovable: 'the last release to have it was yanked, or did not mark it as deprecated' };
  const first = offered.reduce((earliest, each) => (each.time <= earliest.time ? each : earliest));
  const since = { version: first.version, time: first.time };
  const endOfGrace = graceDays ? new Date(Date.parse(first.time) + graceDays * DAY).toISOString() : undefined;

  const promiseOf = (written: Json | undefined): string | undefined => {
    const sunset = timeOfSunset(written);
    const wasAnnounced = offered.some(
      ({ time, sunsets }) => sunset !== undefined && time < sunset && sunsets.map(timeOfSunset).includes(sunset),
    );
    if (removeAfterSunset && wasAnnounced) return sunset;
    return endOfGrace && latest([endOfGrace, sunset]);
  };
  const unmet = last.sunsets.filter((sunset) => promiseOf(sunset) === undefined);
  const whyNotRemovable = whyUnreadable(last.sunsets) ?? unmet.map(whyNoPromise)[0];
  if (whyNotRemovable) return { since, whyNotRemovable };
  const written = [...new Set(notices.flatMap(({ sunsets }) => sunsets))];
  return { since, removableAfter: latest([...written.map(timeOfSunset), ...written.map(promiseOf)]) };
}
