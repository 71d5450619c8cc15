import type { Replay, ReplayFinding } from '../audit/validation-log/replay.js';
import type { Interruption, LogVerification } from '../audit/validation-log/verify.js';
import { counted } from '../support/text.js';
import { lines } from './table.js';

function interruptionLine(file: string, { line, signedLate, tornLines }: Interruption): string {
  const left = [
    tornLines > 0 && counted(tornLines, 'torn line'),
    signedLate > 0 && `${counted(signedLate, 'record')} that only the next writer signed`,
  ].filter(Boolean);
  const traces = left.length > 0 ? `, and left ${left.join(' and ')}` : '';
  return `${file}:${line}: the writer before stopped without closing${traces}. Its last batch may be missing.`;
}

export function logVerificationText(log: LogVerification): string {
  const { file, records, invalid, from, to, signers, signersPinned, unsigned, interrupted, interruptions } = log;
  const period = from ? `, from ${from} to ${to}` : '';
  return lines(
    `${signersPinned ? 'Verified' : 'Consistent'}: ${counted(records - unsigned, 'record')}${period}.`,
    invalid > 0 && `Payloads logged as invalid: ${invalid.toLocaleString('en-US')}.`,
    log.delivered > 0 && `Of those, delivered in reporting mode: ${log.delivered.toLocaleString('en-US')}.`,
    log.withoutFormats > 0 &&
      `Payloads that passed only because formats were not checked: ${log.withoutFormats.toLocaleString('en-US')}.`,
    `Signed by ${signers.join(', ')}${signersPinned ? ', as pinned' : ''}`,
    !signersPinned &&
      'No signer is pinned, and anyone can write a log that agrees with itself: name the key with --signer.',
    ...interruptions.map((each) => interruptionLine(file, each)),
    interrupted > interruptions.length && `… and ${counted(interrupted - interruptions.length, 'more such stop')}.`,
    unsigned > 0 && `Not signed, and so not proven: the last ${counted(unsigned, 'record')}.`,
    log.tornLines > 0 && 'Its last line is torn, as a crash leaves it, and is left out.',
    !log.closed && 'It is not closed: its writer still runs or was killed, or its end was cut off.',
    log.knownCheckpoints > 0
      ? `It holds ${counted(log.knownCheckpoints, 'checkpoint')} that you kept, so nothing before was cut.`
      : 'A cut at its end shows only against a checkpoint kept elsewhere: give one with --since.',
  );
}

const REASONS: Record<keyof Replay['notReplayed'], string> = {
  hashOnly: 'only the hash was kept',
  noSchema: 'the fault lay outside any body',
  notJson: 'the payload was not plain JSON',
  withheld: 'the outcome turns on a redacted or unchecked field',
  noDocument: 'the registry lacks the version or the schema',
};

function findingLine(file: string, { message, records, first, last }: ReplayFinding): string {
  const extent =
    records === 1
      ? `at ${first.time}`
      : `${counted(records, 'record')} up to line ${last.line}, from ${first.time} to ${last.time}`;
  return `${file}:${first.line}: ${message} (${extent})`;
}

export function replayText({ log, replayed, partly, notReplayed, flagged, findings, afterTheFact }: Replay): string {
  const skipped = Object.entries(REASONS).map(([reason, why]) => {
    const count = notReplayed[reason as keyof typeof REASONS];
    return count > 0 && `Not replayed, since ${why}: ${counted(count, 'record')}.`;
  });
  const redacted = partly > 0 ? ` (${partly.toLocaleString('en-US')} without their redacted values)` : '';
  return `${logVerificationText(log)}\n\n${lines(
    ...findings.map((finding) => findingLine(log.file, finding)),
    ...skipped,
    afterTheFact.length > 0 && `Live by a deploy that was recorded after the fact: ${afterTheFact.join(', ')}`,
    `Replayed ${replayed.toLocaleString('en-US')} of ${counted(log.records, 'record')}${redacted}. Flagged: ${flagged.toLocaleString('en-US')}.`,
  )}`;
}
