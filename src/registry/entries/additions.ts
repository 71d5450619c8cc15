// What format 1 gained after its first release. An older reader refuses a log that holds any of it, so the command that
// writes a log's first such entry says so. A new member of `info` needs no line here.
import type { Entry, LogEvent } from './entry.js';

/** Each name completes "a Waybill that knows …". */
const ADDITIONS: { name: string; isIn(event: LogEvent): boolean }[] = [
  { name: 'labels, commits and notes', isIn: (event) => 'info' in event && event.info !== undefined },
];

export interface UpgradeNotice {
  /** What this entry is the first in its log to use, of all that older readers refuse. Absent when there is nothing. */
  readersMustKnow?: string[];
}

export function upgradeNoticeFor(event: LogEvent, earlier: Entry[]): UpgradeNotice {
  const firstUses = ADDITIONS.filter(({ isIn }) => isIn(event) && !earlier.some(({ body }) => isIn(body)));
  return firstUses.length > 0 ? { readersMustKnow: firstUses.map(({ name }) => name) } : {};
}
