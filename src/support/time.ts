// Times as people type them. Nothing here depends on the machine's zone or locale.
import { InputError } from './errors.js';

/** One instant, or a whole day in UTC. Both ends are included, as UTC times with milliseconds. */
export interface TimeSpan {
  first: string;
  last: string;
  wholeDay: boolean;
}

export const DAY = 86_400_000;
const EXAMPLES = 'Write it as 2026-03-04T14:30:00Z, "2026-03-04 14:30 -05:00", 2026-03-04, Unix seconds, or "now".';
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[t ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(.*))?$/;
const HTTP_DATE = /^(?:[a-z]{3}, )?(\d\d?) ([a-z]{3}) (\d{4})(?= |$)/;

function refusal(typed: string, reason: string, remedy = EXAMPLES): InputError {
  return new InputError('bad-time', `"${typed}" ${reason}`, { remedy });
}

function offsetMinutes(zone: string, typed: string): number {
  if (zone === '') {
    throw refusal(
      typed,
      'has no time zone, so it could mean any of a whole day of instants',
      'Add Z for UTC, or an offset such as -05:00.',
    );
  }
  if (/^(z|utc|gmt)$/.test(zone)) return 0;
  const [, sign, hours, minutes = '0'] = /^(?:utc|gmt)?([+-])(\d\d?)(?::?(\d\d))?(?: utc)?$/.exec(zone) ?? [];
  if (!sign || Number(hours) > 23 || Number(minutes) > 59) {
    throw refusal(
      typed,
      'does not end in a zone that has one meaning',
      'Use a 24-hour time, with Z for UTC or an offset such as -05:00.',
    );
  }
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function span(milliseconds: number, wholeDay: boolean, typed: string): TimeSpan {
  const first = new Date(milliseconds).toISOString();
  // Times are compared as text, which holds for four-digit years only.
  if (first.length !== 24) throw refusal(typed, 'is out of range');
  return { first, last: wholeDay ? new Date(milliseconds + DAY - 1).toISOString() : first, wholeDay };
}

function thousandths(fraction = ''): number {
  return Number(fraction.slice(0, 3).padEnd(3, '0'));
}

export function parseTime(typed: string): TimeSpan {
  const text = typed
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replaceAll('\u2212', '-')
    .replace(HTTP_DATE, (_, day: string, month: string, year: string) =>
      [year, String(MONTHS.indexOf(month) + 1).padStart(2, '0'), day.padStart(2, '0')].join('-'),
    );
  if (text === 'now') return span(Date.now(), false, typed);

  const seconds = /^@?(\d{9,10})(?:\.(\d+))?$/.exec(text);
  if (seconds) return span(Number(seconds[1]) * 1000 + thousandths(seconds[2]), false, typed);
  if (/^\d{12,13}$/.test(text)) return span(Number(text), false, typed);
  if (/^\d+$/.test(text)) throw refusal(typed, 'is neither Unix seconds (9 or 10 digits) nor milliseconds (12 or 13)');
  if (/^\d\d?[/.-]\d\d?[/.-]\d{2,4}\b/.test(text)) {
    throw refusal(typed, 'is ambiguous: some countries put the day first, and others the month');
  }

  const match = ISO.exec(text);
  if (!match) throw refusal(typed, 'is not a time');
  const [, year, month, day, hour, minute = '00', second = '00', fraction, zone = ''] = match;
  const local = `${year}-${month}-${day}T${(hour ?? '0').padStart(2, '0')}:${minute}:${second}.000Z`;
  if (new Date(local).toJSON() !== local) throw refusal(typed, 'is not on the calendar or the clock');
  if (hour === undefined) return span(Date.parse(local), true, typed);
  return span(Date.parse(local) + thousandths(fraction) - offsetMinutes(zone, typed) * 60_000, false, typed);
}

export function timeSpanOf(time: string | Date): TimeSpan {
  return parseTime(typeof time === 'string' ? time : String(time.toJSON()));
}

/** For something that happens at one moment, which a bare date does not give. */
export function instantOf(time: string | Date): string {
  const { first, wholeDay } = timeSpanOf(time);
  if (!wholeDay) return first;
  throw refusal(String(time), 'is a whole day, and this needs an instant', `Add the time and the zone: ${first}`);
}

const UNITS = { s: 1000, m: 60_000, h: 3_600_000, d: DAY, w: 7 * DAY };

/** A length of time such as 90m, 24h or "7 days", in milliseconds. */
export function parseDuration(typed: string): number {
  const form = /^(\d{1,6}(?:\.\d+)?) ?(s|m|h|d|w|(?:sec|second|min|minute|hour|day|week)s?)$/;
  const [, amount, unit = ''] = form.exec(typed.trim().toLowerCase()) ?? [];
  const milliseconds = Math.round(Number(amount) * UNITS[unit[0] as keyof typeof UNITS]);
  if (milliseconds > 0) return milliseconds;
  throw refusal(typed, 'is not a length of time', 'Write it as 90s, 30m, 24h, 7d or 2w.');
}
