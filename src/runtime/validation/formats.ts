// The string formats that take more than one regular expression. Dates and times follow RFC 3339.
// Generated code and Waybill's own validators both call these.

const DAY = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/;
const CLOCK = /^(\d\d):([0-5]\d):([0-5]\d|60)(?:\.\d+)?(z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/i;
/** What nearly every sender writes, in one pass: telemetry spends most of its time here. */
const USUAL_INSTANT =
  /^\d\d\d\d-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;

function dayExists(text: string): boolean {
  const day = (text.charCodeAt(8) - 48) * 10 + text.charCodeAt(9) - 48;
  if (day <= 28) return true;
  // The calendar repeats every 400 years, and Date.UTC misreads years below 100.
  const year = 2000 + (Number(text.slice(0, 4)) % 400);
  return day <= new Date(Date.UTC(year, Number(text.slice(5, 7)), 0)).getUTCDate();
}

export function isDate(text: string): boolean {
  return DAY.test(text) && dayExists(text);
}

export function isTime(text: string, needsZone = true): boolean {
  const [, hour, minute, second, zone, sign, zoneHour = 0, zoneMinute = 0] = CLOCK.exec(text) ?? [];
  if (hour === undefined || Number(hour) > 23 || (needsZone && !zone)) return false;
  if (second !== '60') return true;
  const offset = (Number(zoneHour) * 60 + Number(zoneMinute)) * (sign === '-' ? -1 : 1);
  // A leap second ends a day in UTC.
  return (Number(hour) * 60 + Number(minute) - offset + 1) % 1440 === 0;
}

export function isDateTime(text: string, needsZone = true): boolean {
  if (USUAL_INSTANT.test(text)) return dayExists(text);
  return isDate(text.slice(0, 10)) && /[t\s]/i.test(text.charAt(10)) && isTime(text.slice(11), needsZone);
}

/** Line breaks are allowed, as MIME and GitHub write them. */
export function isBase64(text: string): boolean {
  const joined = text.replace(/[\r\n]/g, '');
  return joined.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(joined);
}

export function isRegExp(text: string): boolean {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}

/** `reference` is the pattern of a URI reference, which a URI is when it has a scheme. */
export function isUri(text: string, reference: RegExp): boolean {
  return /^[a-z][a-z\d+.-]*:[^?#]/i.test(text) && !text.includes('"') && reference.test(text);
}
