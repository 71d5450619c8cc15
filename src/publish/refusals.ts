// Why changes may not be published under a number: it is too small for them, or larger than anyone meant.
import type { Bump, Change, Diff } from '../diff/engine/change.js';
import { ContractError } from '../support/errors.js';
import { counted } from '../support/text.js';
import { type IntentEffect, unmeantBreaks } from './intent/effect.js';
import { isLargerThan, type Step } from './numbering.js';

/** The changes do not fit the step: `bump-too-small` for a version that was named, or else `bump-not-meant`. */
export class BumpError extends ContractError {
  readonly bump: Bump;
  readonly changes: Change[];
  readonly comparedWith: string;
  /** With `bump-not-meant`: what the intents came to, if there are any. */
  readonly intent?: IntentEffect;

  constructor(
    message: string,
    remedy: string,
    comparedWith: string,
    { bump, changes, intent }: Diff & { intent?: IntentEffect },
    code: 'bump-too-small' | 'bump-not-meant' = 'bump-too-small',
  ) {
    super(code, message, { remedy });
    this.bump = bump;
    this.changes = changes;
    this.comparedWith = comparedWith;
    this.intent = intent;
  }
}

interface Limits {
  maxBump?: Step;
  intent?: IntentEffect;
  /** An intent file whose waivers are still to be published. */
  waiving?: string;
}

/** A stated bump replaces `maxBump`, since it was reviewed with the changes. */
function objectionTo({ bump, changes }: Diff, { maxBump, intent, waiving }: Limits): string | false {
  if (intent?.bump === 'major') {
    const unlisted = unmeantBreaks(changes, intent).length;
    return unlisted > 0 && `no intent file lists ${counted(unlisted, 'change')} among them`;
  }
  if (intent?.bump) return isLargerThan(bump, intent.bump) && `the intent is a ${intent.bump}`;
  if (maxBump) return isLargerThan(bump, maxBump) && `a ${maxBump} is the most that is allowed`;
  return bump === 'major' && waiving !== undefined && `the waivers in ${waiving} do not cover them`;
}

/** For a number that Waybill chose. `release` is `<contract>@<version>`. */
export function checkBumpIsMeant(release: string, comparedWith: string, diff: Diff, limits: Limits): void {
  const objection = objectionTo(diff, limits);
  if (!objection) return;
  const ifMeant =
    diff.bump === 'major'
      ? 'run "waybill publish" with --write-intent major, or --write-intent waivers, and commit the file'
      : `say "bump: ${diff.bump}" in an intent file, or name the version`;
  throw new BumpError(
    `${release} is refused: the changes since ${comparedWith} need a ${diff.bump} release, and ${objection}`,
    `If the branch is behind ${comparedWith}, bring it up to date. If the changes are meant, ${ifMeant}.`,
    comparedWith,
    { ...diff, intent: limits.intent },
    'bump-not-meant',
  );
}

/** For `catch`, where a refusal is a result to report. */
export function refusalOrThrow(error: unknown): BumpError {
  if (error instanceof BumpError) return error;
  throw error;
}
