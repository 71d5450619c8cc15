// What pages are drawn from, and what they hand to the scripts in browser/.
import { type Diff, isBlocking, isSevere, type Level } from '../diff/engine/change.js';
import { member, type OpenApiDocument, textOf } from '../json/value.js';
import { operationsOf } from '../openapi/operations.js';
import type { Heads } from '../registry/entries/entry.js';
import type { Contract } from '../registry/state/contract.js';
import { counted } from '../support/text.js';

export interface Site {
  title: string;
  /** Where it will be published, ending in a slash. */
  url?: string;
  root: string;
}

/** A severe change that the policy or a waiver let pass is `excused`. */
export type Standing = Level | 'excused';
export const STANDINGS: readonly Standing[] = ['breaking', 'unproven', 'excused', 'compatible', 'docs'];
export type Tally = Partial<Record<Standing, number>>;

/** What other pages say of a version, kept between builds so that its document need not be read again. */
export interface VersionFacts {
  title: string;
  summary: string;
  operations: number;
  /** Absent for a first version, and when the comparison failed. */
  changes?: Tally;
  whyNotCompared?: string;
}

export interface ContractView {
  contract: Contract;
  /** By version. Disowned versions have none. */
  facts: Map<string, VersionFacts>;
}

/** The content of versions.json, highest version first. */
export interface VersionList {
  latest?: string;
  versions: { version: string; status: 'active' | 'deprecated' | 'yanked' }[];
}

/** The operations of each contract's latest version. */
export type SearchIndex = Record<string, string[]>;

/** What the lookup page knows before it has verified anything. */
export interface LookupSetup {
  /** The environments of each contract, to fill the form. */
  environments: Record<string, string[]>;
  /** The ends of the logs when the site was built, which shows a last entry that has gone since. */
  heads: Heads;
  /** Whether the registry is small enough to verify whole at every visit. */
  isSmall: boolean;
}

export function standingOf(change: Diff['changes'][number]): Standing {
  return isSevere(change.level) && !isBlocking(change) ? 'excused' : change.level;
}

export function tallyOf({ changes }: Diff): Tally {
  const tally: Tally = {};
  for (const standing of changes.map(standingOf)) tally[standing] = (tally[standing] ?? 0) + 1;
  return tally;
}

/** Such as "2 breaking". */
export function countsOf(tally: Tally): { standing: Standing; text: string }[] {
  const names = { excused: 'waived or exempt', docs: 'wording' } as Partial<Record<Standing, string>>;
  return STANDINGS.flatMap((standing) => {
    const name = names[standing] ?? standing;
    return tally[standing] ? [{ standing, text: counted(tally[standing], name, name) }] : [];
  });
}

const SUMMARY_LENGTH = 240;

/** The first paragraph of a Markdown description, as plain words. */
function firstParagraph(markdown: string): string {
  const paragraph = markdown.split(/\n\s*\n/).find((each) => !/^\s*(#.*)?\s*$/.test(each)) ?? '';
  return paragraph
    .slice(0, SUMMARY_LENGTH * 8)
    .replace(/^\s*#.*\n/, '')
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/\*\*|`/g, '');
}

export function describeDocument(name: string, document: OpenApiDocument): VersionFacts {
  const info = (key: string) => textOf(member(document.info, key))?.trim();
  const summary = (info('summary') || firstParagraph(info('description') ?? '')).replace(/\s+/g, ' ').trim();
  return {
    title: info('title') || name,
    summary: summary.length > SUMMARY_LENGTH ? `${summary.slice(0, SUMMARY_LENGTH).replace(/ \S*$/, '')}…` : summary,
    operations: operationsOf(document).length,
  };
}
