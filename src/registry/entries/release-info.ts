// What a release says of itself in `info`. None of it decides a verdict, so a reader skips a member that is not well formed.
import { InputError } from '../../support/errors.js';
import { briefly, grouped } from '../../support/text.js';
import type { EntryInfo } from './entry.js';

export interface ReleaseInfo {
  /** Another name for the version, such as 2024-06-20. No two releases of a contract share one. */
  label?: string;
  /** The id of the commit that the document was built from. */
  commit?: string;
  /** Release notes, as plain text. */
  notes?: string;
}

/** Every reader of a contract downloads all of its entries. */
const MAX_NOTES = 50_000;

const LABEL = /^[a-z0-9](?:[a-z0-9._-]{0,62}[a-z0-9])?$/i;
/** "latest", whatever starts as a version or a range does (2, v1.2, 1.x, x), and the name of a source file. */
const MEANS_SOMETHING_ELSE = /^latest$|^v*(\d+|x)(\.|$)|\.(json|ya?ml|[cm]?[jt]s)$/i;

export function isLabel(text: string): boolean {
  return LABEL.test(text) && !MEANS_SOMETHING_ELSE.test(text);
}

function isCommit(text: string): boolean {
  return /^[0-9a-f]{7,64}$/.test(text);
}

export function releaseInfoIn({ label, commit, notes }: EntryInfo = {}): ReleaseInfo {
  return {
    ...(typeof label === 'string' && isLabel(label) && { label }),
    ...(typeof commit === 'string' && isCommit(commit) && { commit }),
    ...(typeof notes === 'string' && notes !== '' && { notes }),
  };
}

/** The `info` to record for what a user gave. Undefined when that is nothing, as an unset variable in CI gives. */
export function checkReleaseInfo(given: ReleaseInfo): (ReleaseInfo & EntryInfo) | undefined {
  const { label } = given;
  const commit = given.commit?.toLowerCase();
  const notes = given.notes?.replace(/\r\n?/g, '\n').trim();
  if (label && !isLabel(label)) {
    throw new InputError('bad-label', `${briefly(label)} cannot be a label`, {
      remedy: LABEL.test(label)
        ? 'It could be taken for a version, a range, "latest" or a file. Write it like 2024-06-20 or rev-68.'
        : 'Use up to 64 letters and digits, with ".", "-" or "_" between them, such as 2024-06-20.',
    });
  }
  if (commit && !isCommit(commit)) {
    throw new InputError('bad-commit', `${briefly(given.commit)} is not the id of a commit`, {
      remedy: 'Give 7 to 64 hexadecimal digits, as "git rev-parse HEAD" prints them.',
    });
  }
  if (notes && notes.length > MAX_NOTES) {
    const problem = `the notes have ${grouped(notes.length)} characters, and ${grouped(MAX_NOTES)} is the most`;
    throw new InputError('bad-notes', problem, { remedy: 'Give only the notes of this release.' });
  }
  return label || commit || notes ? { ...releaseInfoIn({ label, commit, notes }) } : undefined;
}
