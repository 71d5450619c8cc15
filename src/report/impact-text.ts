// The registered consumers that a version would break, and why.
import type { Installation } from '../consumer/install.js';
import type { ConsumerImpact } from '../gate/impact.js';
import type { DeployCheck } from '../gate/live/can-deploy.js';
import type { RetirementCheck } from '../gate/live/can-retire.js';
import type { RegistrationOutcome } from '../gate/register.js';
import { counted } from '../support/text.js';
import { failureMarkdown } from './check-formats.js';
import { changeMarkdown } from './diff-formats.js';
import { changeText, operationsText } from './diff-text.js';
import { markdownText } from './markdown.js';
import { lines } from './table.js';
import { upgradeText } from './upgrade-text.js';

const SHOWN_CHANGES = 10;

export function nameOf({ consumer, environment }: Pick<ConsumerImpact, 'consumer' | 'environment'>): string {
  return environment ? `${consumer} in ${environment}` : consumer;
}

/** Under a major that is meant, a consumer that it breaks is no fault, and has to move. */
export function impactHeadline(impact: ConsumerImpact, meantMajor = false): string {
  const { ok, version, brokenSince, error } = impact;
  if (error) return `${nameOf(impact)} (on ${version}) could not be checked`;
  const broken = brokenSince ? `would break, as it does with ${brokenSince}` : 'would break';
  const fate = ok ? 'passes by its own waiver' : meantMajor ? 'must move' : broken;
  return `${nameOf(impact)} (on ${version}) ${fate}`;
}

export function impactSummary(impacts: ConsumerImpact[], meantMajor = false): string {
  if (impacts.length === 0) return 'No consumer is registered, so none was checked.';
  const groups = {
    [meantMajor ? 'Must move' : 'Would break']: impacts.filter(({ ok, error }) => !ok && !error),
    'Not checked': impacts.filter(({ error }) => error),
    'Not hurt': impacts.filter(({ ok }) => ok),
  };
  const parts = Object.entries(groups).map(
    ([title, group]) => group.length > 0 && `${title}: ${group.map(nameOf).join(', ')}.`,
  );
  const guard =
    meantMajor && impacts.some(({ ok, error }) => !ok && !error) && 'Run "waybill can-i-deploy" before the deploy.';
  return [`${counted(impacts.length, 'registered consumer')}.`, ...parts, guard].filter(Boolean).join(' ');
}

function more({ changes }: ConsumerImpact): string[] {
  return changes.length > SHOWN_CHANGES ? [`… and ${counted(changes.length - SHOWN_CHANGES, 'more change')}`] : [];
}

function sectionText(headline: string, impact: ConsumerImpact, brief: boolean): string {
  const { changes, error, unserved } = impact;
  const shown = changes
    .slice(0, SHOWN_CHANGES)
    .map((change) =>
      brief
        ? lines(`${change.waived ? 'waived' : change.level}: ${change.message} (${operationsText(change.operations)})`)
        : changeText(change),
    );
  const failure = error ? [lines(error.message, error.remedy)] : [];
  const gaps = unserved ? [lines(`no live version serves ${operationsText(unserved)}`)] : [];
  return [`${headline}:`, ...failure, ...gaps, ...shown, ...more(impact)].join('\n').replaceAll('\n', '\n  ');
}

/** `brief` is for a report that has shown the changes already. */
export function impactText(impacts: ConsumerImpact[], brief = false, meantMajor = false): string {
  const sections = impacts
    .filter(({ changes, error }) => changes.length > 0 || error)
    .map((impact) => sectionText(impactHeadline(impact, meantMajor), impact, brief));
  return [...sections, impactSummary(impacts, meantMajor)].join('\n\n');
}

export function impactMarkdownBlocks(impacts: ConsumerImpact[], meantMajor = false): string[] {
  const sections = impacts
    .filter(({ changes, error }) => changes.length > 0 || error)
    .flatMap((impact) => [
      `**${markdownText(impactHeadline(impact, meantMajor))}**`,
      ...(impact.error ? [failureMarkdown(impact.error)] : []),
      ...impact.changes.slice(0, SHOWN_CHANGES).map(changeMarkdown),
      ...more(impact),
    ]);
  return ['### Consumers', markdownText(impactSummary(impacts, meantMajor)), ...sections];
}

export function deployCheckText(check: DeployCheck): string {
  const { contract, version, environment, ok, refusal, consumers, live = [] } = check;
  const isUnknown = !ok && refusal === undefined && consumers.every((each) => each.ok || each.error);
  const answer = isUnknown
    ? `Not known: ${contract}@${version} could not be checked against every consumer in ${environment}.`
    : `${ok ? 'Yes' : 'No'}: ${contract}@${version} ${ok ? 'can' : 'cannot'} be deployed to ${environment}.`;
  const staying = live
    .filter((other) => other !== version)
    .map((other) => {
      const served = consumers.filter(({ servedBy }) => servedBy?.includes(other)).map(nameOf);
      return `${other} would stay live${served.length > 0 ? `, and go on serving ${served.join(', ')}` : ''}.`;
    });
  return [impactText(consumers), lines(...staying, refusal, answer)].join('\n');
}

export function strandedText({ stranded, unchecked }: RetirementCheck): string {
  if (unchecked) return lines(`Its consumers could not be checked: ${unchecked.message}`);
  if (stranded.length === 0) return 'That strands no registered consumer.';
  const headline = (impact: ConsumerImpact) =>
    impact.error ? impactHeadline(impact) : `That strands ${nameOf(impact)} (on ${impact.version})`;
  return stranded.map((impact) => sectionText(headline(impact), impact, true)).join('\n');
}

/** Nothing, for an update that passed no break. */
export function passedBreaksText({ contract, previousVersion, version, breaks = [] }: Installation): string[] {
  if (breaks.length === 0) return [];
  const headline = `From ${previousVersion} to ${version}, ${contract} has ${counted(breaks.length, 'change')} that can break your code:`;
  return [[headline, ...breaks.map(changeText)].join('\n').replaceAll('\n', '\n  ')];
}

export function registrationText(outcomes: RegistrationOutcome[]): string {
  const texts = outcomes.map((outcome) => {
    const { contract, version, entry, replacedSigner, leftOut } = outcome;
    const state = version
      ? `is registered for ${contract}@${version}`
      : `is ${entry ? 'withdrawn from' : 'not registered for'} ${contract}`;
    return lines(
      entry ? `${nameOf(outcome)} ${state}, in ${entry}.` : `Nothing to do: ${nameOf(outcome)} ${state}.`,
      replacedSigner && `This ends a registration that ${replacedSigner} signed.`,
      leftOut &&
        `It leaves out ${leftOut.join(', ')}, which older readers of the registry refuse. To record all, give --full-slice.`,
      upgradeText(contract, outcome),
    );
  });
  return texts.join('\n');
}
