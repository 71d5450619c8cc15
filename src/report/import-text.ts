import type { ImportPlan } from '../publish/import/import.js';
import type { ImportedRelease } from '../publish/import/replay.js';
import { versionAndLabel } from '../registry/entries/describe.js';
import { counted } from '../support/text.js';
import { lines, table } from './table.js';
import { upgradeText } from './upgrade-text.js';

const CHANGES = { major: 'breaking', minor: 'compatible', patch: 'wording', none: 'none' };

function changesCell({ comparedWith, bump, breaks }: ImportedRelease): string {
  if (comparedWith === undefined) return 'first version';
  if (bump === 'major') return `${breaks} breaking or unproven`;
  return breaks > 0 ? `${breaks} exempt` : CHANGES[bump];
}

function releasesTable({ releases }: ImportPlan): string {
  const rows = releases.map((release) => [
    versionAndLabel(release),
    release.releasedAt?.slice(0, 10) ?? '',
    release.comparedWith ?? '',
    changesCell(release),
    release.blockedBy.map(({ policy }) => policy).join(', '),
  ]);
  return table([['VERSION', 'RELEASED', 'AFTER', 'CHANGES', 'BLOCKED BY'], ...rows]);
}

function breaksText({ contract, releases }: ImportPlan, isRecorded: boolean): string {
  const broken = releases.filter(({ bump }) => bump === 'major');
  const [first] = broken;
  if (!first) return 'No release broke the one before it.';
  const sourceOf = (version?: string) =>
    (isRecorded ? undefined : releases.find((each) => each.version === version)?.source) ?? `${contract}@${version}`;
  return lines(
    `${counted(broken.length, 'release')} broke, or could not be proven safe. The first such change of each:`,
    ...broken.map((release) => `  ${versionAndLabel(release)}: ${release.firstBreak}`),
    `See all of a release's changes with: waybill diff ${sourceOf(first.comparedWith)} ${sourceOf(first.version)}`,
  );
}

function policiesTable({ contract, releases, policies }: ImportPlan): string {
  const compared = releases.filter(({ comparedWith }) => comparedWith !== undefined).length;
  const rows = policies.map(({ name, flags, blocked, forBreaks }) => [
    name,
    `${blocked} of ${compared}`,
    String(forBreaks),
    String(blocked - forBreaks),
    flags ? `waybill policy ${contract} ${flags}` : '',
  ]);
  return table([
    ['POLICY', 'WOULD HAVE BLOCKED', 'FOR A BREAK', 'FOR ADDITIONS IN A PATCH', 'CHOOSE IT WITH'],
    ...rows,
  ]);
}

function outcomeText(plan: ImportPlan, isRecorded: boolean): string {
  const { contract, releases } = plan;
  const held = releases.filter(({ unchanged }) => unchanged).length;
  if (held === releases.length) return `Nothing to do: ${contract} holds ${counted(held, 'release')} already.`;
  const added = counted(releases.length - held, 'release');
  return lines(
    `${isRecorded ? 'Imported' : 'Would import'} ${added} of ${contract}${held > 0 ? `, beside ${held} that it held already` : ''}.`,
    'Each is marked as imported: its number is not held to the policy, and its date proves nothing.',
    upgradeText(contract, plan),
  );
}

export function importText(plan: ImportPlan): string {
  const isRecorded = plan.releases.every(({ entry }) => entry !== undefined);
  return [releasesTable(plan), breaksText(plan, isRecorded), policiesTable(plan), outcomeText(plan, isRecorded)].join(
    '\n\n',
  );
}
