import type { Timestamp } from '../audit/checkpoints/timestamps.js';
import type { HistoryVerification } from '../audit/checkpoints/verify-history.js';
import type { EvidenceRecord } from '../audit/evidence/record.js';
import { answerOf, isClosedByCheckpoint } from '../audit/evidence/report.js';
import type { EvidenceVerification } from '../audit/evidence/verify.js';
import type { PayloadValidation } from '../audit/payloads/validate.js';
import { counted, grouped } from '../support/text.js';
import { lines } from './table.js';

function timestampLine(timestamps: Timestamp[]): string {
  const latest = timestamps.at(-1);
  if (!latest) return "No checkpoint has a timestamp, so every time is its signer's claim.";
  const count = counted(timestamps.length, 'timestamp');
  if (latest.time === undefined) return `Not checked: ${count}. Give the authority's root certificate with --tsa-ca.`;
  return `Verified ${count}: all that ${latest.checkpoint} saw existed by ${latest.time}.`;
}

/** What follows the registry's own verdict. Empty for a registry with no checkpoint. */
export function historyText({ since, checkpoint, timestamps }: HistoryVerification): string {
  const expiry = checkpoint && Date.parse(checkpoint.expires) <= Date.now() ? 'EXPIRED at' : 'expires at';
  return lines(
    since && `It only grew since ${since.source}: ${counted(since.entriesAdded, 'entry', 'entries')} added.`,
    checkpoint &&
      `Latest checkpoint: ${checkpoint.entry} of ${checkpoint.recordedAt}, ${expiry} ${checkpoint.expires}.`,
    checkpoint && timestampLine(timestamps),
  );
}

export function evidenceText(evidence: EvidenceVerification): string {
  const { root, rootPinned, timestamps } = evidence;
  return lines(
    `${rootPinned ? 'Verified' : 'Consistent'}: the signed entries give the answer that the report states.`,
    answerOf(evidence),
    ...irregularLines(evidence),
    `Root: ${root}${rootPinned ? ', as pinned' : ''}`,
    !rootPinned &&
      'No root is pinned, and anyone can make a folder that agrees with itself: pass the fingerprint as --root.',
    !isClosedByCheckpoint(evidence) &&
      'No checkpoint from after that time is included, so the last entries could have been left out.',
    timestampLine(timestamps),
  );
}

/** The entries of an evidence folder that were not simply recorded on time. */
export function irregularLines({ versions, recordedLater, setAside = [] }: EvidenceRecord): (string | false)[] {
  const records = versions.flatMap(({ published, started, ended }) => [published, started, ended ?? []].flat());
  const late = [...records.filter(({ afterTheFact, missedBy }) => afterTheFact || missedBy), ...recordedLater];
  const imported = new Set(versions.flatMap((live) => (live.imported ? [live.version] : [])));
  const paths = [...new Set(late.map(({ entry }) => entry))].sort();
  return [
    paths.length > 0 && `Recorded after the fact: ${paths.join(', ')}`,
    imported.size > 0 && `Imported, which proves nothing about the time before: ${[...imported].join(', ')}`,
    setAside.length > 0 && `Set aside, with no effect: ${setAside.map(({ entry }) => entry).join(', ')}`,
  ];
}

export function validationText({ file, payloads, invalid, against, failures }: PayloadValidation): string {
  const isShared = against.length > 1;
  const errors = failures.flatMap((failure) =>
    failure.errors.map(({ line, path, message, against: name }) => {
      return `${file}:${line}: ${path || 'the payload'} ${message}${isShared && name ? ` (${name})` : ''}`;
    }),
  );
  const tallies = against.map(({ name, schema, accepted }) =>
    schema === undefined
      ? `${name} has no such schema`
      : `${schema} in ${name}${isShared ? ` accepts ${accepted}` : ''}`,
  );
  const verdict =
    invalid === 0
      ? `Valid: ${counted(payloads, 'payload')}`
      : `Invalid: ${grouped(invalid)} of ${counted(payloads, 'payload')}`;
  return lines(
    ...errors,
    invalid > failures.length && `… and ${counted(invalid - failures.length, 'more payload')}.`,
    isShared ? `${verdict}: ${tallies.join('; ')}.` : `${verdict}, against ${tallies[0]}.`,
  );
}
