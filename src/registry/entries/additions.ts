// What format 1 gained after its first release. An older reader refuses a log that holds any of it, so the command that
// writes a log's first such entry says so. A new member of `info` needs no line here.
import { hasDirectedLevel } from '../../diff/engine/levels.js';
import { exemptsOperations, hasWait, type Policy } from '../../diff/engine/policy.js';
import type { Slice } from '../../openapi/slices/slice.js';
import type { Entry, LogEvent } from './entry.js';

function inPolicy(test: (policy: Policy) => boolean): (event: LogEvent) => boolean {
  return (event) => event.kind === 'policy' && test(event.compatibility);
}

/** The fields of a registered slice that older readers do not know. The slice may be malformed. */
export function laterSliceFields(slice: Slice | null): string[] {
  return (['sends', 'errorFields', 'readers'] as const).filter((field) => slice?.[field] !== undefined);
}

/** Each name completes "a Waybill that knows …". */
const ADDITIONS: { name: string; isIn(event: LogEvent): boolean }[] = [
  { name: 'entries that are set aside', isIn: ({ kind }) => kind === 'set-aside' },
  { name: 'imported releases', isIn: (event) => event.kind === 'publish' && event.imported !== undefined },
  { name: 'labels, commits and notes', isIn: (event) => 'info' in event && event.info !== undefined },
  { name: 'full slices', isIn: (event) => event.kind === 'register' && laterSliceFields(event.slice).length > 0 },
  { name: 'tolerant readers', isIn: inPolicy(({ readers }) => readers !== undefined) },
  { name: 'levels for one direction', isIn: inPolicy(({ levels }) => hasDirectedLevel(levels)) },
  { name: 'exemptions by path, tag or x-internal', isIn: inPolicy(exemptsOperations) },
  { name: 'removal after deprecation', isIn: inPolicy(hasWait) },
];

export interface UpgradeNotice {
  /** What this entry is the first in its log to use, of all that older readers refuse. Absent when there is nothing. */
  readersMustKnow?: string[];
}

export function upgradeNoticeFor(event: LogEvent, earlier: Entry[]): UpgradeNotice {
  const firstUses = ADDITIONS.filter(({ isIn }) => isIn(event) && !earlier.some(({ body }) => isIn(body)));
  return firstUses.length > 0 ? { readersMustKnow: firstUses.map(({ name }) => name) } : {};
}
