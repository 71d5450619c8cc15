// The registered consumers that a version would break, and why.
import type { ConsumerImpact, DeployCheck } from '../gate/impact.js';
import type { RegistrationOutcome } from '../gate/register.js';
import { counted } from '../support/text.js';
import { failureMarkdown } from './check-formats.js';
import { changeMarkdown } from './diff-formats.js';
import { changeText, operationsText } from './diff-text.js';
import { markdownText } from './markdown.js';
import { lines } from './table.js';
import { upgradeText } from './upgrade-text.js';

const SHOWN_CHANGES = 10;

function nameOf({ consumer, environment }: Pick<ConsumerImpact, 'consumer' | 'environment'>): string {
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

/** `brief` is for a report that has shown the changes already. */
export function impactText(impacts: ConsumerImpact[], brief = false, meantMajor = false): string {
  const sections = impacts
    .filter(({ changes, error }) => changes.length > 0 || error)
    .map((impact) => {
      const shown = impact.changes
        .slice(0, SHOWN_CHANGES)
        .map((change) =>
          brief
            ? lines(
                `${change.waived ? 'waived' : change.level}: ${change.message} (${operationsText(change.operations)})`,
              )
            : changeText(change),
        );
      const failure = impact.error ? [lines(impact.error.message, impact.error.remedy)] : [];
      return [`${impactHeadline(impact, meantMajor)}:`, ...failure, ...shown, ...more(impact)]
        .join('\n')
        .replaceAll('\n', '\n  ');
    });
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

export function deployCheckText({ contract, version, environment, ok, refusal, consumers }: DeployCheck): string {
  const isUnknown = !ok && refusal === undefined && consumers.every((each) => each.ok || each.error);
  const answer = isUnknown
    ? `Not known: ${contract}@${version} could not be checked against every consumer in ${environment}.`
    : `${ok ? 'Yes' : 'No'}: ${contract}@${version} ${ok ? 'can' : 'cannot'} be deployed to ${environment}.`;
  return [impactText(consumers), lines(refusal, answer)].join('\n');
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
