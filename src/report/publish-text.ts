import { type Change, isSevere } from '../diff/engine/change.js';
import type { Policy } from '../diff/engine/policy.js';
import type { ConsumerImpact } from '../gate/impact.js';
import type { Approval } from '../publish/approve.js';
import { unmeantBreaks } from '../publish/intent/effect.js';
import type { Proposal } from '../publish/proposal.js';
import type { Publication } from '../publish/publish.js';
import type { BumpError } from '../publish/refusals.js';
import { describeEntry, describeExemptions, signerNames } from '../registry/entries/describe.js';
import { releaseInfoIn } from '../registry/entries/release-info.js';
import type { Contract } from '../registry/state/contract.js';
import { counted } from '../support/text.js';
import { changeText, growthAdvice } from './diff-text.js';
import { impactText } from './impact-text.js';
import { intentSentences } from './intent-text.js';
import { releaseInfoLines } from './registry-text.js';
import { lines, table } from './table.js';
import { upgradeText } from './upgrade-text.js';

const SHOWN_CHANGES = 20;

function changesText(changes: Change[], show: (change: Change) => string): string[] {
  const hidden = changes.length - SHOWN_CHANGES;
  const more =
    hidden > 0 ? [`… and ${counted(hidden, 'more change')}. "waybill diff" and --format json list them all.`] : [];
  return [...changes.slice(0, SHOWN_CHANGES).map(show), ...more];
}

function changelog(changes: Change[]): string[] {
  const notable = changes.filter(({ level }) => level !== 'docs');
  return changesText(notable, ({ level, message, waived, exempt, deprecated }) => {
    const excuse = isSevere(level) && (waived || exempt) ? ` (${waived ? 'waived' : 'exempt'})` : '';
    return lines(`  ${level}${excuse}: ${message}${deprecated ? ' (deprecated)' : ''}`);
  });
}

export function refusalText({ changes, bump, intent }: BumpError): string {
  const forcing = bump === 'major' ? unmeantBreaks(changes, intent) : changes.filter(({ level }) => level !== 'docs');
  return [...changesText(forcing, changeText), lines(...intentSentences(intent), growthAdvice(changes))]
    .filter(Boolean)
    .join('\n\n');
}

export function proposalText({ proposal, signatures = 0, signersNeeded }: Partial<Proposal>): string {
  return lines(
    `Wrote ${proposal}, with ${signatures} of ${signersNeeded} signatures. Nothing is recorded yet.`,
    `The next signer runs: waybill approve ${proposal}`,
  );
}

export function publicationText(publication: Publication): string {
  const { contract, version, digest, unchanged, comparedWith, bump, changes, entry, proposal } = publication;
  if (unchanged) return `Nothing to do: ${contract}@${version} holds this content.`;
  const verb = entry ? 'Published' : proposal ? 'Proposed' : 'Would publish';
  const size = bump === 'none' ? 'no changes' : `${bump} changes`;
  return [
    `${verb} ${contract}@${version} (${comparedWith ? `${size} since ${comparedWith}` : 'nothing earlier to compare with'})`,
    lines(`  ${digest}`, ...releaseInfoLines(publication)),
    ...changelog(changes),
    lines(...intentSentences(publication.intent)),
    ...(proposal ? [proposalText(publication)] : []),
    upgradeText(contract, publication),
  ]
    .filter(Boolean)
    .join('\n');
}

export function withConsumers(report: string, consumers: ConsumerImpact[] = [], meantMajor = false): string {
  return consumers.length > 0 ? `${report}\n\n${impactText(consumers, true, meantMajor)}` : report;
}

export function approvalText(approval: Approval, file: string): string {
  const { contract, proposed, plan, signers, signersNeeded, entry } = approval;
  return [
    lines(
      `${contract}: ${proposed.kind} ${describeEntry(proposed)}`,
      ...releaseInfoLines({ notes: releaseInfoIn(proposed.info).notes }),
    ),
    ...changelog(plan?.changes ?? []),
    lines(
      `Signed by ${signerNames(signers)} (${signers.length} of ${signersNeeded}).`,
      entry ? `Recorded as ${entry}.` : `Not recorded yet. The next signer runs: waybill approve ${file}`,
      upgradeText(contract, approval),
    ),
  ].join('\n');
}

function waitText({ graceDays, removeAfterSunset }: Policy): string {
  const grace = graceDays && counted(graceDays, 'day');
  if (removeAfterSunset) return `may go after its x-sunset${grace ? `, or without one after ${grace}` : ''}`;
  return grace ? `may go after ${grace}, and not before its x-sunset` : 'may go in a major';
}

export function policyText({ compatibility, signersNeeded }: Contract['policy']): string {
  const { mode, readers = 'strict', transitive, exemptUnstable, levels } = compatibility;
  return table([
    ['mode', mode],
    ['readers', readers],
    ['held to', transitive ? 'every earlier version of the major' : 'the closest earlier version'],
    ['unstable operations', exemptUnstable ? 'may break' : 'may not break'],
    ...describeExemptions(compatibility).map((exemption) => ['exempt', exemption]),
    ['what is deprecated', waitText(compatibility)],
    ['signers', String(signersNeeded)],
    ...Object.entries(levels),
  ]);
}
