// Entries and releases in a few words, for the terminal, the docs site and evidence alike.
import type { Policy, Waiver } from '../../diff/engine/policy.js';
import { counted } from '../../support/text.js';
import type { Release } from '../state/contract.js';
import type { JudgedEntry, MissedBy, Signer } from '../trust/authority.js';
import type { ContractEvent, EntryBody, TrustEvent } from './entry.js';
import { releaseInfoIn } from './release-info.js';

export function signerNames(signers: Signer[]): string {
  return signers.map(({ name }) => name).join(', ');
}

export function versionAndLabel({ version, label }: Pick<Release, 'version' | 'label'>): string {
  return label === undefined ? version : `${version} (${label})`;
}

/** Empty for a release that was published under the policy. */
export function describeImport({ imported }: Pick<Release, 'imported'>): string {
  if (!imported) return '';
  return imported.releasedAt === undefined ? 'imported' : `imported, dated ${imported.releasedAt.slice(0, 10)}`;
}

const BRIEF_NOTES = 60;

/** The start of the first line, for a table. */
export function briefNotes(notes: string): string {
  const start = [...(notes.split('\n', 1)[0] ?? '')].slice(0, BRIEF_NOTES).join('');
  return start === notes ? notes : `${start}…`;
}

/** Empty for a release that has nothing to warn of. */
export function describeStatus({
  disowned,
  yanked,
  deprecated,
}: Pick<Release, 'disowned' | 'yanked' | 'deprecated'>): string {
  if (disowned) return 'disowned: signed by a stolen key';
  if (yanked) return `yanked: ${yanked.reason}`;
  return deprecated ? describeDeprecation('deprecated', deprecated) : '';
}

function describeDeprecation(
  start: string,
  { sunset, successor, reason }: { sunset?: string; successor?: string; reason?: string },
): string {
  const facts = [start, sunset && `sunset ${sunset}`, successor && `successor ${successor}`].filter(Boolean).join(', ');
  return reason ? `${facts}: ${reason}` : facts;
}

export function describeMissedBy({ checkpoint, time }: MissedBy): string {
  return `${checkpoint} of ${time} had not seen it`;
}

/** `describeEntry`, with what became known of the entry later. */
export function describeJudgedEntry({ body, disowned, setAside, missedBy }: JudgedEntry<ContractEvent>): string {
  const status = disowned ? 'DISOWNED: ' : setAside ? 'SET ASIDE: ' : '';
  const { notes } = releaseInfoIn(body.kind === 'publish' && !disowned ? body.info : {});
  return `${status}${describeEntry(body)}${notes ? `, notes: ${briefNotes(notes)}` : ''}${missedBy ? ` (recorded after the fact: ${describeMissedBy(missedBy)})` : ''}`;
}

/** One reason can cover hundreds of changes, and is then given once. */
function describeWaivers(waivers: Waiver[] = []): string[] {
  return [...new Set(waivers.map(({ reason }) => reason))].map((reason) => {
    const covered = waivers.filter((waiver) => waiver.reason === reason).map(({ fingerprint }) => fingerprint);
    return `, waives ${covered.length > 3 ? `${covered.length} changes` : covered.join(' ')}: ${reason}`;
  });
}

export function describeExemptions({ exemptPaths = [], exemptTags = [], exemptInternal }: Policy): string[] {
  return [
    ...exemptPaths.map((pattern) => `the path ${pattern}`),
    ...exemptTags.map((tag) => `the tag ${tag}`),
    ...(exemptInternal ? ['x-internal'] : []),
  ];
}

/** The entry's details, to print after its kind. */
export function describeEntry(body: EntryBody<ContractEvent>): string {
  switch (body.kind) {
    case 'publish': {
      const waivers = describeWaivers(body.waivers);
      const { label, commit } = releaseInfoIn(body.info);
      const facts = [
        `${body.version} (${body.digest.slice(0, 19)})`,
        describeImport(body),
        label && `label ${label}`,
        commit && `commit ${commit.slice(0, 12)}`,
      ];
      return `${facts.filter(Boolean).join(', ')}${waivers.join('')}`;
    }
    case 'deprecate':
      return describeDeprecation(body.version, body);
    case 'yank':
      return `${body.version}: ${body.reason}`;
    case 'policy': {
      const { mode, readers, transitive, exemptUnstable, levels, graceDays, removeAfterSunset } = body.compatibility;
      const rules = Object.entries(levels).map(([rule, level]) => `${rule}=${level}`);
      const facts = [
        mode,
        readers === 'tolerant' && 'tolerant readers',
        transitive && 'transitive',
        !exemptUnstable && 'no exemption for unstable operations',
        ...describeExemptions(body.compatibility).map((exemption) => `exempts ${exemption}`),
        graceDays !== undefined && `${counted(graceDays, 'day')} of grace`,
        removeAfterSunset && 'removal after x-sunset',
        ...rules,
      ];
      return [...facts, counted(body.signersNeeded, 'signer')].filter(Boolean).join(', ');
    }
    case 'deploy':
    case 'retire': {
      const late = body.effectiveAt < body.time ? `, in effect from ${body.effectiveAt} (recorded after the fact)` : '';
      return `${body.version} ${body.kind === 'deploy' ? 'to' : 'from'} ${body.environment}${body.alongside ? ', alongside' : ''}${late}`;
    }
    case 'register':
      return `${body.consumer} uses ${body.version}${body.environment ? ` in ${body.environment}` : ''}`;
    case 'set-aside':
      return `entry ${body.target}: ${body.reason}`;
    case 'withdraw':
      return body.environment ? `${body.consumer} from ${body.environment}` : body.consumer;
  }
}

/** The details of a trust log entry, to print after its kind. */
export function describeTrustEntry(event: TrustEvent): string {
  if (event.kind === 'revoke') return `${event.fingerprint}: ${event.reason}`;
  if (event.kind !== 'grant') return event.key.name;
  return `${event.key.name} may ${event.actions.join(', ')} on ${event.contracts.join(', ') || 'the registry'}`;
}
