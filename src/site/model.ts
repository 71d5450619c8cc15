// What pages are drawn from, and what they hand to the scripts in browser/.
import { type Diff, isBlocking, isSevere, type Level } from '../diff/engine/change.js';
import { member, type OpenApiDocument, textOf } from '../json/value.js';
import { operationsOf } from '../openapi/operations.js';
import type { Heads, Imported } from '../registry/entries/entry.js';
import type { Contract } from '../registry/state/contract.js';
import { counted } from '../support/text.js';

export interface Site {
  title: string;
  /** Where it will be published, ending in a slash. */
  url?: string;
  root: string;
}

/** A severe change that the policy or a waiver let pass is `excused`. */
export type DisplayLevel = Level | 'excused';
export const DISPLAY_LEVELS: readonly DisplayLevel[] = ['breaking', 'unproven', 'excused', 'compatible', 'docs'];
export type Tally = Partial<Record<DisplayLevel, number>>;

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
  versions: { version: string; status: 'active' | 'deprecated' | 'yanked'; label?: string; imported?: Imported }[];
}

/** The operations of each contract's latest version. */
export type SearchIndex = Record<string, string[]>;

/** What the lookup page knows before it has verified anything. */
export interface LookupSetup {
  /** The environments of each contract, to fill the form. */
  environments: Record<string, string[]>;
  /** The heads of the logs when the site was built, so that the page notices if a last entry has been removed. */
  heads: Heads;
  /** Whether the registry is small enough to verify whole at every visit. */
  isSmall: boolean;
}

export function displayLevelOf(change: Diff['changes'][number]): DisplayLevel {
  return isSevere(change.level) && !isBlocking(change) ? 'excused' : change.level;
}

export function tallyOf({ changes }: Diff): Tally {
  const tally: Tally = {};
  for (const displayLevel of changes.map(displayLevelOf)) tally[displayLevel] = (tally[displayLevel] ?? 0) + 1;
  return tally;
}

/** Such as "2 breaking". */
export function countsOf(tally: Tally): { displayLevel: DisplayLevel; text: string }[] {
  const names = { excused: 'waived or exempt', docs: 'wording' } as Partial<Record<DisplayLevel, string>>;
  return DISPLAY_LEVELS.flatMap((displayLevel) => {
    const name = names[displayLevel] ?? displayLevel;
    return tally[displayLevel] ? [{ displayLevel, text: counted(tally[displayLevel], name, name) }] : [];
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
