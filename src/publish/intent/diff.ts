// Applies intent files to a comparison of two sources, as `waybill diff` does.
import type { DiffOptions } from '../../diff/diff.js';
import type { Diff } from '../../diff/engine/change.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract } from '../../registry/state/contract.js';
import type { SourceOptions } from '../../sources/options.js';
import { effectOf, type IntentEffect, withIntentWaivers } from './effect.js';
import { findIntentFiles, type IntentFile, readIntentFile } from './load.js';
import { type PendingIntent, pendingIn, pendingSince, withoutPublishedBreaks } from './spent.js';

export interface IntendedDiff extends Diff {
  /** Absent when there is no intent file. */
  intent?: IntentEffect;
}

export interface IntentSides extends SourceOptions, Pick<DiffOptions, 'engine' | 'policy'> {
  /** A published version, or a source whose own intent files count as spent. */
  older?: { registry: Registry; contract: Contract; version: string } | string;
  /** The source whose intent files are read. */
  newer: string;
}

async function pendingOf(files: IntentFile[], diff: Diff, sides: IntentSides): Promise<PendingIntent[]> {
  const { older, engine, policy } = sides;
  const intents = await Promise.all(files.map(readIntentFile));
  if (typeof older !== 'object') {
    const oldFiles = older === undefined ? [] : await findIntentFiles(older, sides);
    const copies = new Map(oldFiles.map((file) => [file.ending, file]));
    return Promise.all(intents.map((intent, index) => pendingSince(copies.get(files[index]?.ending ?? ''), intent)));
  }
  const { registry, contract, version } = older;
  const pending = pendingIn(contract, version, intents);
  return diff.bump === 'major'
    ? withoutPublishedBreaks(registry, contract, version, pending, { engine, policy })
    : pending;
}

/** Marks the changes that the new side's intent files waive, and says which of the other blocking ones are meant. */
export async function applyIntents(diff: Diff, sides: IntentSides): Promise<IntendedDiff> {
  const files = await findIntentFiles(sides.newer, sides);
  if (files.length === 0) return diff;
  // Notes and a lone bump are for the release, and change no comparison.
  const pending = (await pendingOf(files, diff, sides))
    .filter(({ breaks, waivers }) => breaks.length + waivers.length > 0)
    .map((intent) => ({ ...intent, notes: undefined }));
  const waived = withIntentWaivers(diff, pending);
  return { ...waived, intent: effectOf(pending, waived.changes) };
}
