// Which parts of an intent were published already. Nothing in the registry names an intent file, since older readers
// would refuse that. So each part is recognised by what it left there, and a file that stays behind does nothing.
import { type DiffOptions, diffDocuments } from '../../diff/diff.js';
import type { Registry } from '../../registry/registry.js';
import type { Contract, Release } from '../../registry/state/contract.js';
import { readRelease } from '../../registry/state/published.js';
import { findRelease, isOffered } from '../../registry/state/releases.js';
import { isPrerelease } from '../../registry/state/versions.js';
import { InputError, quietly } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { isLargeEnough, type Step } from '../numbering.js';
import type { Intent } from './file.js';
import type { IntentFile } from './load.js';

export interface PendingIntent extends Intent {
  /** The fingerprints in it that excuse nothing any more. */
  spent: ReadonlySet<string>;
}

/** The releases that led to `base`, and those that were taken back, in the order recorded. Other backports are left out. */
function historyOf({ releases }: Contract, base: string | undefined): Release[] {
  const comparedWith = new Map(releases.map((release) => [release.version, release.comparedWith]));
  const line = new Set<string>();
  for (let at = base; at !== undefined && !line.has(at); at = comparedWith.get(at)) line.add(at);
  return releases
    .filter((release) => !isPrerelease(release.version) && (line.has(release.version) || !isOffered(release)))
    .sort((left, right) => (left.entry < right.entry ? -1 : 1));
}

/** The `after` of an intent that is written now, for a release that follows `base`. */
export function newestRelease(contract: Contract, base: string | undefined): string | undefined {
  return historyOf(contract, base).at(-1)?.version;
}

function releasesSince({ file, after, afterPlace = file }: Intent, contract: Contract, base?: string): Release[] {
  const start = contract.releases.find(({ version }) => version === after);
  if (after !== undefined && !start) {
    throw new InputError('bad-intent', `${afterPlace}: "after" is ${after}, which ${contract.name} does not have`, {
      remedy: `Give the latest published version. See them with: waybill list ${contract.name}`,
    });
  }
  return historyOf(contract, base).filter(({ entry }) => !start || entry > start.entry);
}

function isStepOf(step: Step, { version, comparedWith }: Release): boolean {
  return comparedWith !== undefined && isLargeEnough(version, comparedWith, step);
}

/** Takes out the waivers and notes that a release has recorded, and a lone bump that a release has made. */
export function pendingIn(contract: Contract, base: string | undefined, intents: Intent[]): PendingIntent[] {
  return intents.map((intent) => {
    const { bump, notes, breaks, waivers } = intent;
    const since = releasesSince(intent, contract, base);
    const isBumpMade = bump && breaks.length + waivers.length === 0 && since.some((each) => isStepOf(bump, each));
    const areNotesOut =
      notes !== undefined && since.some((release) => `\n\n${release.notes}\n\n`.includes(`\n\n${notes}\n\n`));
    return {
      ...intent,
      bump: isBumpMade ? undefined : bump,
      notes: areNotesOut ? undefined : notes,
      spent: new Set(since.flatMap((release) => release.waivers.map(({ fingerprint }) => fingerprint))),
    };
  });
}

/** Also takes out the breaks that a major has made. That compares old releases again, so ask only when something blocks. */
export async function withoutPublishedBreaks(
  registry: Registry,
  contract: Contract,
  base: string | undefined,
  intents: PendingIntent[],
  options: Pick<DiffOptions, 'engine' | 'policy'>,
): Promise<PendingIntent[]> {
  const known = new Map<Release, string[]>();
  const breaksOf = async (release: Release): Promise<string[]> => {
    const earlier = findRelease(contract, release.comparedWith as string);
    if (release.disowned || earlier.disowned) return [];
    const [older, newer] = [
      await readRelease(registry, contract, earlier),
      await readRelease(registry, contract, release),
    ];
    const { changes } = await diffDocuments(older, newer, { ...options, severeOnly: true });
    return changes.map(({ fingerprint }) => fingerprint);
  };
  const pending: PendingIntent[] = [];
  for (const intent of intents) {
    const since = intent.breaks.length > 0 ? releasesSince(intent, contract, base) : [];
    const majors = since.filter((release) => isStepOf('major', release));
    for (const major of majors) known.set(major, known.get(major) ?? (await breaksOf(major)));
    pending.push({
      ...intent,
      spent: new Set([...intent.spent, ...majors.flatMap((major) => known.get(major) ?? [])]),
    });
  }
  return pending;
}

/** With no registry, what the old side's copy of the file lists has been merged. That copy may be malformed. */
export async function pendingSince(oldCopy: IntentFile | undefined, intent: Intent): Promise<PendingIntent> {
  const bytes = await oldCopy?.read();
  const written = bytes && quietly(() => decodeText(bytes, intent.file));
  return { ...intent, spent: new Set(written?.match(/\b[0-9a-f]{12}\b/g)) };
}
