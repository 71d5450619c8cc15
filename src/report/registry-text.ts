import {
  briefNotes,
  describeImport,
  describeJudgedEntry,
  describeMissedBy,
  describeStatus,
  signerNames,
} from '../registry/entries/describe.js';
import type { ReleaseInfo } from '../registry/entries/release-info.js';
import { TRUST_LOG } from '../registry/names.js';
import type { Remarks } from '../registry/remarks.js';
import type { Contract, Release } from '../registry/state/contract.js';
import type { ContractSummary } from '../registry/state/summary.js';
import { liveNow } from '../registry/state/timeline.js';
import type { Verification } from '../registry/verify.js';
import type { BranchVerification } from '../sharing/branch.js';
import { counted } from '../support/text.js';
import { lines, table } from './table.js';

/** Indented, to stand under a line that names the release. */
export function releaseInfoLines({
  label,
  commit,
  notes,
  imported,
}: ReleaseInfo & Pick<Release, 'imported'>): string[] {
  const fact = (name: string, text: string | undefined): string[] =>
    (text?.split('\n') ?? []).map((line, index) =>
      `  ${(index === 0 ? name : '').padEnd(11)}${line.replaceAll('\t', '  ')}`.trimEnd(),
    );
  const origin =
    imported && `${describeImport({ imported })}: its number was not checked, and it proves nothing about the past`;
  return [...fact('origin', origin), ...fact('label', label), ...fact('commit', commit), ...fact('notes', notes)];
}

export function contractsText(contracts: ContractSummary[]): string {
  if (contracts.length === 0) return 'No contracts yet. Add one with: waybill publish <contract> <source>';
  return table([
    ['CONTRACT', 'LATEST', 'VERSIONS', 'LIVE'],
    ...contracts.map(({ name, latest = '-', versions, live }) => [
      name,
      latest,
      String(versions.length),
      live.map(({ environment, version }) => `${version} in ${environment}`).join(', '),
    ]),
  ]);
}

export function statusCell(release: Pick<Release, 'disowned' | 'yanked' | 'deprecated' | 'imported'>): string {
  return [describeStatus(release), describeImport(release)].filter(Boolean).join('; ');
}

const OPTIONAL_COLUMNS: Record<string, (release: Release) => string | undefined> = {
  LABEL: ({ label }) => label,
  COMMIT: ({ commit }) => commit?.slice(0, 12),
  NOTES: ({ notes }) => notes && briefNotes(notes),
};

export function releasesText(contract: Contract): string {
  const live = liveNow(contract);
  const filled = Object.entries(OPTIONAL_COLUMNS).filter(([, cell]) => contract.releases.some(cell));
  return table([
    ['VERSION', 'PUBLISHED', 'SIGNED BY', 'DIGEST', 'LIVE IN', 'STATUS', ...filled.map(([heading]) => heading)],
    ...contract.releases.map((release) => [
      release.version,
      release.recordedAt,
      signerNames(release.signers),
      release.digest.slice(0, 19),
      live.flatMap(({ version, environment }) => (version === release.version ? [environment] : [])).join(', '),
      statusCell(release),
      ...filled.map(([, cell]) => cell(release) ?? ''),
    ]),
  ]);
}

export function entriesText({ entries }: Contract): string {
  return table([
    ['ENTRY', 'RECORDED', 'SIGNED BY', 'KIND', 'WHAT'],
    ...entries.map((entry) => [
      String(entry.body.number),
      entry.body.time,
      signerNames(entry.signers),
      entry.body.kind,
      describeJudgedEntry(entry),
    ]),
  ]);
}

function remarkLines({ disowned, setAside, afterTheFact, fromTheFuture }: Remarks): (string | false)[] {
  return [
    ...disowned.map((path) => `Disowned, with no effect: ${path}`),
    ...setAside.map(
      ({ entry, by }) =>
        `Set aside, with no effect: ${entry}, by ${signerNames(by.signers)} in ${by.entry}: ${by.reason}`,
    ),
    ...afterTheFact.map(
      ({ entry, recordedAt, missedBy }) =>
        `Recorded after the fact: ${entry} claims ${recordedAt}, but ${describeMissedBy(missedBy)}.`,
    ),
    ...fromTheFuture.map(({ entry, recordedAt }) => `From the future: ${entry} claims ${recordedAt}.`),
    fromTheFuture.some(({ entry }) => !entry.startsWith(`${TRUST_LOG}/`)) &&
      "If this machine's clock is right, a root can take such an entry's effect away: waybill set-aside --help",
  ];
}

export function verificationText(verification: Verification): string {
  const { root, rootPinned, listed, contracts, entries, documents, imported = {} } = verification;
  const extent = `${counted(contracts, 'contract')}, ${counted(entries, 'entry', 'entries')}, ${counted(documents, 'document')}`;
  return lines(
    rootPinned ? `Verified: ${extent}.` : `Consistent: ${extent}.`,
    `Root: ${root}${rootPinned ? ', as pinned' : ''}`,
    !rootPinned &&
      'No root is pinned, so this shows consistency only: anyone can make a registry that agrees with itself.',
    !rootPinned && "Compare the fingerprint with the one that the registry's owners gave you, and pass it as --root.",
    !listed && 'This host cannot list its files: only the contracts that its index or a checkpoint names were checked.',
    ...Object.entries(imported).map(
      ([name, count]) =>
        `Imported: ${counted(count, 'release')} of ${name}, whose numbers were not checked and whose dates prove nothing.`,
    ),
    ...remarkLines(verification),
  );
}

export function branchText({ base, added, releases, ruleChanges }: BranchVerification): string {
  return lines(
    `Since ${base}: ${counted(added.length, 'entry', 'entries')} added, and nothing changed or removed.`,
    ...ruleChanges.map(({ entry, kind, summary }) => `Review ${entry}: ${kind} ${summary}`),
    ...releases.flatMap(({ contract, version, comparedWith, bump, excused, needsPolicyChange, imported }) => [
      imported
        ? `${contract}@${version} is imported, so its number is not checked.`
        : `${contract}@${version} fits ${comparedWith ? `its changes since ${comparedWith} (${bump})` : 'as the first version'}.`,
      excused > 0 &&
        `  ${imported ? 'That' : 'The policy or a waiver'} lets ${counted(excused, 'breaking or unproven change')} through.`,
      needsPolicyChange && `  The policy of ${base} would have refused it.`,
    ]),
  );
}
